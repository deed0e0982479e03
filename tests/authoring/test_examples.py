"""The example projects, and the examples in the guides for authors."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

import simstudy
from simstudy.engine.files import WORKFLOW
from simstudy.report.schema import read_outputs


def copy(name, project):
    shutil.copytree(WORKFLOW / "examples" / name, project.folder, dirs_exist_ok=True)


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (WORKFLOW / page).read_text(), re.S)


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


def test_the_guide_s_study_has_a_measure_an_estimate_and_an_input_of_its_own(project):
    for language in ("python", "yaml"):
        for block in code_blocks("docs/own-methods.md", language):
            if named := re.match(r"# (\S*groups\.\w+)\n", block):
                project.write(named[1], block)
    assert read_outputs(project.load("groups")).figures
    summary = simstudy.run("groups").summary.query("mu == 3").set_index("method")
    assert summary.loc["by_group", "false_in_second"] < summary.loc["bh", "false_in_second"]
    assert summary.loc["by_group", "share_rmse"] < 0.05
    assert np.isnan(summary.loc["bh", "share_rmse"])


def test_the_notebook_page_runs(project):
    session = {}
    exec("\n".join(code_blocks("docs/notebooks.md", "python")), session)
    power = session["results"].summary.groupby("method")["power"].mean()
    assert power["bonferroni"] <= power["doubled"] < power["laws"]
