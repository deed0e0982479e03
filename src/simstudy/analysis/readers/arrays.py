"""Arrays of numbers in .npy files, and the files of a folder."""

import math
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError, check_size, first_few, reading
from simstudy.analysis._journal import Journal


def has_suffix(path: Path, suffixes: tuple[str, ...]) -> bool:
    """Tell whether a file's name ends in one of `suffixes`, in any letter case."""
    return path.name.lower().endswith(suffixes)


def files_in(folder: Path, families: tuple[tuple[str, ...], ...], journal: Journal) -> list[Path]:
    """Return a folder's visible files in name order, less the run's other inputs.

    Of the `families` of endings only the first that occurs is read, since a folder may hold the
    same subjects in two formats.
    """
    others = {path.resolve() for path in journal.inputs}
    with reading(folder, "a folder"):
        visible = [f for f in folder.iterdir() if f.name[0] != "." and f.resolve() not in others]
    visible.sort(key=lambda f: f.name)
    found = [[f for f in visible if has_suffix(f, family)] for family in families]
    found = [files for files in found if files]
    if not found:
        endings = ", ".join(ending for family in families for ending in family)
        raise InputError(folder, f"holds no file that ends in {endings}")
    left = [f.name for files in found[1:] for f in files]
    journal.leave_out(len(left), "file", f"of another format in {folder.name}", first_few(left))
    journal.inputs += found[0]
    return found[0]


def open_npy(path: Path, most: int) -> np.ndarray:
    """Map a .npy file of real numbers into memory."""
    with reading(path, "a .npy array"), path.open("rb") as file:
        old = np.lib.format.read_magic(file) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = read(file)
        check_real(path, dtype)
        check_size(path, math.prod(shape), most, "values")
        if not shape or 0 in shape:
            raise InputError(path, f"its shape is {shape}; an array with values is needed")
        return np.load(path, mmap_mode="r")


def check_real(path: Path, dtype: np.dtype) -> None:
    """Refuse values that are not real numbers."""
    if dtype.kind not in "biuf":
        raise InputError(path, f"it holds values of type {dtype}, but real numbers are needed")
