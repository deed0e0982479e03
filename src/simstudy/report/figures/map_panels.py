"""Maps of one replicate's arrays."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, to_rgba
from matplotlib.patches import Patch, Rectangle

from simstudy.numerics.arrays import Bools
from simstudy.report.figures.canvas import Canvas
from simstudy.report.figures.facets import Cell
from simstudy.report.figures.replicate_view import ReplicateView
from simstudy.report.figures.style import BLUE, GREY, INK, VERMILION

_FINEST_VISIBLE = 300  # pixels along a panel's side, beyond which a lone one is lost
_INSET_RADIUS = 15


def draw_map(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw a 2D array: in colours if it holds numbers, as marked sites if it is true or false."""
    view, panel = ReplicateView(cell, canvas), cell.panel
    name = panel.show[0] if panel.show else None
    values = view.array(name or next(iter(panel.select)), axes=2)
    selected = view.selected(values.shape)
    if panel.background:
        beneath = view.like(panel.background, values.shape).astype(float)
        _show(axes, beneath, panel.image, cmap="gray" if panel.image else "Greys", alpha=0.35)
    if name is None:
        _mark(axes, {INK: selected}, panel.image)
    elif values.dtype != bool:
        _colour(axes, np.where(selected, values, np.nan), view, name)
    elif view.owner(name)[1] == "rejected":
        _mark_rejections(axes, values & selected, view)
    else:
        _mark(axes, {INK: values & selected}, panel.image)
    if panel.arrow:
        _point_at(axes, view.like(panel.arrow, values.shape) > 0, panel.image)
    if axes.child_axes:
        canvas.remarks["Insets magnify the boxed pixels."] = None
    axes.spines[:].set(visible=True, color=GREY)
    axes.locator_params(nbins=4, integer=True, steps=[1, 2, 5, 10])


def _point_at(axes: Axes, sites: Bools, is_image: bool) -> None:
    """Draw an arrow at the centre of some sites, from the side on which there is room."""
    if not sites.any():
        return
    centre = np.argwhere(sites).mean(axis=0) + 1
    x, y = centre[::-1] if is_image else centre
    across, up = axes.transLimits.transform((x, y))
    tail = (18 if across < 0.75 else -18, 14 if up < 0.75 else -14)
    look = {"arrowstyle": "-|>", "color": "#E69F00", "linewidth": 1.2, "shrinkB": 4}
    axes.annotate("", (x, y), xytext=tail, textcoords="offset points", arrowprops=look)


def _colour(axes: Axes, values: np.ndarray, view: ReplicateView, name: str) -> None:
    panel, field = view.cell.panel, view.owner(name)[1]
    norm = (LogNorm if panel.log else Normalize)(*(panel.limits or ()))
    colours = colormaps["gray" if panel.image else "viridis"]
    if panel.log:
        values = np.where(values > 0, values, np.nan)
    image = _show(
        axes, values, panel.image, cmap=colours.with_extremes(bad=(0, 0, 0, 0)), norm=norm
    )
    scale = view.canvas.colour_scales.setdefault((panel.limits or field, panel.log), [])
    scale.append((image, view.label(field)))


def _mark_rejections(axes: Axes, rejected: Bools, view: ReplicateView) -> None:
    layers = {VERMILION: rejected}
    if view.replicate.truth is not None:
        truth = view.like("truth", rejected.shape)
        layers = {BLUE: rejected & truth, VERMILION: rejected & ~truth}
        view.canvas.legend["True discovery"] = Patch(color=BLUE)
        view.canvas.legend["False discovery"] = Patch(color=VERMILION)
    _mark(axes, layers, view.cell.panel.image)
    box = {"facecolor": "white", "alpha": 0.85, "edgecolor": "none", "pad": 1.2}
    count = f"{rejected.sum():,} rejected"
    axes.text(0.03, 0.03, count, transform=axes.transAxes, fontsize=6.5, va="bottom", bbox=box)


def _mark(axes: Axes, layers: dict[str, Bools], is_image: bool) -> None:
    """Fill each layer's sites with its colour."""
    marked = np.logical_or.reduce(list(layers.values()))
    if max(marked.shape) <= _FINEST_VISIBLE or marked.mean() > 0.01:
        _show(axes, _painted(layers), is_image)
        return
    left, right, bottom, top = _extent(marked.shape, is_image)
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    for colour, sites in layers.items():
        first, second = np.argwhere(sites).T + 1
        x, y = (second, first) if is_image else (first, second)
        axes.plot(x, y, "s", color=colour, markersize=1.5, markeredgewidth=0)
    if marked.any():
        _magnify_cluster(axes, layers, np.argwhere(marked), is_image)


def _magnify_cluster(
    axes: Axes, layers: dict[str, Bools], marked: np.ndarray, is_image: bool
) -> None:
    """If most marks lie close together, show their pixels in an inset on the emptier side."""
    centre = np.median(marked, axis=0).astype(int)
    if (np.abs(marked - centre).max(axis=1) <= _INSET_RADIUS).mean() < 0.5:
        return
    window = tuple(slice(max(at - _INSET_RADIUS, 0), at + _INSET_RADIUS + 1) for at in centre)
    is_right = centre[int(is_image)] > np.mean(axes.get_xlim())
    inset = axes.inset_axes((0.03 if is_right else 0.55, 0.22, 0.42, 0.73), xticks=[], yticks=[])
    _show(inset, _painted({colour: sites[window] for colour, sites in layers.items()}), is_image)
    inset.spines[:].set(visible=True, color=GREY, linewidth=0.4)
    corner = (centre[::-1] if is_image else centre) - _INSET_RADIUS + 0.5
    side = 2 * _INSET_RADIUS + 1
    axes.add_patch(Rectangle(corner, side, side, fill=False, edgecolor=GREY, linewidth=0.4))


def _painted(layers: dict[str, Bools]) -> np.ndarray:
    return np.sum([sites[..., None] * to_rgba(colour) for colour, sites in layers.items()], axis=0)


def _show(axes: Axes, values: np.ndarray, is_image: bool, **look: Any) -> Any:
    return axes.imshow(
        values if is_image else values.swapaxes(0, 1),
        origin="upper" if is_image else "lower",
        extent=_extent(values.shape, is_image),
        interpolation="auto" if max(values.shape) > _FINEST_VISIBLE else "nearest",
        **look,
    )


def _extent(shape: tuple[int, ...], is_image: bool) -> tuple[float, float, float, float]:
    """Return the edges that centre the pixels on their 1-based coordinates."""
    first, second = shape[0] + 0.5, shape[1] + 0.5
    return (0.5, second, first, 0.5) if is_image else (0.5, first, 0.5, second)
