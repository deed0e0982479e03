"""The variables of a MATLAB file of any version, as arrays."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io, sparse

from simstudy.analysis._errors import (
    MOST_HELD_VALUES,
    InputError,
    check_size,
    dimensions,
    first_few,
    quote,
    reading,
)
from simstudy.analysis.readers.arrays import check_real

_NUMERIC = ("double", "single", "logical", "int", "uint", "sparse")  # how the classes' names begin
_FORM = "a MATLAB file"


@dataclass(frozen=True)
class Variable:
    """An array of numbers or words. A cell array of matrices has its cells on the first axis."""

    shape: tuple[int, ...]
    load: Callable[[], np.ndarray]
    is_cells: bool = False


def read_variable(path: Path, name: str | None, axes: int) -> tuple[np.ndarray, bool]:
    """Return the named variable, or the only one with so many axes, and if it was a cell array."""
    found = variables(path)
    listed = first_few((f"{own}: {dimensions(v.shape)}" for own, v in found.items()), 12)
    if name is None:
        fitting = [own for own, v in found.items() if len(v.shape) == axes and min(v.shape) > 1]
        if len(fitting) != 1:
            holding = "a stack of matrices" if axes == 3 else "a matrix"
            advice = "choose with --variable from" if fitting else "it has"
            cause = f"{len(fitting)} variables hold {holding}; {advice} {listed or 'no array'}"
            raise InputError(path, cause)
        name = fitting[0]
    if name not in found:
        cause = f"no variable {quote(name)} that is an array, or cells of one size; it has {listed}"
        raise InputError(path, cause)
    array = load(path, found[name])
    check_real(path, array.dtype)
    return array, found[name].is_cells


def load(path: Path, variable: Variable) -> np.ndarray:
    """Read a variable's values."""
    check_size(path, math.prod(variable.shape), MOST_HELD_VALUES, "values")
    with reading(path, _FORM):
        return variable.load()


def variables(path: Path) -> dict[str, Variable]:
    """List the arrays. A structure's field is called ``name.field``, and objects are left out."""
    with reading(path, _FORM), warnings.catch_warnings(action="ignore"):
        is_hdf5 = io.matlab.matfile_version(str(path))[0] == 2
        return dict(_version_73(path) if is_hdf5 else _version_5(path))


def _version_5(path: Path) -> Iterator[tuple[str, Variable]]:
    def value_of(name: str) -> Any:
        with warnings.catch_warnings(action="ignore"):
            return _dense(io.loadmat(path, variable_names=[name])[name])

    try:
        listed = io.whosmat(path)
    except TypeError:  # it cannot list a string, a table or another object
        for name, value in io.loadmat(path).items():
            if not name.startswith("__") and not isinstance(value, io.matlab.MatlabOpaque):
                yield from _unpacked(name, value)
        return
    for name, shape, kind in listed:
        if kind.startswith(_NUMERIC):
            yield name, Variable(shape, partial(value_of, name))
        elif kind in ("cell", "struct", "char"):
            yield from _unpacked(name, value_of(name))


def _dense(value: Any) -> Any:
    return value.toarray() if sparse.issparse(value) else value


def _unpacked(name: str, value: Any) -> Iterator[tuple[str, Variable]]:
    """Yield the arrays in a value that is already in memory."""
    value = _dense(value)
    if not isinstance(value, np.ndarray) or not value.size:
        return
    if value.dtype.names:
        for field in value.dtype.names:
            inner = value[field]
            yield from _unpacked(f"{name}.{field}", inner.item() if value.size == 1 else inner)
    elif value.dtype.kind != "O":
        yield name, Variable(value.shape, lambda: value)
    elif value.size == max(value.shape):  # the order of a grid of cells would be a guess
        cells = [np.asarray(_dense(cell)) for cell in value.ravel()]
        if all(cell.dtype.kind == "U" and cell.size <= 1 for cell in cells):
            cells = [np.array("".join(cell.ravel())) for cell in cells]
        if len({cell.shape for cell in cells}) == 1 and all(c.dtype.kind in "biufU" for c in cells):
            stack = np.stack([cell.squeeze() for cell in cells])
            yield name, Variable(stack.shape, lambda: stack, is_cells=True)


def _version_73(path: Path) -> Iterator[tuple[str, Variable]]:
    import h5py

    def value_of(name: str) -> np.ndarray:
        with h5py.File(path, "r") as file:
            return _hdf5_value(file[name])

    def walk(group: Any, prefix: str) -> Iterator[tuple[str, Variable]]:
        for name in group:
            if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
                continue
            node = group[name]
            kind = _class_of(node)
            if kind == "struct":
                yield from walk(node, f"{prefix}{name}.")
            elif kind.startswith(_NUMERIC) and isinstance(node, h5py.Dataset):
                yield prefix + name, Variable(node.shape[::-1], partial(value_of, node.name))
            else:
                yield from _unpacked(prefix + name, _hdf5_value(node))

    with h5py.File(path, "r") as file:
        yield from walk(file, "")


def _class_of(node: Any) -> str:
    kind = node.attrs.get("MATLAB_class", "")
    return kind.decode() if isinstance(kind, bytes) else str(kind)


def _hdf5_value(node: Any) -> Any:
    """Return what scipy would give for this value in an older file, or None for an object."""
    kind = _class_of(node)
    if "MATLAB_sparse" in node.attrs:
        starts = node["jc"][()]
        shape = (int(node.attrs["MATLAB_sparse"]), starts.size - 1)
        if "data" not in node:
            return np.zeros(shape)
        return sparse.csc_array((node["data"][()], node["ir"][()], starts), shape).toarray()
    if not hasattr(node, "dtype") or "MATLAB_object_decode" in node.attrs:
        return None
    if node.attrs.get("MATLAB_empty"):
        return np.empty(0, dtype=str if kind == "char" else float)
    values = node[()].T  # MATLAB stores columns first
    if kind == "char":
        return np.array(["".join(map(chr, row)) for row in np.atleast_2d(values)])
    if values.dtype.kind != "O":
        return values
    cells = np.empty(values.shape, dtype=object)
    for index, reference in np.ndenumerate(values):
        cells[index] = _hdf5_value(node.file[reference])
    return cells
