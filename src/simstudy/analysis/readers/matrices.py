"""Read stacks of connectivity matrices as subjects by links."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import (
    MOST_HELD_VALUES,
    MOST_TESTS,
    InputError,
    check_size,
    dimensions,
    quote,
)
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.arrays import files_in, has_suffix, open_npy
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.link_vectors import stack_of_links
from simstudy.analysis.readers.matlab import read_variable
from simstudy.analysis.readers.matrix_files import read_matrix
from simstudy.analysis.readers.numbers import (
    missing_codes,
    split_codes,
)
from simstudy.analysis.readers.spaces import Space, Stack
from simstudy.analysis.readers.tables import read_table
from simstudy.numerics.arrays import Floats, Ints

MATRIX_FILES = (
    (".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", ".xlsx", ".parquet", ".npy"),
    (".mat",),
    (".pconn.nii",),
)
NAME_COLUMNS = ("name", "names", "label", "labels", "node", "nodes", "region", "roi", "nodename")
ASYMMETRY = 1e-5  # of the largest entry; files hold rounded numbers


@dataclass(frozen=True, eq=False)
class Matrices:
    """A stack of square matrices, and the names that its files give the nodes."""

    stack: Stack
    nodes: list[str] | None = None


def open_matrices(
    path: Path, variable: str | None, triangle: str | None, form: TableFormat, journal: Journal
) -> Matrices:
    """Open a folder with a matrix in each file, an array of matrices, or one of links."""
    if has_suffix(path, (".npy",)) and (array := open_npy(path, 2 * MOST_HELD_VALUES)).ndim == 2:
        matrices = Matrices(stack_of_links(path, array, triangle, journal))
    elif triangle:
        raise InputError(path, "--triangle is for a .npy array of subjects by links")
    elif path.is_dir():
        matrices = _folder(path, variable, form, journal)
    else:
        matrices = _array(path, variable)
    nodes = matrices.stack.space.shape[0]
    links = nodes * (nodes - 1) // 2
    check_size(path, links, MOST_TESTS, "links")
    check_size(path, links * matrices.stack.size, MOST_HELD_VALUES, "values")
    stored, codes = matrices.stack, split_codes(missing_codes(form.missing))[0]

    def read(subject: int) -> np.ndarray:
        matrix = stored.read(subject)
        if (whole := _mirrored(matrix)) is not None:
            note = f"Matrices of {path.name} with one triangle filled were read as symmetric."
            if note not in journal.notes:
                journal.notes.append(note)
            matrix = whole
        return np.where(np.isin(matrix, codes), np.nan, matrix) if codes else matrix

    return replace(matrices, stack=replace(stored, read=read))


def _mirrored(matrix: np.ndarray) -> np.ndarray | None:
    """Return the symmetric matrix of which only one triangle is filled, or else None."""
    above = np.triu(np.ones(matrix.shape, dtype=bool), 1)
    upper, lower = matrix[above], matrix.T[above]
    upper_blank, lower_blank = (
        bool(np.isnan(side).all()) or not side.any() for side in (upper, lower)
    )
    if upper_blank and lower_blank:  # a network without links, beside a triangle of NaN
        upper_blank, lower_blank = np.isnan(upper).all(), np.isnan(lower).all()
    if upper_blank == lower_blank:
        return None
    return np.where(above if lower_blank else above.T, matrix, matrix.T)


def read_links(stack: Stack, kept: Ints, transform: str | None, journal: Journal) -> Floats:
    """Return each subject's links among the `kept` nodes, row by row above the diagonal."""
    first, second = (kept[side] for side in np.triu_indices(kept.size, 1))
    links = np.empty((stack.size, first.size))
    for subject in journal.track(range(stack.size), "Reading matrices", stack.size):
        matrix = stack.read(subject)
        upper, lower = matrix[first, second].astype(float), matrix[second, first].astype(float)
        for bad, cause in _faults(upper, lower, transform):
            if bad.any():
                k = np.argmax(bad)
                place = f"row {first[k] + 1}, column {second[k] + 1}"
                raise stack.error(subject, cause.format(upper[k], lower[k]), place)
        links[subject] = upper
    if transform:
        {"fisher": np.arctanh, "log1p": np.log1p}[transform](links, out=links)
    return links


def _faults(upper: Floats, lower: Floats, transform: str | None) -> list[tuple[np.ndarray, str]]:
    scale = np.abs(upper[np.isfinite(upper)]).max(initial=0)
    differs = ~np.isclose(upper, lower, rtol=0, atol=ASYMMETRY * scale, equal_nan=True)
    faults = [
        (np.isinf(upper), "{:g} is infinite"),
        (differs, "the matrix is not symmetric: {:g} here, but {:g} across the diagonal"),
    ]
    if transform == "fisher":
        faults.append((np.abs(upper) >= 1, "Fisher's z needs values between -1 and 1, not {:g}"))
    if transform == "log1p":
        faults.append((upper < 0, "log1p is for counts, not {:g}"))
    return faults


def read_node_names(path: Path, nodes: int, form: TableFormat, journal: Journal) -> list[str]:
    """Read one name for each node, from a list or from a table's column of names."""
    table = read_table(path, form, journal, NAME_COLUMNS, spaced=False)
    words = np.flatnonzero(table.is_text).tolist()
    column = ([j for j in table.named(NAME_COLUMNS) if j in words] or words or [0])[0]
    if len(table) != nodes:
        raise table.error(f"{len(table)} names, but the matrices have {nodes} nodes")
    for j, values in enumerate(table.peek_all().T):
        numbers_them = values.min() in (0, 1) and (np.diff(np.sort(values)) == 1).all()
        if j != column and numbers_them and (np.diff(values) < 0).any():
            raise table.error(
                "its numbers put the nodes in another order than the rows do; sort the rows by it "
                "or, if they are in the order of the matrices, delete it",
                column=j,
            )
    return table.text(column)


def _array(path: Path, variable: str | None) -> Matrices:
    if not has_suffix(path, (".npy", ".mat")):
        raise InputError(path, "a .npy file, a .mat file or a folder of matrices is needed")
    if has_suffix(path, (".mat",)):
        array, subjects_first = read_variable(path, variable, 3)
    else:
        array, subjects_first = open_npy(path, 2 * MOST_HELD_VALUES), False
    stacks = [array, np.moveaxis(array, -1, 0)] if array.ndim == 3 else []
    stacks = [stack for stack in stacks if stack.shape[1] == stack.shape[2]]
    if not stacks:
        raise InputError(
            path,
            f"its shape is {dimensions(array.shape)}, but square matrices are needed, with "
            "subjects along the first or the last of three axes",
        )
    if len(stacks) == 2 and not subjects_first:  # as many subjects as nodes, so symmetry tells
        stacks.sort(key=lambda stack: -sum(map(_is_undirected, stack)))
    stack = stacks[0]
    return Matrices(Stack(path, Space(path, stack.shape[1:]), len(stack), stack.__getitem__))


def _is_undirected(matrix: np.ndarray) -> bool:
    return np.allclose(matrix, matrix.T, equal_nan=True) or _mirrored(matrix) is not None


def _folder(folder: Path, variable: str | None, form: TableFormat, journal: Journal) -> Matrices:
    files = files_in(folder, MATRIX_FILES, journal)
    form = replace(form, missing=split_codes(missing_codes(form.missing))[1])  # 0 may name a node
    matrix, nodes = read_matrix(files[0], variable, form, journal)
    space = Space(files[0], matrix.shape)

    def read(subject: int) -> np.ndarray:
        matrix, names = read_matrix(files[subject], variable, form, Journal())
        space.check_same(Space(files[subject], matrix.shape))
        if nodes and names and names != nodes:
            own, expected = next((a, b) for a, b in zip(names, nodes, strict=True) if a != b)
            cause = f"it has node {quote(own)} where {files[0].name} has {quote(expected)}"
            raise InputError(files[subject], cause)
        return matrix

    return Matrices(Stack(folder, space, len(files), read, files), nodes)
