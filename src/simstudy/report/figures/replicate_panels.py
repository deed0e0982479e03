"""Panels of one replicate's arrays, other than maps."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simstudy.report.figures.canvas import Canvas, use_log_scales
from simstudy.report.figures.facets import Cell
from simstudy.report.figures.replicate_view import ReplicateView
from simstudy.report.figures.style import BLUE, GREY, INK, PALE
from simstudy.report.replays import NoResult

_INPUT_COLOURS = (INK, "#999999", "#44AA99", "#CC6677")
_FURTHER_LINES = ("dashed", "dotted", "dashdot")


def draw_profile(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw arrays along a line of sites."""
    view, names = ReplicateView(cell, canvas), cell.panel.show
    for number, name in enumerate(names):
        values = view.array(name, axes=1).astype(float)
        method = view.owner(name)[0]
        colour = canvas.style(method).colour if method else _INPUT_COLOURS[number % 4]
        steps = np.abs(np.diff(values))
        is_rough = len(values) > 500 and np.nanmean(steps) > 0.1 * np.nanstd(values)
        look: dict[str, Any] = {"marker": "o", "markersize": 2.5} if len(values) <= 100 else {}
        if number:
            look["linestyle"] = _FURTHER_LINES[(number - 1) % 3]
        if is_rough:  # a line through these would be a solid block
            look = {"linestyle": "", "marker": ".", "markersize": 2, "markeredgewidth": 0}
        (line,) = axes.plot(view.positions(len(values)), values, color=colour, **look)
        line.set_rasterized(bool(is_rough))
        if len(names) > 1:
            canvas.legend.setdefault(view.label(name), Patch(color=colour) if is_rough else line)
    use_log_scales(axes, y=cell.panel.log_y)
    axes.margins(x=0.01)
    fields = [field for method, field in map(view.owner, names) if method] or names
    axes.set(xlabel=view.label(cell.panel.x or "Location"), ylabel=view.label(fields[0]))


def draw_strips(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Mark the sites on a line that each method rejects."""
    view, names = ReplicateView(cell, canvas), []
    for row, method in enumerate(cell.methods):
        try:
            rejected = view.array(f"{method}.rejected", axes=1)
        except NoResult as reason:
            names.append(f"{canvas.labels.method(method)}: {reason}")
            continue
        x = view.positions(len(rejected))
        marker: dict[str, Any] = {"marker": "s", "s": 24} if len(x) <= 100 else {"marker": "|"}
        axes.plot([x.min(), x.max()], [row, row], color=PALE, zorder=0)
        height = np.full(rejected.sum(), row)
        axes.scatter(x[rejected], height, color=canvas.style(method).colour, lw=0.5, **marker)
        names.append(f"{canvas.labels.method(method)} ({rejected.sum():,})")
    axes.set_yticks(range(len(names)), names)
    axes.set(ylim=(len(names) - 0.5, -0.5), xlabel=view.label(cell.panel.x or "Location"))
    axes.margins(x=0.01)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def draw_histogram(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Count an array's values at the selected sites."""
    view, panel = ReplicateView(cell, canvas), cell.panel
    values = view.array(panel.show[0]).astype(float)
    values = values[view.selected(values.shape) & np.isfinite(values)]
    counts, edges = np.histogram(values, panel.bins, range=panel.limits)
    is_beyond = np.zeros(counts.size, dtype=bool)
    if panel.threshold is not None:
        is_beyond = (edges[:-1] + edges[1:]) / 2 > panel.threshold
        axes.axvline(panel.threshold, color=INK, linestyle="dashed", linewidth=0.8)
    colours = np.where(is_beyond, "#C4C4C4", BLUE)
    axes.bar(edges[:-1], counts, np.diff(edges), align="edge", color=colours, ec="white", lw=0.4)
    if is_beyond.any():
        axes.axhline(counts[is_beyond].mean(), color=GREY, linestyle="dotted", linewidth=0.8)
        canvas.remarks["Dashed: the threshold. Dotted: the mean count beyond it."] = None
    axes.set(xlabel=view.label(panel.show[0]), ylabel="Count")


def draw_curves(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw an array of each method against another array, as a line."""
    view, panel = ReplicateView(cell, canvas), cell.panel
    for method in cell.methods:
        own = ReplicateView(replace(cell, method=method), canvas)
        label, style = canvas.labels.method(method), canvas.style(method)
        try:
            y = own.array(panel.y[0])
        except NoResult as reason:
            canvas.remarks[f"{label}: {reason}."] = None
            continue
        x, keep = own.like(str(panel.x), y.shape), own.selected(y.shape)
        order = np.argsort(x[keep])
        (line,) = axes.plot(x[keep][order], y[keep][order], color=style.colour, ls=style.line)
        canvas.legend.setdefault(label, line)
    use_log_scales(axes, x=panel.log_x, y=panel.log_y)
    axes.set(xlabel=view.label(str(panel.x)), ylabel=view.label(panel.y[0]))


def draw_scatter(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw one array against another, coloured by a third."""
    view, panel = ReplicateView(cell, canvas), cell.panel
    y = view.array(panel.y[0])
    x, keep = view.like(str(panel.x), y.shape), view.selected(y.shape)
    look: dict[str, Any] = {"s": 3 if keep.sum() > 500 else 12, "lw": 0, "rasterized": True}
    if panel.colour:
        colours = view.like(panel.colour, y.shape)[keep].astype(float)
        points = axes.scatter(x[keep], y[keep], c=colours, **look)
        scale = canvas.colour_scales.setdefault(view.owner(panel.colour)[1], [])
        scale.append((points, view.label(view.owner(panel.colour)[1])))
    else:
        axes.scatter(x[keep], y[keep], color=BLUE, **look)
    use_log_scales(axes, x=panel.log_x, y=panel.log_y)
    axes.set(xlabel=view.label(str(panel.x)), ylabel=view.label(view.owner(panel.y[0])[1]))
