"""One picture of an analysis: the p-values, the counts, and where each method rejects."""

import math
import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from simstudy.analysis.output.findings import Findings
from simstudy.analysis.output.image_panels import ImagePlan, VolumePlan
from simstudy.analysis.output.panels import NetworkPlan, PanelPlan, PointsPlan
from simstudy.analysis.output.surface_panels import SurfacePlan
from simstudy.report.figures.style import GREY, INK, journal_style, method_style, read_styles

WIDTH = 9.0  # inches


def draw(findings: Findings, path: Path) -> None:
    """Draw the picture that fits the tests' layout."""
    colours = _colours(findings)
    view = _view_of(findings)
    panels = [
        (
            f"{name}: {result.count:,} rejected{_standing(findings, name)}",
            view.rejections(result.rejected, colours[name]),
        )
        for name, result in findings.by_test.items()
    ]
    panels += view.further_panels()
    columns = min(view.columns, len(panels))
    if len(panels) == 4 and columns == 3:
        columns = 2
    rows = math.ceil(len(panels) / columns)
    heights = [2.0, rows * view.height]
    with journal_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # from a user's names
        figure = Figure(figsize=(WIDTH, sum(heights) + 0.3), layout="constrained")
        top, bottom = figure.subfigures(2, 1, height_ratios=heights, squeeze=False).ravel()
        _overview(top, findings, colours)
        places = bottom.subfigures(rows, columns, squeeze=False).ravel()
        for place, (title, panel) in zip(places, panels, strict=False):
            place.suptitle(title, fontsize=8.5)
            panel(place)
        figure.supxlabel(view.caption, fontsize=8, color=GREY)
        figure.savefig(path, dpi=170)


def _view_of(findings: Findings) -> PanelPlan:
    """Choose the view that fits the tests."""
    lattice = findings.tests.lattice
    if findings.nodes:
        return NetworkPlan(findings)
    if lattice and lattice.space and lattice.space.points is not None:
        return SurfacePlan(findings, lattice, lattice.space.points)
    if lattice and len(lattice.shape) == 3 and min(lattice.shape) > 1:
        return VolumePlan(findings, lattice)
    if lattice and np.count_nonzero(np.array(lattice.shape) > 1) == 2:
        return ImagePlan(findings, lattice)
    return PointsPlan(findings)


def _standing(findings: Findings, name: str) -> str:
    if name in findings.exploratory:
        return " (exploratory)"
    return " (recommended)" if name == findings.recommended and len(findings.results) > 1 else ""


def _colours(findings: Findings) -> dict[str, str]:
    """Return the methods' usual colours, with ink for a grey that the background would swallow."""
    styles = read_styles()
    usual = {name: method_style(name, styles).colour for name in findings.by_test}
    return {name: c if np.ptp(to_rgb(c)) > 0.1 else INK for name, c in usual.items()}


def _overview(place: SubFigure, findings: Findings, colours: dict[str, str]) -> None:
    left, right = place.subplots(1, 2)
    p = findings.tests.p
    counts, edges = np.histogram(p, bins=20, range=(0, 1))
    title = (
        f"{p.size:,} listed of {findings.total:,} tests"
        if findings.unlisted
        else f"{p.size:,} tests"
    )
    left.stairs(counts, edges, fill=True, color="0.7")
    left.axhline(
        findings.total / 20, color="0.2", linestyle="--", linewidth=0.8, label="with no signal"
    )
    left.set(xlabel="p-value", ylabel="Tests", xlim=(0, 1), title=title)
    left.set_ylim(top=1.25 * counts.max())
    left.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    left.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    left.legend(frameon=False, loc="upper center")
    _counts(right, findings, colours)


def _counts(axes: Axes, findings: Findings, colours: dict[str, str]) -> None:
    counts = {name: result.count for name, result in findings.by_test.items()}
    bars = axes.barh(list(counts), list(counts.values()), 0.6, color=[*colours.values()])
    labels = [f"{n:,}{_standing(findings, name)}" for name, n in counts.items()]
    axes.bar_label(bars, labels, padding=3)
    title = f"Rejections at level {findings.alpha:g}"
    if overall := findings.results.get("max_test"):
        title += f" (global test: p = {overall.fitted['p_value']:.2g})"
    middle, half = (len(counts) - 1) / 2, max(len(counts), 4) / 2
    axes.set(title=title, xlim=(0, 1.5 * max(1, *counts.values())), xticks=[])
    axes.set_ylim(middle + half, middle - half)
    axes.spines["bottom"].set_visible(False)
