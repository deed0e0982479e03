import inspect
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from simstudy import analysis
from simstudy.analysis import _journal
from simstudy.analysis.output import writers
from simstudy.cli import analyze as commands
from simstudy.methods._declarations import suited_to
from tests.analysis.files import write

COMMANDS = ("pvalues", "groups", "networks", "lesions")
DOCS = Path(__file__).parents[2] / "docs" / "choosing.md"
TABLE = "id,p\n=1+1,0.001\n@x,0.9\n$a_$,0.002\n"


def test_the_examples_overwrite_nothing(analyze):
    assert analyze("examples", "demo").status == 0
    assert analyze("examples", "demo").status == 2


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_its_function_s_options_and_defaults(command):
    options = inspect.signature(getattr(commands, command)).parameters
    keywords = inspect.signature(getattr(analysis, command)).parameters
    assert set(options) - {"context", "out"} == set(keywords) - {"progress"}
    for name in set(options) & set(keywords):
        assert (options[name].default or None) == (keywords[name].default or None)
    assert all(f"`{name}`" in DOCS.read_text() for name in suited_to(command))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["pvalues", "absent.csv"], "absent.csv: no such file"),
        (["pvalues", "t.csv", "--method", "lws"], "did you mean 'laws'?"),
        (["pvalues", "t.csv", "--method", "cars"], "a method of `analyze groups`"),
        (["pvalues", "t.csv", "--alpha", "5"], "--alpha must be a number strictly between"),
        (["pvalues", "t.csv", "--out", "t.csv/out"], "is a file, not a folder"),
        (["groups", "t.csv", "--group", "arm"], "t.csv: no column or row 'arm'"),
        (["networks", "t.csv"], "a .npy file, a .mat file or a folder"),
        (["lesions", ".", "--scores", "t.csv"], "holds no file that ends in .nii"),
    ],
)
def test_bad_input_is_one_message_and_status_2(analyze, tmp_path, words, message):
    write(tmp_path / "t.csv", TABLE)
    run = analyze(*words)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err
    assert not (tmp_path / "out").exists()


def test_output_is_replaced_whole_or_not_at_all(analyze, tmp_path, monkeypatch):
    def contents():
        return {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    np.save(tmp_path / "p.npy", [0.5, 0.001])
    write(tmp_path / "t.csv", TABLE)
    assert analyze("pvalues", "p.npy").summary["rejections"]["bh"] == 1
    assert np.load(tmp_path / "out" / "rejected_bh.npy").tolist() == [False, True]
    write(tmp_path / "out" / "mine.txt", "kept")
    before = contents()
    assert "would overwrite" in analyze("pvalues", "out/p.npy").err
    with monkeypatch.context() as patch:
        patch.setattr(writers, "write_csv", disk_full)
        assert "No space left" in analyze("pvalues", "t.csv").err
    assert contents() == before

    assert analyze("pvalues", "t.csv").summary["tests"] == 3
    assert set(contents()) == {
        "summary.json",
        "report.html",
        "picture.png",
        "results.csv",
        "mine.txt",
    }
    assert pd.read_csv(tmp_path / "out" / "results.csv")["id"].tolist() == ["'=1+1", "'@x", "$a_$"]


def test_long_work_shows_progress(analyze, tmp_path, monkeypatch):
    monkeypatch.setattr(_journal, "QUIET_SECONDS", -1)
    write(tmp_path / "t.csv", TABLE)
    assert "Running bh on 3 tests" in analyze("pvalues", "t.csv").err


def test_the_command_line_imports_nothing_heavy():
    code = "import sys, simstudy.cli.analyze; print({'pandas', 'matplotlib'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
