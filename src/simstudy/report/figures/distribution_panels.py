"""Panels of how the FDP, or another outcome, varies between replicates."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from simstudy.engine.config.grid import Scenario
from simstudy.numerics.arrays import Floats
from simstudy.report.figures.canvas import Canvas, use_log_scales
from simstudy.report.figures.facets import Cell
from simstudy.report.figures.series import Series, in_order, remark_on_absence, series_of
from simstudy.report.figures.summary_panels import (
    NOMINAL_LOOK,
    draw_nominal_level,
    name_nominal_level,
    name_ticks,
)
from simstudy.report.replays import NoResult

_BOX_LEVELS = {"whislo": 0.05, "q1": 0.25, "med": 0.5, "q3": 0.75, "whishi": 0.95}


def draw_distribution(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw each method's empirical distribution function in one scenario."""
    outcome = cell.panel.x or "fdp"
    samples = [
        (series, values)
        for series in series_of(cell, canvas)
        for values in _samples(canvas, series, outcome).values()
    ]
    if not samples:
        raise NoResult(f"no {outcome}")
    left = min(values.min() for _, values in samples)
    right = max(values.max() for _, values in samples)
    for number, (series, values) in enumerate(samples):
        steps = np.concatenate([[left], np.unique(values), [right]])
        shares = np.searchsorted(np.sort(values), steps, side="right") / len(values)
        error = np.sqrt(shares * (1 - shares) / len(values))
        low, high = np.clip([shares - 2 * error, shares + 2 * error], 0, 1)
        colour = series.look["color"]
        axes.fill_between(steps, low, high, step="post", color=colour, alpha=0.15, linewidth=0)
        spacing = (0.2 * (number + 1) / len(samples), 0.2)  # so that the markers take turns
        (line,) = axes.step(steps, shares, where="post", markevery=spacing, **series.look)
        canvas.legend.setdefault(series.label, line)
    if outcome == "fdp":
        for alpha in {scenario.alpha for scenario in cell.scenarios}:
            axes.axvline(alpha, **NOMINAL_LOOK)
        name_nominal_level(canvas)
    canvas.remarks["Bands: ±2 Monte Carlo standard errors at each point."] = None
    name = canvas.labels.name(outcome)
    axes.grid(axis="y")
    axes.set(xlabel=name, ylabel="Share of replicates at or below", ylim=(-0.03, 1.03))


def draw_boxes(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw a box for each method at each value of a grid parameter."""
    (outcome,), key = cell.panel.y or ["fdp"], str(cell.panel.x)
    use_log_scales(axes, y=cell.panel.log_y)
    places = in_order([scenario.values[key] for scenario in cell.scenarios])
    all_series = series_of(cell, canvas)
    for number, series in enumerate(all_series):
        width = 0.8 / len(all_series)
        for index, values in _samples(canvas, series, outcome).items():
            place = places.index(series.scenarios[index].values[key])
            _draw_box(axes, values, place - 0.4 + (number + 0.5) * width, 0.8 * width, series)
            handle = Line2D([], [], **series.look, linewidth=0)
            canvas.legend.setdefault(series.label, handle)
    if not axes.has_data():
        raise NoResult(f"no {outcome}")
    if outcome == "fdp":
        positions = np.array([places.index(s.values[key]) for s in cell.scenarios], dtype=float)
        draw_nominal_level(axes, positions, [s.alpha for s in cell.scenarios], canvas)
    canvas.remarks["Boxes: quartiles. Whiskers: 5% and 95% quantiles. Markers: means."] = None
    name_ticks(axes, [canvas.labels.name(place) for place in places])
    axes.grid(axis="y")
    axes.set_xlim(-0.5, len(places) - 0.5)
    axes.set(xlabel=canvas.labels.name(key), ylabel=canvas.labels.name(outcome))


def _draw_box(axes: Axes, values: Floats, position: float, width: float, series: Series) -> None:
    colour = series.look["color"]
    stroke = {"color": colour, "linewidth": 0.7}
    axes.bxp(
        [{name: np.quantile(values, level) for name, level in _BOX_LEVELS.items()}],
        positions=[position],
        widths=width,
        patch_artist=True,
        showfliers=False,
        manage_ticks=False,
        boxprops={"facecolor": to_rgba(colour, 0.2), "edgecolor": colour, "linewidth": 0.7},
        medianprops=stroke | {"linewidth": 1.2},
        whiskerprops=stroke,
        capprops=stroke,
    )
    axes.plot(position, values.mean(), **series.look, zorder=3)


def _samples(canvas: Canvas, series: Series, outcome: str) -> dict[int, Floats]:
    """Return the replicates' values, by position, in the series' scenarios that have any."""

    def finite(scenario: Scenario) -> Floats:
        values = canvas.stored.values(scenario, series.method, outcome)
        return values[np.isfinite(values)]

    canvas.summarised += [(scenario, series.method) for scenario in series.scenarios]
    samples = {i: values for i, values in enumerate(map(finite, series.scenarios)) if len(values)}
    if not samples:
        remark_on_absence(canvas, series.method, outcome)
    return samples
