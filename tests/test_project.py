"""The project's own files agree with each other."""

import subprocess
import sys
import tomllib

from packaging.requirements import Requirement

import simstudy
from simstudy.engine.config.schema import MethodEntry, Settings, StudyFile
from simstudy.engine.config.settings import load_settings
from simstudy.engine.config.yaml_files import read_yaml
from simstudy.engine.files import WORKFLOW
from simstudy.pipeline.plan import Plan

PROJECT = tomllib.loads((WORKFLOW / "pyproject.toml").read_text())["project"]


def test_every_dependency_has_a_range_and_an_exact_version_within_it():
    lines = (WORKFLOW / "constraints.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if line and not line.startswith("#"))
    needed = [Requirement(text) for text in PROJECT["dependencies"]]
    extras = [Requirement(t) for texts in PROJECT["optional-dependencies"].values() for t in texts]
    assert all(str(r.specifier).count(">=") == 1 for r in needed)
    assert all(pins[r.name] in r.specifier for r in needed + extras)
    *_, pip = read_yaml(WORKFLOW / "environment.yml")["dependencies"]
    assert sorted(pip["pip"]) == sorted(f"{r.name}=={pins[r.name]}" for r in needed)


def test_there_is_one_version():
    citation = read_yaml(WORKFLOW / "CITATION.cff")
    assert PROJECT["version"] == simstudy.__version__ == citation["version"]


def test_the_config_guide_has_every_key():
    guide = (WORKFLOW / "config/README.md").read_text()
    keys = {key for model in (Settings, StudyFile, MethodEntry) for key in model.model_fields}
    assert not {key for key in keys if f"`{key}`" not in guide}


def test_the_library_loads_no_heavy_package():
    script = (
        "import sys; from simstudy.methods import *;"
        "print({'pandas', 'matplotlib', 'snakemake'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_paper_scale_draws_every_figure_in_few_jobs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = Plan(load_settings({"scale": "paper"}))
    counts = {"laws": 8, "napa": 6, "cars": 13, "wabh": 8}
    assert {f"{p}/fig{n + 1}" for p in counts for n in range(counts[p])} <= plan.figures.keys()
    assert {"cars/table1", *(f"network/table{n}" for n in (1, 2, 3))} <= plan.tables.keys()
    assert sum(len(plan.blocks(name)) for name in plan.active) + len(plan.stamps) < 5000
