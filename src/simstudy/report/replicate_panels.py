"""Panels of one replicate's arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, to_rgba
from matplotlib.patches import Patch

from simstudy.engine.errors import UserError
from simstudy.engine.replicate import Replicate
from simstudy.numerics.arrays import Bools
from simstudy.report.canvas import Canvas, use_log_scales
from simstudy.report.facets import Cell
from simstudy.report.replays import NoResult, array_of, owner_of
from simstudy.report.style import BLUE, GREY, INK, PALE, VERMILION

_INPUT_COLOURS = (INK, "#999999", "#44AA99", "#CC6677")
_FINEST_VISIBLE = 300  # pixels along a panel's side, beyond which a lone one is lost


@dataclass(frozen=True)
class _View:
    """One panel's access to its replicate, through its `slice` and `select`."""

    cell: Cell
    canvas: Canvas

    @property
    def replicate(self) -> Replicate:
        return self.canvas.replays.replicate(self.cell.scenarios[0], self.cell.panel.replicate)

    def array(self, name: str, axes: int | None = None, method: str | None = None) -> np.ndarray:
        array = array_of(self.replicate, name, method or self.cell.method)
        if array.dtype.kind not in "biuf":
            raise UserError(f"{name!r} does not hold numbers")
        cut = self.cell.panel.slice
        if cut and len(cut) == array.ndim:
            if any(at and at > length for at, length in zip(cut, array.shape, strict=True)):
                raise UserError(f"the slice {cut} is outside {name!r}, of shape {array.shape}")
            array = array[tuple(at - 1 if at else slice(None) for at in cut)]
        if axes and array.ndim > axes:
            array = array.squeeze()
        if axes and array.ndim != axes:
            raise UserError(
                f"{name!r} has shape {array.shape}, but a {self.cell.panel.kind} needs {axes} "
                "axes; give a 'slice' with one entry for each"
            )
        return array

    def selected(self, shape: tuple[int, ...]) -> Bools:
        keep = np.ones(shape, dtype=bool)
        for name, wanted in self.cell.panel.select.items():
            values = self.like(name, shape)
            if isinstance(wanted, bool):
                keep &= values.astype(bool) == wanted
            else:
                low, high = wanted
                keep &= values >= (-np.inf if low is None else low)
                keep &= values <= (np.inf if high is None else high)
        return keep

    def like(self, name: str, shape: tuple[int, ...]) -> np.ndarray:
        array = self.array(name)
        if array.size != np.prod(shape):
            raise UserError(f"{name!r} has shape {array.shape}, but the panel's is {shape}")
        return array.reshape(shape)

    def positions(self, count: int) -> np.ndarray:
        name = self.cell.panel.x
        return self.like(name, (count,)) if name else np.arange(1, count + 1)

    def label(self, name: str) -> str:
        return self.canvas.labels.array(name)

    def owner(self, name: str) -> tuple[str | None, str]:
        return owner_of(self.canvas.study, name, self.cell.method)


def draw_profile(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw arrays along a line of sites."""
    view, names = _View(cell, canvas), cell.panel.show
    for number, name in enumerate(names):
        values = view.array(name, axes=1).astype(float)
        method = view.owner(name)[0]
        colour = canvas.style(method).colour if method else _INPUT_COLOURS[number % 4]
        steps = np.abs(np.diff(values))
        is_rough = len(values) > 500 and np.nanmean(steps) > 0.1 * np.nanstd(values)
        look: dict[str, Any] = {"marker": "o", "markersize": 2.5} if len(values) <= 100 else {}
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
    view, names = _View(cell, canvas), []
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
    view, panel = _View(cell, canvas), cell.panel
    values = view.array(panel.show[0]).astype(float)
    values = values[view.selected(values.shape) & np.isfinite(values)]
    axes.hist(values, panel.bins, panel.limits, color=BLUE, edgecolor="white", linewidth=0.4)
    axes.set(xlabel=view.label(panel.show[0]), ylabel="Count")


def draw_scatter(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw one array against another, coloured by a third."""
    view, panel = _View(cell, canvas), cell.panel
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


def draw_map(axes: Axes, cell: Cell, canvas: Canvas) -> None:
    """Draw a 2D array: in colours if it holds numbers, as marked sites if it is true or false."""
    view, panel = _View(cell, canvas), cell.panel
    name = panel.show[0] if panel.show else None
    values = view.array(name or next(iter(panel.select)), axes=2)
    selected = view.selected(values.shape)
    if panel.background:
        beneath = view.like(panel.background, values.shape).astype(float)
        _show(axes, beneath, panel.image, cmap="gray" if panel.image else "Greys", alpha=0.35)
    if name is None:
        _mark(axes, selected, INK, panel.image)
    elif values.dtype != bool:
        _colour(axes, np.where(selected, values, np.nan), view, name)
    elif view.owner(name)[1] == "rejected":
        _mark_rejections(axes, values & selected, view)
    else:
        _mark(axes, values & selected, INK, panel.image)
    axes.spines[:].set(visible=True, color=GREY)
    axes.locator_params(nbins=4, integer=True, steps=[1, 2, 5, 10])


def _colour(axes: Axes, values: np.ndarray, view: _View, name: str) -> None:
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


def _mark_rejections(axes: Axes, rejected: Bools, view: _View) -> None:
    is_image = view.cell.panel.image
    if view.replicate.truth is None:
        _mark(axes, rejected, VERMILION, is_image)
    else:
        truth = view.like("truth", rejected.shape)
        for name, sites, colour in (("True", truth, BLUE), ("False", ~truth, VERMILION)):
            _mark(axes, rejected & sites, colour, is_image)
            view.canvas.legend[f"{name} discovery"] = Patch(color=colour)
    box = {"facecolor": "white", "alpha": 0.85, "edgecolor": "none", "pad": 1.2}
    count = f"{rejected.sum():,} rejected"
    axes.text(0.03, 0.03, count, transform=axes.transAxes, fontsize=6.5, va="bottom", bbox=box)


def _mark(axes: Axes, sites: Bools, colour: str, is_image: bool) -> None:
    _show(axes, sites[..., None] * np.array(to_rgba(colour)), is_image)
    if max(sites.shape) > _FINEST_VISIBLE and sites.mean() < 0.01:
        first, second = np.argwhere(sites).T + 1
        x, y = (second, first) if is_image else (first, second)
        axes.plot(x, y, "s", color=colour, markersize=1.5, mew=0, scalex=False, scaley=False)


def _show(axes: Axes, values: np.ndarray, is_image: bool, **look: Any) -> Any:
    """Draw pixels centred on their 1-based coordinates."""
    picture = values if is_image else values.swapaxes(0, 1)
    height, width = picture.shape[:2]
    vertical = (height + 0.5, 0.5) if is_image else (0.5, height + 0.5)
    return axes.imshow(
        picture,
        origin="upper" if is_image else "lower",
        extent=(0.5, width + 0.5, *vertical),
        interpolation="auto" if max(height, width) > _FINEST_VISIBLE else "nearest",
        **look,
    )
