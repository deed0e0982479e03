"""A program, a config and the results of the first release still work."""

import json
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from simstudy.engine.config.settings import load_settings
from simstudy.engine.files import WORKFLOW
from simstudy.pipeline.plan import Plan
from tests.release import surface

RELEASE = "73aefbd"
HERE = Path(__file__).parent
RELEASED = [json.loads(line) for line in (HERE / "surface.jsonl").read_text().splitlines()]


def released(part):
    return {key: value for its_part, key, value in RELEASED if its_part == part}


def positional(parameters):
    return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]


def test_every_released_call_still_binds():
    now = surface.library()
    for name, then in released("library").items():
        assert name in now
        by_name = {parameter[0]: parameter for parameter in now[name]}
        assert positional(now[name]) == positional(then), f"{name}: new options are keyword-only"
        for argument, kind, default in then:
            _, kind_now, default_now = by_name.pop(argument)
            assert kind_now == kind, f"{name}: {argument}"
            assert default is None or default_now == default, f"{name}: {argument}"
        required = [p for p in by_name.values() if p[2] is None and not p[1].startswith("VAR")]
        assert not required, name


def test_every_released_command_line_still_parses():
    now = surface.commands()
    for command, then in released("commands").items():
        assert set(then["flags"]) <= set(now[command]["flags"]), command
        assert set(now[command]["required"]) <= set(then["required"]), command


def test_the_released_configs_still_load(tmp_path, monkeypatch):
    archive = subprocess.run(
        ["git", "archive", RELEASE, "config"], cwd=WORKFLOW, capture_output=True
    )
    if archive.returncode:
        pytest.skip("needs the repository's history")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=tmp_path, check=True)
    monkeypatch.chdir(tmp_path)
    names = [path.stem for path in tmp_path.glob("config/studies/*.yaml")]
    plan = Plan(load_settings({"scale": "smoke", "studies": names}))
    assert len(plan.studies) == 42
    assert "napa/fig5" in plan.figures


def test_a_released_project_gives_its_numbers_and_keeps_its_rows(project):
    shutil.copytree(HERE / "project", project.folder, dirs_exist_ok=True)
    blocks = {path: path.read_bytes() for path in project.folder.glob("results/*/blocks/*/*")}
    assert len(blocks) == 8

    project.run("replicates=4")
    assert {path: path.read_bytes() for path in blocks} == blocks
    assert (project.folder / "figures/mine/fig1.png").exists()
    assert (project.folder / "figures/mine/table1.tex").exists()
    for study in ("mine", "voxels"):
        then = pd.read_parquet(HERE / "project/results" / study / "replicates.parquet")
        then = then.drop(columns="seconds")
        keys = [column for column in ("mu", "replicate", "method") if column in then]
        now = then[keys].merge(project.replicates(study), how="left")
        pd.testing.assert_frame_equal(now[then.columns], then, check_dtype=False)
    for table in ("mine/summary.csv", "mine/paired.csv", "scorecard.csv"):
        then, now = (pd.read_csv(top / "results" / table) for top in (HERE / "project", Path()))
        assert set(then.columns) <= set(now.columns)
