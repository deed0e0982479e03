"""The package does its main job outside the checkout."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from simstudy.engine.files import WORKFLOW

pytestmark = pytest.mark.install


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
    call(programs / "python", "-m", "pip", "install", "--no-compile", requirement)

    folder = tmp_path / "my project"
    call(programs / "simstudy", "init", folder)
    settings = ["scale=smoke", "studies=[my_study,network_null]"]
    call(programs / "simstudy", "run", "--config", *settings, cwd=folder)
    assert (folder / "figures/my_paper/fig1.png").exists()
    assert (folder / "results/report.html").exists()
    assert pd.read_csv(folder / "results/network_null/summary.csv")["replicates"].eq(2).all()
