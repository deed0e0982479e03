"""NIfTI, .npy and .mat files. Each is checked from its header before any value is read."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from simstudy.analysis._errors import (
    MOST_HELD_VALUES,
    MOST_SITES,
    InputError,
    check_size,
    dimensions,
    first_few,
    quote,
    reading,
)
from simstudy.analysis._journal import Journal
from simstudy.numerics.arrays import Bools

NIFTI = (".nii", ".nii.gz")
IMAGES = (*NIFTI, ".npy")
AFFINE_TOLERANCE = 1e-3  # mm; headers store single precision


@dataclass(frozen=True, eq=False)
class Space:
    """The voxels that one subject's or one map's values lie on."""

    path: Path
    shape: tuple[int, ...]
    header: Any = None  # of a NIfTI file
    is_grid: bool = True
    adjacency: Any = None

    @property
    def affine(self) -> np.ndarray | None:
        """From voxel indices to millimetres, if the file says."""
        return None if self.header is None else self.header.get_best_affine()

    def check_same(self, other: "Space") -> None:
        """Refuse `other` unless its voxels are these."""
        if other.shape != self.shape:
            raise InputError(
                other.path,
                f"its shape is {dimensions(other.shape)}, but that of {self.path} is "
                f"{dimensions(self.shape)}",
            )
        if self.affine is not None and other.affine is not None:
            gap = np.abs(self.affine - other.affine).max()
            if gap > AFFINE_TOLERANCE:
                raise InputError(
                    other.path,
                    f"its affine differs from that of {self.path} by up to {gap:.3g}; resample "
                    "both to one space",
                )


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


def has_suffix(path: Path, suffixes: tuple[str, ...]) -> bool:
    """Tell whether a file's name ends in one of `suffixes`, in any letter case."""
    return path.name.lower().endswith(suffixes)


def files_in(folder: Path, suffixes: tuple[str, ...], journal: Journal) -> list[Path]:
    """Return a folder's visible files of these types in name order, less the run's other inputs."""
    others = {path.resolve() for path in journal.inputs}
    with reading(folder, "a folder"):
        files = [f for f in folder.iterdir() if has_suffix(f, suffixes) and f.name[0] != "."]
    files = sorted((f for f in files if f.resolve() not in others), key=lambda f: f.name)
    if not files:
        raise InputError(folder, f"holds no file that ends in {' or '.join(suffixes)}")
    journal.inputs += files
    return files


def read_map(path: Path, like: Space | None = None) -> tuple[Space, np.ndarray]:
    """Read one map, which must lie on the voxels of `like`."""
    space, read = _open_map(path)
    if like:
        like.check_same(space)
    return space, read()


def read_mask(path: Path, like: Space) -> Bools:
    """Read which voxels of `like` to test."""
    values = read_map(path, like)[1]
    mask = np.zeros(values.shape, dtype=bool)
    mask.flat[marked_voxels(values, lambda cause, place: InputError(path, cause, place))] = True
    if not mask.any():
        raise InputError(path, "the mask is empty")
    return mask


def marked_voxels(mask: np.ndarray, error: Callable[[str, str], InputError]) -> np.ndarray:
    """Return the flat positions at which a mask of 0 and 1, or of 0 and 255, is set."""
    stored = mask.ravel(order="F")  # as NIfTI keeps it, so nothing is copied
    found = np.flatnonzero(stored != 0)
    voxels = np.unravel_index(found, mask.shape, order="F")
    marks = stored[found]
    odd = ~(np.abs(marks - 1.0) < 1e-3)  # a scale factor in the header rounds
    if odd.any() and not (marks == 255).all():
        first = np.argmax(odd)
        raise error(
            f"not a binary mask: it holds {marks[first]:g} as well as 0 and 1; threshold it first",
            voxel(axis[first] for axis in voxels),
        )
    return np.ravel_multi_index(voxels, mask.shape)


def voxel(index: Iterator[int] | tuple) -> str:
    """Name a place in an array."""
    return f"voxel ({', '.join(map(str, index))})"


def open_stack(path: Path, journal: Journal) -> Stack:
    """Open a folder of images, a 4D NIfTI file, or a .npy file with subjects on its first axis."""
    if path.is_dir():
        files = files_in(path, IMAGES, journal)
        opened = [_open_map(file) for file in files]
        for space, _ in opened[1:]:
            opened[0][0].check_same(space)
        return Stack(path, opened[0][0], len(files), lambda i: opened[i][1](), files)
    if has_suffix(path, NIFTI):
        # An open file is unpacked once, not from its start for every subject.
        image = _open_nifti(path, keep_file_open=True)
        shape = tuple(map(int, image.shape))
        if len(shape) != 4:
            cause = f"its shape is {dimensions(shape)}; give a 4D file or a folder of images"
            raise InputError(path, cause)
        check_size(path, math.prod(shape[:3]), MOST_SITES, "voxels")
        space = Space(path, shape[:3], image.header)
        return Stack(path, space, shape[3], lambda i: _nifti_values(path, image, (..., i)))
    if not has_suffix(path, IMAGES):
        raise InputError(path, "a folder of images, a 4D NIfTI file or a .npy file is needed")
    array = open_npy(path, MOST_SITES * 100)
    if array.ndim < 2:
        raise InputError(path, "it has one axis; subjects along the first and sites along the rest")
    check_size(path, array[0].size, MOST_SITES, "sites")
    return Stack(path, Space(path, array.shape[1:]), len(array), lambda i: np.asarray(array[i]))


def open_npy(path: Path, most: int) -> np.ndarray:
    """Map a .npy file of real numbers into memory."""
    with reading(path, "a .npy array"), path.open("rb") as file:
        old = np.lib.format.read_magic(file) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = read(file)
        _check_real(path, dtype)
        check_size(path, math.prod(shape), most, "values")
        if not shape or 0 in shape:
            raise InputError(path, f"its shape is {shape}; an array with values is needed")
        return np.load(path, mmap_mode="r")


def read_mat(path: Path, variable: str | None) -> np.ndarray:
    """Read the named variable of a MATLAB file, or its only one with three axes."""
    from scipy.io import loadmat, matlab, whosmat

    with reading(path, "a MATLAB file"):
        if matlab.matfile_version(str(path))[0] == 2:
            raise InputError(path, "MATLAB's format 7.3 is not read; save it with '-v7'")
        shapes = {name: shape for name, shape, _ in whosmat(path)}
        listed = first_few(f"{name}: {dimensions(shape)}" for name, shape in shapes.items())
        if variable is None:
            stacks = [name for name, shape in shapes.items() if len(shape) == 3]
            if len(stacks) != 1:
                cause = f"{len(stacks)} variables have three axes; choose with --variable"
                raise InputError(path, f"{cause} from {listed}")
            variable = stacks[0]
        if variable not in shapes:
            raise InputError(path, f"no variable {quote(variable)}; it has {listed}")
        check_size(path, math.prod(shapes[variable]), MOST_HELD_VALUES, "values")
        array = np.asarray(loadmat(path, variable_names=[variable])[variable])
    _check_real(path, array.dtype)
    return array


def stated_statistic(space: Space) -> tuple[str | None, float | None]:
    """Return what a NIfTI header says its values are, and the degrees of freedom of a t map."""
    if space.header is None:
        return None, None
    intent, parameters, _ = space.header.get_intent()
    if spm := re.match(rb"SPM\{T_\[(\d+\.?\d*)\]\}", space.header["descrip"].item()):
        return "t test", float(spm[1])
    if intent == "t test":
        return intent, float(parameters[0]) if parameters[0] > 0 else None
    return (None if intent == "none" else intent), None


def _open_map(path: Path) -> tuple[Space, Callable[[], np.ndarray]]:
    if not has_suffix(path, IMAGES):
        raise InputError(path, f"a map is needed here, ending in {' or '.join(IMAGES)}")
    if not has_suffix(path, NIFTI):
        return Space(path, open_npy(path, MOST_SITES).shape), lambda: np.load(path)
    image = _open_nifti(path)
    shape = tuple(map(int, image.shape))
    check_size(path, math.prod(shape), MOST_SITES, "voxels")
    if math.prod(shape[3:]) != 1:
        raise InputError(path, f"its shape is {dimensions(shape)}, but one volume is needed")
    space = Space(path, shape[:3], image.header)
    return space, lambda: _nifti_values(path, image, ...).reshape(space.shape, order="F")


def _open_nifti(path: Path, **options: bool) -> Any:
    import nibabel

    with reading(path, "NIfTI"):
        image: Any = nibabel.load(path, **options)
        if not isinstance(image, nibabel.Nifti1Image):
            raise InputError(path, f"a {type(image).__name__} has no lattice; give a volume")
        _check_real(path, image.get_data_dtype())
        if min(image.shape) < 1 or not np.isfinite(image.affine).all():
            raise InputError(path, "the header's shape or affine is damaged")
    return image


def _nifti_values(path: Path, image: Any, part: Any) -> np.ndarray:
    with reading(path, "NIfTI"):
        return np.asarray(image.dataobj[part])


def _check_real(path: Path, dtype: np.dtype) -> None:
    if dtype.kind not in "biuf":
        raise InputError(path, f"it holds values of type {dtype}, but real numbers are needed")
