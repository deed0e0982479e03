"""Panels of means over replicates."""

import itertools
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy.special import ndtr, stdtrit

from simstudy.engine.config.schema import Scalar
from simstudy.numerics.arrays import Floats
from simstudy.report.figures.canvas import Canvas, compress_above, use_log_scales
from simstudy.report.figures.facets import Cell
from simstudy.report.figures.series import Series, estimates_of, series_of
from simstudy.report.figures.style import GREY, INK
from simstudy.report.replays import NoResult

_ERROR_RATES = {"fdr", "mfdr"}
HAVE_LEVEL = {*_ERROR_RATES, "fwer"}
NOMINAL_LOOK: dict[str, Any] = {"color": GREY, "linestyle": (0, (4, 2)), "lw": 0.8, "zorder": 1}
BARS_REMARK = "Bars: ±2 Monte Carlo standard errors."
_PUBLISHED = "Published value"
_PUBLISHED_LOOK: dict[str, Any] = {"ls": "", "marker": "_", "ms": 11, "mew": 0.9, "zorder": 1.9}
_FURTHER_METRICS = ("dotted", "dashdot", "dashed")
_EXCESS = {  # from best to worst
    "FDR at most α": "#DCEBF5",
    "Above α, not significantly": "#FBF3E2",
    "Significantly above α": "#F2B27E",
    "Significantly above 2α": "#B84A00",
}


def draw_lines(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw each method's metrics along a grid parameter."""
    panel, labels = cell.panel, canvas.labels
    key = str(panel.x)
    use_log_scales(axes, x=panel.log_x, y=panel.log_y)
    positions = _lay_out_x(axes, cell, canvas)
    x = np.array(list(positions.values()))

    for number, metric in enumerate(panel.y):
        for series in series_of(cell, canvas):
            mean, error = np.full((2, len(x)), np.nan)
            places = [list(positions).index(s.values[key]) for s in series.scenarios]
            mean[places], error[places] = estimates_of(
                canvas, series.scenarios, series.method, metric
            )
            if np.isnan(mean).all():
                continue
            look = series.look
            if number:
                look = look | {"linestyle": _FURTHER_METRICS[(number - 1) % 3], "marker": "x"}
            if np.isfinite(error).any():
                ends = np.clip([mean - 2 * error, mean + 2 * error], *range_of(canvas, metric))
                axes.vlines(x, *ends, color=look["color"], linewidth=0.7, alpha=0.75)
                canvas.remarks[BARS_REMARK] = None
            name = series.label + (f", {labels.name(metric)}" if len(panel.y) > 1 else "")
            canvas.legend.setdefault(name, axes.plot(x, mean, **look)[0])
            _draw_published(axes, x[places], series, metric, canvas)

    if HAVE_LEVEL.issuperset(panel.y):
        at = np.array([positions[scenario.values[key]] for scenario in cell.scenarios])
        draw_nominal_level(axes, at, [scenario.alpha for scenario in cell.scenarios], canvas)
    if canvas.study.rates.issuperset(panel.y) and not panel.log_y and axes.dataLim.y1 > 0:
        axes.set_ylim(-0.03 * axes.dataLim.y1, 1.08 * axes.dataLim.y1)
    axes.grid(axis="y")
    if panel.linear_to:
        compress_above(axes, panel.linear_to)
        axes.set_ylim(bottom=min(axes.dataLim.y0, 0) - 0.04 * panel.linear_to)
        canvas.remarks[f"The axis is linear up to {panel.linear_to:g} and logarithmic above."] = (
            None
        )
    elif not panel.log_y:
        axes.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10])
    axes.set(xlabel=labels.name(key), ylabel=" and ".join(map(labels.name, panel.y)))
    if published := canvas.legend.pop(_PUBLISHED, None):  # so that it follows every method
        canvas.legend[_PUBLISHED] = published


def _draw_published(axes: Axes, x: Floats, series: Series, metric: str, canvas: Canvas) -> None:
    """Put a dash at each of the paper's values, wider than our marker so that neither is hidden."""
    theirs = [
        canvas.published.get((s.index, series.method, metric), np.nan) for s in series.scenarios
    ]
    if np.isfinite(theirs).any():
        axes.plot(x, theirs, color=series.look["color"], **_PUBLISHED_LOOK)
        canvas.legend.setdefault(_PUBLISHED, Line2D([], [], color=INK, **_PUBLISHED_LOOK))


def draw_heatmap(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw a table of methods against conditions, with each cell's number in it."""
    (metric,), labels = cell.panel.y, canvas.labels
    results = np.array([estimates_of(canvas, cell.scenarios, m, metric) for m in cell.methods])
    is_known = ~np.isnan(results[:, 0]).all(axis=0)  # no power without signals, for one
    if not is_known.any():
        raise NoResult(f"no {metric}")
    scenarios = list(itertools.compress(cell.scenarios, is_known))
    mean, error = results[:, 0, is_known], results[:, 1, is_known]
    is_excess = np.zeros(mean.shape, dtype=bool)
    if metric in _ERROR_RATES:
        alpha = np.array([scenario.alpha for scenario in scenarios])
        summaries = [[canvas.stored.summary(s, m) for s in scenarios] for m in cell.methods]
        counts = np.array([[each.get("replicates", 0) for each in row] for row in summaries])
        lowest = mean - stdtrit(counts - 1, ndtr(2)) * error
        is_excess = lowest > alpha
        grade = (mean > alpha).astype(int) + is_excess + (lowest > 2 * alpha)
        canvas.remarks["Significant: by 2 standard errors, allowing for few replicates."] = None
        colours = np.array([to_rgb(colour) for colour in _EXCESS.values()])[grade]
        canvas.legend |= {name: Patch(color=colour) for name, colour in _EXCESS.items()}
    else:
        top = 1 if metric in canvas.study.rates else np.abs(np.nan_to_num(mean)).max() or 1
        colours = colormaps["Blues"](0.03 + 0.87 * np.nan_to_num(mean) / top)[..., :3]
    colours[np.isnan(mean)] = 1
    rows, columns = mean.shape
    edges = np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5
    axes.pcolormesh(*edges, colours, edgecolor="white", linewidth=0.6)
    for i, j in np.argwhere(~np.isnan(mean)):
        is_dark = colours[i, j] @ (0.3, 0.6, 0.1) < 0.53
        axes.text(
            j,
            i,
            _short(mean[i, j], metric, canvas),
            color="white" if is_dark else INK,
            fontweight="bold" if is_excess[i, j] else "normal",
            fontsize=6,
            ha="center",
            va="center_baseline",
            in_layout=False,
        )
    name_ticks(axes, [labels.name(s.values[str(cell.panel.x)]) for s in scenarios], room=3)
    axes.set_yticks(range(rows), [labels.method(method) for method in cell.methods])
    axes.set(ylim=(rows - 0.5, -0.5), title=labels.name(metric))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if np.isfinite(error).any():
        name = labels.name(metric)
        name = cell.row_title if name in cell.row_title else name
        canvas.remarks[f"{name}: standard errors up to {np.nanmax(error):.2g}."] = None


def _lay_out_x(axes: Axes, cell: Cell, canvas: Canvas) -> dict[Scalar, float]:
    """Put the ticks of a grid parameter, and return where each value lies, from left to right."""
    panel = cell.panel
    values: list[Any] = list(dict.fromkeys(s.values[str(panel.x)] for s in cell.scenarios))
    if panel.categorical or not all(type(value) in (int, float) for value in values):
        name_ticks(axes, [canvas.labels.name(value) for value in values])
        axes.set_xlim(-0.3, len(values) - 0.7)
        return {value: float(position) for position, value in enumerate(values)}
    x = np.array(sorted(values), dtype=float)
    if len(x) <= 8 and (panel.log_x or np.ptp(x) <= 8 * np.diff(x).min(initial=np.inf)):
        axes.set_xticks(x, [f"{value:g}" for value in x])
    elif not panel.log_x:
        axes.locator_params(axis="x", nbins=5, integer=bool((x % 1 == 0).all()))
    return {value: float(value) for value in sorted(values)}


def draw_nominal_level(axes: Axes, x: Floats, alphas: list[float], canvas: Canvas) -> None:
    """Draw the level of the scenarios at `x`: one line if it follows x, else one for each level."""
    points = sorted(set(zip(x, alphas, strict=True)))
    if len(set(alphas)) > 1 and len(points) == len(set(x)):
        axes.plot(*np.transpose(points), **NOMINAL_LOOK)
    else:
        for alpha in sorted(set(alphas)):
            axes.axhline(alpha, **NOMINAL_LOOK)
    name_nominal_level(canvas)


def name_nominal_level(canvas: Canvas) -> None:
    """Put the nominal level in the legend, after every method."""
    canvas.legend.pop("Nominal level", None)
    canvas.legend["Nominal level"] = Line2D([], [], **NOMINAL_LOOK)


def name_ticks(axes: Axes, names: list[str], room: int = 0) -> None:
    """Label positions 0, 1, ..., aslant if a name has more characters than there is room for."""
    is_tight = max(map(len, names)) > (room or 30 // len(names))
    slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(range(len(names)), names, **(slant if is_tight else {}))


def range_of(canvas: Canvas, metric: str) -> tuple[float, float]:
    """Return the values beyond which a metric's error bar is cut."""
    return (0, 1) if metric in canvas.study.rates else (-np.inf, np.inf)


def _short(value: float, metric: str, canvas: Canvas) -> str:
    if metric not in canvas.study.rates:
        return f"{value:.3g}"
    digits = 3 if metric in _ERROR_RATES and value < 0.0995 else 2
    return f"{value:.{digits}f}".removeprefix("0")
