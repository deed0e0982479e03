"""Read one connectivity matrix from its own file."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.compute as pc

from simstudy.analysis._errors import (
    MOST_TESTS,
    InputError,
    dimensions,
    reading,
)
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.arrays import has_suffix, open_npy
from simstudy.analysis.readers.cells import Cells, TableFormat, grid_of
from simstudy.analysis.readers.grids import read_grids
from simstudy.analysis.readers.matlab import read_variable
from simstudy.analysis.readers.numbers import (
    EMPTY,
    MISSING,
    NUMBER,
    read_numbers,
)
from simstudy.analysis.readers.tables import Table, table_in
from simstudy.numerics.arrays import Floats


def read_matrix(
    path: Path, variable: str | None, form: TableFormat, journal: Journal
) -> tuple[np.ndarray, list[str] | None]:
    """Return a square matrix, and the names that its file gives the nodes."""
    names = None
    if has_suffix(path, (".npy",)):
        matrix = open_npy(path, 2 * MOST_TESTS)
    elif has_suffix(path, (".mat",)):
        matrix = read_variable(path, variable, 2)[0]
    elif has_suffix(path, (".pconn.nii",)):
        import nibabel

        with reading(path, "CIFTI"):
            image: Any = nibabel.load(path)
            matrix, names = np.asarray(image.dataobj), image.header.get_axis(0).name.tolist()
    else:
        matrix, names = _in_table(path, form, journal)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        cause = f"its shape is {dimensions(matrix.shape)}, but a square matrix is needed"
        raise InputError(path, cause)
    return matrix, names


def _in_table(path: Path, form: TableFormat, journal: Journal) -> tuple[Floats, list[str] | None]:
    grids = read_grids(path, form, journal, spaced=True)
    if len(grids) == 1 and (triangle := _bare_triangle(path, grids[0], form)) is not None:
        return triangle, None
    table = table_in(path, grids, form, journal, numbers_can_head=False)
    names = table.names if table.has_header else None
    if not names and _has_numbered_header(table):
        names, table = table.row_text(0), table.with_rows(np.arange(1, len(table)))
    columns = range(len(table.names))
    if table.is_text[0] or (len(columns) == len(table) + 1 and _counts_up(table.peek(0))):
        columns = columns[1:]
        names = table.text(0) if table.is_text[0] or not names else names[1:]
    return table.numbers(columns, finite=False), names


def _bare_triangle(path: Path, grid: Cells, form: TableFormat) -> Floats | None:
    """Read numbers without names whose other triangle is empty cells, or rows cut short."""
    if grid.width == 1:  # rows of differing lengths prove no separator
        cells = (cell.split() for cell in grid.cells.to_pylist())
        grid = grid_of(path, zip(grid.lines.tolist(), cells, strict=True))
    if not pc.any(pc.equal(grid.cells, "")).as_py():
        return None
    values, kinds = read_numbers(grid.cells, grid.width, form.decimal)
    filled = kinds != EMPTY
    if not filled.any() or not np.isin(kinds, (NUMBER, MISSING, EMPTY)).all():
        return None
    rows = np.flatnonzero(filled.any(axis=1))
    lengths = filled[rows].sum(axis=1)
    steps = np.arange(1, rows.size + 1)
    if rows.size < 2 or lengths.tolist() not in (steps.tolist(), steps[::-1].tolist()):
        return None
    # Either way the cells, in reading order, run along the rows of a triangle.
    is_lower = lengths[0] == 1
    size = rows.size
    matrix = np.full((size, size), np.nan)
    matrix[np.tril_indices(size) if is_lower else np.triu_indices(size)] = values[filled]
    if (grid.fields == size + 1).sum() == size + 1:  # the empty diagonal has its cells
        whole = np.full((size + 1, size + 1), np.nan)
        whole[np.s_[1:, :-1] if is_lower else np.s_[:-1, 1:]] = matrix
        return whole
    is_square = grid.row_word == "line" and (grid.fields == size).sum() == size
    if not is_square and np.unique(matrix.diagonal()).size > 1:
        cause = "a triangle that may or may not include the diagonal; save the whole square"
        raise InputError(path, cause)
    return matrix


def _has_numbered_header(table: Table) -> bool:
    """Tell numbered nodes from data, by an empty corner or by one row too many."""
    top = np.array([table.peek(j)[0] for j in range(len(table.names))])
    if np.isnan(top[0]):
        return _counts_up(top[1:]) and np.array_equal(top[1:], table.peek(0)[1:])
    return len(table) == top.size + 1 and _counts_up(top)


def _counts_up(values: Floats) -> bool:
    return bool((np.diff(values) > 0).all() and (values == values.round()).all())
