"""A panel of one metric against another: by default, power against the FDR achieved."""

import numpy as np
from matplotlib.axes import Axes

from simstudy.engine.config.grid import Scenario
from simstudy.report.figures.canvas import Canvas, use_log_scales
from simstudy.report.figures.facets import Cell
from simstudy.report.figures.series import Series, distinct, estimates_of, in_order, series_of
from simstudy.report.figures.summary_panels import (
    BARS_REMARK,
    HAVE_LEVEL,
    NOMINAL_LOOK,
    name_nominal_level,
    range_of,
)
from simstudy.report.replays import NoResult


def draw_tradeoff(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw a point for each method and scenario, and join them along a grid parameter."""
    panel, labels = cell.panel, canvas.labels
    across, (up,) = panel.x or "fdr", panel.y or ["power"]
    use_log_scales(axes, x=panel.log_x, y=panel.log_y)
    for series in series_of(cell, canvas):
        scenarios = distinct(canvas.study, series.method, _along(series, panel.along))
        x, x_error = estimates_of(canvas, scenarios, series.method, across)
        y, y_error = estimates_of(canvas, scenarios, series.method, up)
        known = np.flatnonzero(~np.isnan(x + y))
        if len(known) == 0:
            continue
        bars = {"color": series.look["color"], "linewidth": 0.7, "alpha": 0.75}
        if np.isfinite(x_error + y_error).any():
            x_ends = np.clip([x - 2 * x_error, x + 2 * x_error], *range_of(canvas, across))
            y_ends = np.clip([y - 2 * y_error, y + 2 * y_error], *range_of(canvas, up))
            axes.hlines(y, *x_ends, **bars)
            axes.vlines(x, *y_ends, **bars)
            canvas.remarks[BARS_REMARK] = None
        canvas.legend.setdefault(series.label, axes.plot(x, y, **series.look)[0])
        if panel.along and len(known) > 1:
            canvas.remarks[f"Lines end at the marked {labels.name(panel.along)}."] = None
            for end in known[[0, -1]]:
                axes.annotate(
                    labels.name(scenarios[end].values[panel.along]),
                    (x[end], y[end]),
                    xytext=(3, -7),
                    textcoords="offset points",
                    fontsize=6,
                    color=series.look["color"],
                )
    if not axes.has_data():
        raise NoResult(f"no {up} with {across}")

    if across in HAVE_LEVEL:
        for alpha in {scenario.alpha for scenario in cell.scenarios}:
            axes.axvline(alpha, **NOMINAL_LOOK)
        name_nominal_level(canvas)
    axes.margins(0.08)
    axes.grid(axis="y")
    achieved = f"Achieved {labels.name(across)}" if across in HAVE_LEVEL else labels.name(across)
    axes.set(xlabel=achieved, ylabel=labels.name(up))


def _along(series: Series, key: str | None) -> list[Scenario]:
    if key is None:
        return series.scenarios
    order = in_order([scenario.values[key] for scenario in series.scenarios])
    return sorted(series.scenarios, key=lambda scenario: order.index(scenario.values[key]))
