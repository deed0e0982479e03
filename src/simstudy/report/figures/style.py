"""How figures look: one style for the page, and one for each method."""

import zlib
from contextlib import AbstractContextManager
from typing import Annotated, Any, Literal

from pydantic import Field

from simstudy.engine.config.schema import Strict
from simstudy.engine.config.yaml_files import read_yaml
from simstudy.engine.errors import validate
from simstudy.engine.files import CONFIG, find_config

Line = Literal["solid", "dashed", "dashdot", "dotted"]

INK, GREY, PALE = "#222222", "#666666", "#E6E6E6"
BLUE, VERMILION = "#0072B2", "#D55E00"

# Colours and markers that the built-in methods leave free.
_SPARE_COLOURS = ("#6699CC", "#999933", "#AA4499", "#117733", "#44AA99", "#CC6677", "#663300")
_SPARE_MARKERS = ("x", "+", "1", "2", "8")
_SPARE_LINES: tuple[Line, ...] = ("solid", "dashed", "dashdot")

_JOURNAL: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.labelsize": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "grid.color": "#EBEBEB",
    "grid.linewidth": 0.5,
    "axes.axisbelow": True,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.6,
    "lines.markeredgewidth": 0.8,
    "figure.dpi": 200,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.parse_math": False,  # a "$" in a label is a dollar sign
}


class Style(Strict):
    """A method's look."""

    colour: Annotated[str, Field(pattern=r"^#[0-9A-Fa-f]{6}$")]
    marker: Annotated[str, Field(pattern=r"^[.ov^<>12348spP*hH+xXDd]$")] = "o"
    line: Line = "solid"
    hollow: bool = False

    def as_line(self) -> dict[str, Any]:
        """Return matplotlib's keywords for a line with markers."""
        return {
            "color": self.colour,
            "linestyle": self.line,
            "marker": self.marker,
            "markerfacecolor": "white" if self.hollow else self.colour,
            "markersize": 3.6 if self.marker in "osD" else 5.5 if self.marker == "*" else 4.2,
        }


def read_styles() -> dict[str, Style]:
    """Return the built-in styles, with those of the working folder laid over them."""
    styles = {}
    for path in dict.fromkeys([CONFIG / "styles.yaml", find_config("styles.yaml")]):
        for name, raw in read_yaml(path).items():
            styles[name] = validate(Style, raw, path, str(name))
    return styles


def method_style(name: str, styles: dict[str, Style] | None = None) -> Style:
    """Return a method's style. One that has none gets the same spare style in every run."""
    styles = read_styles() if styles is None else styles
    code = zlib.crc32(name.encode())  # the three lengths are coprime, so every mix occurs
    return styles.get(name) or Style(
        colour=_SPARE_COLOURS[code % 7],
        marker=_SPARE_MARKERS[code % 5],
        line=_SPARE_LINES[code % 3],
    )


def journal_style() -> AbstractContextManager[None]:
    """Return a context in which matplotlib draws in the project's style, whatever the user's."""
    import matplotlib.style

    return matplotlib.style.context(["default", _JOURNAL])
