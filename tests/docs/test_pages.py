"""The code and the configs of the manual run, and give what their pages say."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import simstudy
from scripts.site.manual import PAGES, ROOT
from simstudy.engine.config import functions
from tests.docs.pages import blocks, run_page


def analysis_beats_bh(printed, session):
    for name in ("genes", "sites", "links", "lesions"):
        folder = Path("demo", name)
        summary = json.loads((folder / "summary.json").read_text())
        counts = summary["rejections"]
        assert 0 < counts["bh"] < max(counts.values()) < summary["tests"]
        assert sorted(summary["files"]) == sorted(path.name for path in folder.iterdir())
        assert all(warning in printed for warning in summary["warnings"])
    assert Path("demo/lesions/rejected_neighbour_bh.nii.gz").exists()


def the_new_method_joins_the_figure(printed, session):
    assert "keeps the contract" in printed and "stretches: rejections" in printed
    assert Path("my-project/figures/my_paper/fig1.png").stat().st_size > 10_000
    summary = pd.read_csv("my-project/results/laws_fig2/summary.csv")
    assert {"laws", "stretches"} <= set(summary["method"])
    assert "BH by stretch" in Path("my-project/results/report.html").read_text()


def only_storey_fails(printed, session):
    verdicts = pd.read_csv("results/scorecard.csv").set_index("method")["verdict"]
    assert verdicts["storey"] == "differs" != verdicts["bh"]


def measures_and_estimates_are_recorded(printed, session):
    summary = simstudy.run("groups").summary.query("mu == 3").set_index("method")
    assert summary.loc["by_group", "false_in_second"] < summary.loc["bh", "false_in_second"]
    assert summary.loc["by_group", "share_rmse"] < 0.05
    assert np.isnan(summary.loc["bh", "share_rmse"])


def session_functions_are_methods(printed, session):
    power = session["results"].summary.groupby("method")["power"].mean()
    assert power["bonferroni"] <= power["doubled"] < power["laws"]


OUTCOMES = {
    "docs/guides/analyse-your-data.md": analysis_beats_bh,
    "docs/guides/write-a-study.md": only_storey_fails,
    "docs/tutorial.md": the_new_method_joins_the_figure,
    "docs/own-methods.md": measures_and_estimates_are_recorded,
    "docs/notebooks.md": session_functions_are_methods,
}
WITH_CODE = [str(page.relative_to(ROOT)) for page in PAGES if blocks(page)]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    functions.forget_edited_code(always=True)


@pytest.mark.parametrize("page", sorted({*WITH_CODE, *OUTCOMES}))
def test_a_page_runs(page):
    printed, session = run_page(ROOT / page)
    if page in OUTCOMES:
        OUTCOMES[page](printed, session)


@pytest.mark.parametrize(
    "block",
    [
        "```python\nprint(undefined)\n```\n",
        "```sh\nfalse\ntrue\n```\n",
        "```yaml\ngrid: {}\n```\n",
        "```yaml\n# config/studies/a.yaml\nextends: laws_fig2\ngrid: {rate: 1}\n```\n",
    ],
)
def test_a_faulty_block_is_noticed(tmp_path, block):
    (tmp_path / "page.md").write_text(block)
    with pytest.raises(Exception, match=r"undefined|failed|name the file|rate"):
        run_page(tmp_path / "page.md")
