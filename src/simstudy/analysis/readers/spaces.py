"""Where an image's values lie, and what its header says they are."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
from scipy import sparse

from simstudy.analysis._errors import InputError, dimensions
from simstudy.numerics.arrays import Floats

AFFINE_TOLERANCE = 1e-3  # mm; headers store single precision

Turn = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Space:
    """The voxels, or the vertices of a surface, that one subject's or one map's values lie on."""

    path: Path
    shape: tuple[int, ...]
    header: Any = None  # what is needed to write a map like this one; None for a bare array
    _: KW_ONLY
    format: Literal["npy", "nifti", "mgh", "gifti", "cifti"] = "npy"
    affine: Floats | None = None  # from voxel indices to millimetres
    is_oriented: bool = False  # the file states its affine, so left and right are known
    is_grid: bool = True
    hemisphere: str | None = None  # "left" or "right", of a surface
    adjacency: sparse.csr_array | None = None  # of a surface whose mesh is known
    points: Floats | None = None  # each vertex's place on that mesh

    @property
    def site(self) -> str:
        """What one place is called."""
        return "voxel" if self.is_grid else "site"

    def check_same(self, other: "Space") -> None:
        """Refuse `other` unless its sites are these, in this order."""
        if other.shape != self.shape:
            raise InputError(
                other.path,
                f"its shape is {dimensions(other.shape)}, but that of {self.path} is "
                f"{dimensions(self.shape)}",
            )
        if self.hemisphere and other.hemisphere and self.hemisphere != other.hemisphere:
            raise InputError(
                other.path,
                f"it is of the {other.hemisphere} hemisphere, and {self.path} of the "
                f"{self.hemisphere}; analyse one hemisphere at a time",
            )
        if self.format == other.format == "cifti" and self.header != other.header:
            raise InputError(other.path, f"its vertices or parcels are not those of {self.path}")
        if self.affine is not None and other.affine is not None:
            gap = np.abs(self.affine - other.affine).max()
            if gap > AFFINE_TOLERANCE:
                raise InputError(
                    other.path,
                    f"its affine differs from that of {self.path} by up to {gap:.3g}; resample "
                    "both to one space",
                )

    def turn_from(self, other: "Space") -> Turn | None:
        """Return what puts the values of `other` in this order, or None if they are in it.

        The same voxels may be stored with their axes flipped or swapped. Others are refused.
        """
        from nibabel import orientations

        if self.is_oriented and other.is_oriented and len(self.shape) == len(other.shape) == 3:
            assert self.affine is not None and other.affine is not None
            turn = orientations.io_orientation(np.linalg.pinv(self.affine) @ other.affine)
            if np.isfinite(turn).all() and (turn != [[0, 1], [1, 1], [2, 1]]).any():
                affine = other.affine @ orientations.inv_ornt_aff(turn, other.shape)
                shape = tuple(other.shape[axis] for axis in np.argsort(turn[:, 0]))
                if shape == self.shape and np.abs(affine - self.affine).max() <= AFFINE_TOLERANCE:
                    return lambda values: orientations.apply_orientation(values, turn)
        self.check_same(other)
        return None


@dataclass(frozen=True)
class Statement:
    """What a header says of a volume: NIfTI's name for the statistic, and its parameters."""

    intent: str
    df: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Image:
    """One file's volumes, read one at a time. They are numbered with the fourth axis fastest."""

    space: Space
    axes: tuple[int, ...]  # the lengths, above 1, of the axes that count volumes
    read: Callable[[int], np.ndarray]
    labels: list[str] = field(default_factory=list)
    statements: dict[int, Statement] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Stack:
    """One array for each subject, read one at a time."""

    path: Path
    space: Space
    size: int
    read: Callable[[int], np.ndarray]
    files: list[Path] | None = None

    def error(self, subject: int, cause: str, place: str = "") -> InputError:
        """Return an error that names the subject's file, or its place in the stack."""
        if self.files:
            return InputError(self.files[subject], cause, place)
        return InputError(self.path, cause, f"subject {subject + 1}, {place}".rstrip(", "))


def voxel(index: Iterable[int]) -> str:
    """Name a place in an array."""
    return f"voxel ({', '.join(map(str, index))})"
