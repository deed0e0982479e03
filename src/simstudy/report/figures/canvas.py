"""What the panels of one figure share while it is drawn."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Study
from simstudy.report.figures.style import GREY, Style, method_style, read_styles
from simstudy.report.labels import Labels
from simstudy.report.published_numbers import Published, published_numbers
from simstudy.report.replays import Replays
from simstudy.report.study_results import StudyResults

# matplotlib writes powers of ten in TeX, which is turned off.
PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{value:g}")


@dataclass
class Canvas:
    """The sources of a figure, and what its panels leave for the legend, bars and footer."""

    study: Study
    results: Path
    labels: Labels
    legend: dict[str, Artist] = field(default_factory=dict)
    remarks: dict[str, None] = field(default_factory=dict)  # an ordered set
    summarised: list[tuple[Scenario, str]] = field(default_factory=list)
    colour_scales: dict[Hashable, list[tuple[Any, str]]] = field(default_factory=dict)

    @cached_property
    def stored(self) -> StudyResults:
        """The study's replicates."""
        return StudyResults(self.study, self.results)

    @cached_property
    def replays(self) -> Replays:
        """The replicates that were recomputed."""
        return Replays(self.study)

    @cached_property
    def published(self) -> Published:
        """The paper's own numbers."""
        return published_numbers(self.study)

    def style(self, method: str) -> Style:
        """Return a method's look."""
        return method_style(method, self._styles)

    @cached_property
    def _styles(self) -> dict[str, Style]:
        return read_styles()


def use_log_scales(axes: Axes, *, x: bool = False, y: bool = False) -> None:
    """Make axes logarithmic, with ticks in plain numbers."""
    for wanted, set_scale, axis in (
        (x, axes.set_xscale, axes.xaxis),
        (y, axes.set_yscale, axes.yaxis),
    ):
        if wanted:
            set_scale("log")
            axis.set_major_formatter(PLAIN_NUMBERS)
            axis.set_minor_formatter(FuncFormatter(partial(_between_decades, axis)))


def compress_above(axes: Axes, bend: float) -> None:
    """Make the y axis linear up to `bend` and logarithmic beyond, to keep small values apart."""
    axes.set_yscale("symlog", linthresh=bend, linscale=1.2)
    axes.yaxis.set_major_locator(
        FixedLocator([bend * k for k in (0, 0.25, 0.5, 0.75, 1, 2, 5, 10)])
    )
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(PLAIN_NUMBERS)
    axes.axhline(bend, color=GREY, linewidth=0.3, zorder=1)


def _between_decades(axis: Axis, value: float, _position: int) -> str:
    """Label 2 and 5 too where an axis spans few powers of ten, and every tick on a short one."""
    low, high = sorted(axis.get_view_interval())
    digits = "23456789" if high < 3 * low else "25" if high < 100 * low else ""
    return f"{value:g}" if f"{value:.0e}"[0] in digits else ""
