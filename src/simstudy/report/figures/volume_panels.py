"""The marked sites of a volume, seen from one direction."""

import numpy as np
from matplotlib.axes import Axes

from simstudy.engine.errors import UserError
from simstudy.numerics.arrays import Bools, Floats
from simstudy.report.figures.canvas import Canvas
from simstudy.report.figures.facets import Cell
from simstudy.report.figures.replicate_view import ReplicateView
from simstudy.report.figures.style import GREY, INK, VERMILION


def draw_volume(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw the sites where a 3D array is true, within a translucent `background`."""
    view, panel = ReplicateView(cell, canvas), cell.panel
    marked = view.array(panel.show[0], axes=3)
    if marked.dtype != bool:
        raise UserError(f"a volume shows an array that is true or false, not {panel.show[0]!r}")
    side = 90 / max(marked.shape)  # of a site, in points
    outline = np.ones_like(marked)
    if panel.background:
        outline = view.like(panel.background, marked.shape) > 0
    across, up = project(outline, *panel.view)
    axes.scatter(across, up, s=(2 * side) ** 2, color=GREY, alpha=0.012, lw=0, rasterized=True)
    across, up = project(marked, *panel.view)
    axes.scatter(across, up, s=side**2, marker="s", color=VERMILION, edgecolor=INK, lw=0.15)
    azimuth, elevation = panel.view
    axes.set(aspect="equal", xticks=[], yticks=[])
    axes.set_xlabel(
        f"{marked.sum():,} sites, from azimuth {azimuth:g}° and elevation {elevation:g}°"
    )
    axes.spines[:].set_visible(False)


def project(sites: Bools, azimuth: float, elevation: float) -> Floats:
    """Return the sites' positions across and up the page, the farthest first.

    At azimuth and elevation 0 the first axis runs to the right and the third upwards.
    """
    x, y, z = np.nonzero(sites)
    a, e = np.radians([azimuth, elevation])
    across, away = x * np.cos(a) + y * np.sin(a), y * np.cos(a) - x * np.sin(a)
    up, depth = z * np.cos(e) + away * np.sin(e), away * np.cos(e) - z * np.sin(e)
    return np.array([across, up])[:, np.argsort(-depth, kind="stable")]
