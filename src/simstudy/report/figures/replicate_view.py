"""A panel's access to its replicate."""

from dataclasses import dataclass

import numpy as np

from simstudy.engine.errors import UserError
from simstudy.engine.run.replicate import Replicate
from simstudy.numerics.arrays import Bools
from simstudy.report.figures.canvas import Canvas
from simstudy.report.figures.facets import Cell
from simstudy.report.replays import array_of, owner_of


@dataclass(frozen=True)
class ReplicateView:
    """One panel's access to its replicate, through its `slice` and `select`."""

    cell: Cell
    canvas: Canvas

    @property
    def replicate(self) -> Replicate:
        """The data that the panel shows."""
        return self.canvas.replays.replicate(self.cell.scenarios[0], self.cell.panel.replicate)

    def array(self, name: str, axes: int | None = None, method: str | None = None) -> np.ndarray:
        """Return an array, sliced, and checked to have so many `axes`."""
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
        """Return the sites that `select` keeps."""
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
        """Return an array that goes with one of this shape."""
        array = self.array(name)
        if array.size != np.prod(shape):
            raise UserError(f"{name!r} has shape {array.shape}, but the panel's is {shape}")
        return array.reshape(shape)

    def positions(self, count: int) -> np.ndarray:
        """Return where the sites of a line are."""
        name = self.cell.panel.x
        return self.like(name, (count,)) if name else np.arange(1, count + 1)

    def label(self, name: str) -> str:
        """Return an array's label."""
        return self.canvas.labels.array(name)

    def owner(self, name: str) -> tuple[str | None, str]:
        """Return an array's method and field."""
        return owner_of(self.canvas.study, name, self.cell.method)
