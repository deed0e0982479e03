"""Distributions, trade-offs and lines for the values of an option."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from simstudy.engine.errors import ConfigError
from simstudy.report.figures.drawing import compose
from simstudy.report.schema import read_outputs
from tests.report.running import RESULTS, judged, simulate

TUNED = {
    "grid": {"mu": [3, 2], "factor": [40, 10]},
    "replicates": 12,
    "methods": {
        "bh": None,
        "own": {"function": "mine.py:bonferroni", "options": {"factor": "$factor"}},
    },
}


def named(**figure):
    return [{"name": "fig1", "caption": "A figure.", **figure}]


def drawn(project, figure, **changes):
    study = simulate(project, **TUNED | changes, figures=named(**figure))
    return compose(study, read_outputs(study).figures[0], RESULTS)


def legend(sheet):
    return [text.get_text() for text in sheet.legends[0].get_texts()]


def summary(query):
    return pd.read_csv("results/toy/summary.csv").query(query)


def test_by_gives_a_line_for_each_value_to_the_methods_that_use_it(project):
    sheet = drawn(project, {"x": "mu", "y": "power", "by": "factor"})
    assert legend(sheet) == ["BH", "own, factor = 10", "own, factor = 40"]
    rows = summary("method == 'own' and factor == 40").sort_values("mu")
    assert sheet.axes[0].lines[2].get_xydata() == pytest.approx(rows[["mu", "power"]].to_numpy())


def test_a_tradeoff_joins_the_points_in_order(project):
    sheet = drawn(project, {"kind": "tradeoff", "along": "factor", "where": {"mu": 2}})
    bh, own, nominal = sheet.axes[0].lines
    rows = summary("method == 'own' and mu == 2").sort_values("factor")
    assert own.get_xydata() == pytest.approx(rows[["fdr", "power"]].to_numpy())
    assert len(bh.get_xydata()) == 1
    assert list(nominal.get_xdata()) == [0.05, 0.05]


def test_distribution_and_boxes_show_the_replicates(project):
    columns = [{"kind": "distribution"}, {"kind": "boxes", "x": "mu"}]
    sheet = drawn(project, {"where": {"mu": 2, "factor": 40}, "methods": "own", "columns": columns})
    fdp = project.replicates().query("method == 'own' and mu == 2 and factor == 40")["fdp"]
    x, shares = sheet.axes[0].lines[0].get_data()
    assert shares == pytest.approx([(fdp <= value).mean() for value in x])
    assert set(x) == set(fdp)
    box = sheet.axes[1].patches[0].get_path().vertices[:, 1]
    assert [box.min(), box.max()] == pytest.approx(np.quantile(fdp, [0.25, 0.75]))


def test_a_figure_names_a_method_without_values(project):
    sheet = drawn(
        project,
        {"x": "mu", "y": "threshold", "where": {"factor": 10}},
        measures={"threshold": None},
    )
    footer = " ".join(" ".join(text.get_text().split()) for text in sheet.findobj(Text))
    assert "threshold: no values for own." in footer
    assert "no values for BH" not in footer


def test_a_claim_on_a_quantile_waits_for_enough_replicates(project):
    keys = {
        "summaries": {"q90": {"kind": "quantile", "of": "fdp", "at": 0.9}},
        "claims": [{"item": "A", "text": "B", "metric": "q90", "below": 0.9}],
    }
    verdicts = [judged(simulate(project, replicates=n, **keys))[0].verdict for n in (20, 60)]
    assert verdicts == ["undecided", "reproduced"]


@pytest.mark.parametrize(
    ("figure", "message"),
    [
        ({"x": "mu", "y": "fdr"}, "fix 'factor'"),
        ({"x": "mu", "y": "fdr", "by": "mu"}, "varies along each line already"),
        ({"kind": "tradeoff", "along": "factor"}, "fix 'mu'"),
        ({"kind": "tradeoff", "x": "mu"}, "unknown metric 'mu'"),
        ({"kind": "distribution", "x": "fdr"}, "did you mean 'fdp'"),
        ({"kind": "heatmap", "x": "mu", "y": "fdr", "by": "factor"}, "has no meaning"),
    ],
)
def test_a_faulty_panel_is_refused(project, figure, message):
    project.study(**TUNED, figures=named(**figure))
    with pytest.raises(ConfigError, match=message):
        read_outputs(project.load())
