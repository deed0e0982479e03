"""The package does its main job outside the checkout."""

import os
import re
import subprocess
import sys
import tomllib

import pandas as pd
import pytest

from simstudy.engine.files import WORKFLOW

pytestmark = pytest.mark.install
PINNED = ("--constraint", WORKFLOW / "constraints.txt")
ON_LOWEST = ("tests/methods/test_contract.py", "tests/analysis/test_analyze_command.py")


def call(*command, cwd=None):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed") / "clean environment"
    call(sys.executable, "-m", "venv", folder)
    return folder / "bin"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_runs_the_workflow(programs, source, tmp_path):
    if source == "wheel":
        call(sys.executable, "-m", "build", "--outdir", tmp_path, WORKFLOW)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        requirement = f"git+{WORKFLOW.as_uri()}"
    call(programs / "python", "-m", "pip", "uninstall", "--yes", "simstudy")
    call(programs / "python", "-m", "pip", "install", "--no-compile", *PINNED, requirement)
    run_a_project(programs, tmp_path / "my project")


def test_the_lowest_allowed_versions_work(tmp_path):
    project = tomllib.loads((WORKFLOW / "pyproject.toml").read_text())["project"]
    lowest = [re.sub(">=([^,]+).*", r"==\1", text) for text in project["dependencies"]]
    call(sys.executable, "-m", "venv", tmp_path / "lowest")
    programs = tmp_path / "lowest/bin"
    python = programs / "python"
    call(python, "-m", "pip", "install", "--no-compile", WORKFLOW, *lowest, "pytest", "statsmodels")
    run_a_project(programs, tmp_path / "my project")
    call(python, "-m", "pytest", "-x", "-p", "no:cacheprovider", *ON_LOWEST, cwd=WORKFLOW)


def run_a_project(programs, folder):
    call(programs / "simstudy", "init", folder)
    settings = ["scale=smoke", "studies=[my_study,network_null]"]
    call(programs / "simstudy", "run", "--config", *settings, cwd=folder)
    assert (folder / "figures/my_paper/fig1.png").exists()
    assert (folder / "results/report.html").exists()
    assert pd.read_csv(folder / "results/network_null/summary.csv")["replicates"].eq(2).all()
