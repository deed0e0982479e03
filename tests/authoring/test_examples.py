"""The example projects, and the examples in the guides for authors."""

import shutil

import numpy as np
import pandas as pd
import pytest

import simstudy
from simstudy.engine.files import WORKFLOW


def copy(name, project):
    shutil.copytree(WORKFLOW / "examples" / name, project.folder, dirs_exist_ok=True)


@pytest.mark.parametrize("name", ["bh1995", "knockoffs"])
def test_an_example_has_under_sixty_lines(name):
    files = [f for f in (WORKFLOW / "examples" / name).rglob("*.*") if f.suffix != ".pyc"]
    assert sum(len(file.read_text().splitlines()) for file in files) < 60


def test_bh1995_runs_and_agrees_with_theory(project):
    copy("bh1995", project)
    project.run("scale=smoke")
    assert (project.folder / "figures/bh1995/errors.png").exists()
    assert "differs" not in set(pd.read_csv("results/scorecard.csv")["verdict"])

    grid = {"m": 16, "nulls": 0.75, "shares": [[1, 1, 1, 1]]}
    study = {"extends": "bh1995", "grid": grid, "alpha": 0.4}
    summary = simstudy.run(study, replicates=400).summary.set_index("method")
    bh, bonferroni = summary.loc["bh"], summary.loc["bonferroni"]
    assert abs(bh["fdr"] - 0.75 * 0.4) < 3 * bh["fdr_mcse"]
    assert abs(bonferroni["fwer"] - (1 - (1 - 0.4 / 16) ** 12)) < 3 * bonferroni["fwer_mcse"]
    assert bh["fdp_90"] > 0.4 + 3 * bh["fdp_90_mcse"]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R (Debian: r-base-core)")
def test_knockoffs_runs_and_agrees_with_theory(project):
    copy("knockoffs", project)
    summary = simstudy.run("selection", scale="smoke").summary  # which has the workflow run R
    blocks = set(project.folder.glob("results/*/blocks/*/*.parquet"))
    project.run("scale=smoke")
    assert set(project.folder.glob("results/*/blocks/*/*.parquet")) == blocks
    assert (project.folder / "figures/selection/tradeoff.png").exists()
    assert not list(project.folder.glob("results/*/exchange/**/*.csv"))

    assert summary["failures"].sum() == 0
    assert (summary.query("effect == 0.25 and alpha == 0.3")["power"] > 0.5).all()
    # The mean of two least-squares fits, each of 60 coefficients to 150 subjects.
    sigma = 0.3 ** abs(np.subtract.outer(np.arange(60), np.arange(60)))
    rmse = np.sqrt(np.diag(np.linalg.inv(sigma)).mean() / (150 - 60 - 1) / 2)
    in_r = summary.query("method == 'splitting'")["beta_rmse"]
    assert in_r.tolist() == pytest.approx([rmse] * 4, rel=0.2)  # 3 errors of 180 coefficients
