"""`simstudy rehearse` on each kind of input."""

import sys

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage

import simstudy
from simstudy.analysis.rehearsal import steps
from simstudy.generators._real_noise.source import NoiseSource
from tests.analysis.files import nifti, write

RNG = np.random.default_rng(8)
SUBJECTS = pd.DataFrame(
    {
        "arm": np.repeat(["a", "b"], 15),
        "age": RNG.uniform(20, 60, 30).round(1),
        "family": [f"f{number}" for number in range(15)] * 2,
    }
)
VALUES = RNG.normal(size=(30, 200))
VOLUMES = ndimage.gaussian_filter(RNG.normal(size=(9, 8, 6, 30)), (1, 1, 1, 0))


@pytest.fixture
def rehearse(tmp_path, monkeypatch, capsys):
    from simstudy.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", list(sys.path))
    SUBJECTS.to_csv("subjects.csv", index=False)
    np.save("values.npy", VALUES)

    def run(line, status=0):
        words = ["simstudy", "rehearse", *line.split(), "--out", "my rehearsal"]
        monkeypatch.setattr(sys, "argv", words)
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        assert stop.value.code == status, err
        return out + err

    return run


@pytest.fixture
def in_process(monkeypatch):
    """Run the study without Snakemake, which gives the same numbers sooner."""

    def simulate(out, arguments):
        with monkeypatch.context() as patch:
            patch.chdir(out)
            return simstudy.run("rehearsal").summary

    monkeypatch.setattr(steps, "_simulate", simulate)


def summary():
    return pd.read_csv("my rehearsal/summary.csv")


GROUPS = "groups values.npy --labels subjects.csv --group arm"


def test_it_runs_through_the_workflow_and_keeps_its_replicates(rehearse, tmp_path):
    write(tmp_path / "mine.py", "def everything(p, alpha):\n    return p < 2\n")
    line = f"{GROUPS} --method bh --method mine.py:everything --cores 1"
    rehearse(f"{line} --replicates 2")
    stored = "my rehearsal/results/rehearsal/replicates.parquet"
    first = pd.read_parquet(stored)
    said = rehearse(f"{line} --replicates 5")
    assert "do not hold it, with their largest FDR: everything (1.00" in said
    assert set(summary()["method"]) == {"bh", "neighbour_bh", "everything"}
    assert set(summary()["replicates"]) == {5}
    assert sorted(set(summary()["effect"])) == [0, 2, 3, 4, 6]
    kept = pd.read_parquet(stored).query("replicate in @first.replicate")
    assert sorted(kept["seconds"]) == sorted(first["seconds"])
    page = (tmp_path / "my rehearsal/report.html").read_text()
    assert "What effect could I detect with this many subjects?" in page


@pytest.mark.parametrize(
    ("line", "method"),
    [
        (f"{GROUPS} --adjust age", "mirror"),
        (f"{GROUPS} --paired family", "mirror"),
        (GROUPS, "laws"),
        ("regression values.npy --labels subjects.csv --predictor age", "adaptive_bh"),
        ("regression volumes.nii --max-tests 300", "laws"),
        ("groups volumes.nii --labels subjects.csv --group arm", "napa"),
        ("networks links.npy --labels subjects.csv --group arm --max-tests 150", "algorithm2"),
        ("lesions masks.nii --scores subjects.csv --column age --harm higher", "wabh"),
    ],
)
def test_each_design_runs_and_finds_large_effects(rehearse, in_process, tmp_path, line, method):
    nifti(tmp_path / "volumes.nii", VOLUMES)
    nifti(tmp_path / "masks.nii", VOLUMES > 0)
    halves = np.random.default_rng(2).normal(size=(30, 24, 24))
    np.save("links.npy", halves + halves.mT)
    said = rehearse(f"{line} --method {method} --replicates 2")
    rows = summary()
    assert set(rows["method"]) == {"bh", "neighbour_bh", method}
    assert not rows["failures"].any()
    assert ("To save time" in said) == ("--max-tests" in line)
    largest = rows.query("method == 'neighbour_bh' and effect == 6 and pattern == 'scattered'")
    assert largest["power"].item() > 0.5


def test_the_real_effect_changes_nothing(rehearse, in_process):
    noises = []
    for effect in (0, 5):
        shift = effect * np.outer(np.repeat([0.5, -0.5], 15), np.arange(200) < 50)
        np.save("values.npy", VALUES + shift)
        rehearse(f"{GROUPS} --method bh --replicates 2")
        noises.append(NoiseSource.load("my rehearsal/noise.npz").values)
    np.testing.assert_allclose(*noises, atol=1e-12)


def test_other_data_in_the_same_folder_are_not_answered_from_old_rows(rehearse, in_process):
    rehearse(f"{GROUPS} --method bh --replicates 2")
    first = summary()
    np.save("values.npy", np.repeat(VALUES[:, :4], 50, axis=1))
    rehearse(f"{GROUPS} --method bh --replicates 2")
    assert not first["power"].equals(summary()["power"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--method mirrr", "did you mean 'mirror'"),
        ("--method wabh", "wabh cannot be rehearsed on these data"),
        ("--method absent.py:f", "absent.py"),
        ("--alpha 5", "strictly between"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_written(rehearse, tmp_path, words, message):
    assert message in rehearse(f"{GROUPS} {words}", status=2)
    assert not (tmp_path / "my rehearsal").exists()


def test_a_folder_with_other_work_is_left_alone(rehearse, tmp_path):
    (tmp_path / "my rehearsal").mkdir()
    report = write(tmp_path / "my rehearsal/report.html", "mine")
    assert "no rehearsal wrote" in rehearse(GROUPS, status=2)
    assert report.read_text() == "mine"
