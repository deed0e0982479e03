"""Show which sites of an image or a volume are rejected."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import SubFigure

from simstudy.analysis._hypotheses import Lattice
from simstudy.analysis.output.findings import Findings
from simstudy.analysis.output.panels import GREYS, Panel, PanelPlan, evidence
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.smoothing import bounding_box
from simstudy.report.figures.style import BLUE, GREY


def _overlay(
    axes: Axes, grey: Floats, top: float, marked: Bools, colour: str, **options: Any
) -> None:
    """Draw an array whose first axis runs across, with the `marked` sites marked."""
    options |= {"origin": "lower", "interpolation": "nearest"}
    axes.imshow(grey.T, cmap=GREYS, vmin=0, vmax=top, **options)
    axes.imshow(np.where(marked, 1, np.nan).T, cmap=ListedColormap([colour]), **options)
    if max(marked.shape) > 200:  # a site is smaller than a pixel, so a lone one would vanish
        left, right, bottom, upper = axes.images[0].get_extent()
        across, up = np.nonzero(marked)
        x = left + (across + 0.5) * (right - left) / marked.shape[0]
        y = bottom + (up + 0.5) * (upper - bottom) / marked.shape[1]
        axes.plot(x, y, "s", ms=0.8, mew=0, color=colour, scalex=False, scaley=False)


class ImagePlan(PanelPlan):
    """A two-dimensional lattice."""

    caption = "Darker sites have smaller p-values; rejected ones are marked."
    height = 2.9

    def __init__(self, findings: Findings, lattice: Lattice) -> None:
        self.findings, self.lattice = findings, lattice
        self.grey = lattice.spread(evidence(findings), np.nan).squeeze()
        places: dict[str, Any] = dict(zip("ijklmn", lattice.indices, strict=False))
        places = findings.tests.coordinates or places
        long = [pair for pair, n in zip(places.items(), lattice.shape, strict=False) if n > 1]
        self.labels = [name for name, _ in long]
        self.extent = []
        for (_, values), n in zip(long, self.grey.shape, strict=True):
            if findings.tests.coordinates:
                half = np.ptp(values) / (n - 1) / 2
                self.extent += [values.min() - half, values.max() + half]
            else:
                self.extent += [-0.5, n - 0.5]

    def rejections(self, rejected: Bools, colour: str) -> Panel:
        """Return the panel of one method."""

        def panel(place: SubFigure) -> None:
            axes = place.subplots()
            marked = self.lattice.spread(rejected).squeeze()
            _overlay(axes, self.grey, 4, marked, colour, extent=self.extent, aspect="auto")
            axes.set_box_aspect(np.clip(marked.shape[1] / marked.shape[0], 0.3, 2))
            axes.set(xlabel=self.labels[0], ylabel=self.labels[1])

        return panel

    def further_panels(self) -> list[tuple[str, Panel]]:
        """Return the panels of what WABH leaves inconclusive."""
        if (inconclusive := self.findings.extra.get("inconclusive")) is None:
            return []
        title = f"wabh: {inconclusive.sum():,} inconclusive"
        return [(title, self.rejections(inconclusive, BLUE))]


class VolumePlan(PanelPlan):
    """Three projections, in which a ray is coloured if it meets a rejection."""

    columns, height = 2, 2.1

    def __init__(self, findings: Findings, lattice: Lattice) -> None:
        self.findings, self.lattice = findings, lattice
        self.box = bounding_box(lattice.mask)
        self.turn = np.array([[0, 1], [1, 1], [2, 1]])
        self.zooms = np.ones(3)
        self.labels = list(findings.tests.coordinates) or ["i", "j", "k"]
        if lattice.space and (affine := lattice.space.affine) is not None:
            from nibabel.orientations import io_orientation

            if np.isfinite(turn := io_orientation(affine)).all():
                self.turn, self.labels = turn.astype(int), ["left–right", "back–front", "down–up"]
                self.zooms[self.turn[:, 0]] = np.linalg.norm(affine[:3, :3], axis=0)
        prevalence = findings.tests.prevalence
        shade = evidence(findings) if prevalence is None else prevalence
        self.top = 8 if prevalence is None else prevalence.max()
        self.grey = self._volume(shade, np.nan)
        darker = "smaller p-values" if prevalence is None else "more lesions"
        self.caption = f"Seen through the volume along each axis. Darker grey means {darker}."

    def _volume(self, values: np.ndarray, fill: float = 0) -> np.ndarray:
        """Return the values in their box, with the axes in the order of the labels."""
        volume = self.lattice.spread(values, fill)[self.box]
        volume = np.flip(volume, tuple(np.flatnonzero(self.turn[:, 1] < 0)))
        return volume.transpose(np.argsort(self.turn[:, 0]))

    def _three_axes(self, place: SubFigure) -> list[tuple[Axes, int, float]]:
        """Return axes for the views along each axis, with their pixels' aspects."""
        planes = [(1, 2), (0, 2), (0, 1)]
        sizes = self.zooms * self.grey.shape
        views = []
        row = place.subplots(1, 3, width_ratios=[sizes[across] for across, _ in planes])
        for depth, (axes, (across, up)) in enumerate(zip(row, planes, strict=True)):
            axes.set(xticks=[], yticks=[], frame_on=False)
            axes.set_xlabel(self.labels[across], fontsize=7, color=GREY)
            axes.set_ylabel(self.labels[up], fontsize=7, color=GREY, labelpad=1)
            views.append((axes, depth, self.zooms[up] / self.zooms[across]))
        return views

    def rejections(self, rejected: Bools, colour: str) -> Panel:
        """Return the panel of one method."""

        def panel(place: SubFigure) -> None:
            marked = self._volume(rejected)
            for axes, depth, aspect in self._three_axes(place):
                grey = np.fmax.reduce(self.grey, axis=depth)
                _overlay(axes, grey, self.top, marked.max(axis=depth), colour, aspect=aspect)

        return panel

    def further_panels(self) -> list[tuple[str, Panel]]:
        """Return the panels of what WABH leaves inconclusive."""
        if (inconclusive := self.findings.extra.get("inconclusive")) is None:
            return []
        strongest = np.arange(inconclusive.size) == self.findings.tests.p.argmin()
        cut = np.argwhere(self._volume(strongest))[0]
        weights = self._volume(
            np.maximum(np.asarray(self.findings.results["wabh"].weights), 0.1), np.nan
        )

        def weight_panel(place: SubFigure) -> None:
            scale = LogNorm(0.1, max(2.0, np.nanmax(weights)))
            views = self._three_axes(place)
            for axes, depth, aspect in views:
                plane = weights.take(cut[depth], depth).T
                image = axes.imshow(plane, "viridis", scale, aspect=aspect, origin="lower")
            place.colorbar(image, ax=views[-1][0], extend="min", format="{x:g}", shrink=0.8)

        def inconclusive_panel(place: SubFigure) -> None:
            marked = self._volume(inconclusive)
            for axes, depth, aspect in self._three_axes(place):
                grey, plane = (volume.take(cut[depth], depth) for volume in (self.grey, marked))
                _overlay(axes, grey, self.top, plane, BLUE, aspect=aspect)

        return [
            ("wabh: weights, in slices through the least p", weight_panel),
            (f"wabh: {inconclusive.sum():,} inconclusive, in the same slices", inconclusive_panel),
        ]
