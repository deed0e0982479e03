"""Tell the formats of tables apart by their content, and read each into cells."""

import math
import warnings
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from simstudy.analysis._errors import (
    MOST_CELLS,
    InputError,
    check_size,
    reading,
)
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers import matlab
from simstudy.analysis.readers.arrays import open_npy
from simstudy.analysis.readers.cells import TEXT, Cells, TableFormat, grid_of
from simstudy.analysis.readers.decoding import decode, read_bytes
from simstudy.analysis.readers.delimited import delimited_rows
from simstudy.analysis.readers.preambles import table_text
from simstudy.analysis.readers.workbooks import as_text, sheets


def read_grids(path: Path, form: TableFormat, journal: Journal, spaced: bool) -> list[Cells]:
    """Return a file's grid, or one for each sheet. Spaces can separate cells if `spaced`."""
    data = read_bytes(path)
    if data.startswith(b"PAR1"):
        with reading(path, "Parquet"):
            return [_parquet(path, data)]
    if data.startswith(b"PK\x03\x04"):
        with reading(path, "an xlsx workbook"), warnings.catch_warnings(action="ignore"):
            return list(sheets(path, data, form.sheet))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(path, "an xls workbook, or one with a password; save it as xlsx or CSV")
    if data.startswith(b"\x93NUMPY"):
        return [_of_array(path, open_npy(path, MOST_CELLS), "")]
    if data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI"):
        return _of_matlab(path, form.sheet)
    text, has_header = table_text(path, decode(path, data, form.encoding, journal), journal)
    del data
    rows = delimited_rows(path, text, form.decimal, spaced)
    return [grid_of(path, rows, has_header=has_header or None)]


def _of_array(path: Path, array: np.ndarray, name: str) -> Cells:
    if array.ndim > 2:
        raise InputError(path, f"it has {array.ndim} axes, but a table is needed here")
    rows = _as_rows(array.reshape(-1, 1) if array.size == max(array.shape) else array)
    return grid_of(path, enumerate(rows, 1), "row", name, has_header=False)


def _as_rows(array: np.ndarray) -> list[list[str]]:
    values = array.astype(int) if array.dtype == bool else array
    return [[as_text(cell) for cell in row] for row in values.tolist()]


def _of_matlab(path: Path, wanted: str | None) -> list[Cells]:
    """Take each matrix as a sheet, and vectors of one length as the columns of another."""
    found = matlab.variables(path)
    found = {name: v for name, v in found.items() if len(v.shape) <= 2 and math.prod(v.shape) > 1}
    if not found:
        raise InputError(path, "no variable is a vector or a matrix; save one as a plain array")
    if wanted in found:
        found = {wanted: found[wanted]}
    grids = []
    vectors: dict[int, dict[str, np.ndarray]] = {}
    for name, variable in found.items():
        check_size(path, math.prod(variable.shape), MOST_CELLS, "cells")
        array = matlab.load(path, variable)
        if array.size == max(array.shape):
            vectors.setdefault(array.size, {})[name] = array.reshape(-1, 1)
        else:
            grids.append(_of_array(path, array, name))
    for columns in vectors.values():
        cells = zip(*map(_as_rows, columns.values()), strict=True)
        rows = [list(columns), *([cell for (cell,) in row] for row in cells)]
        grids.append(grid_of(path, enumerate(rows), "row", ", ".join(columns), has_header=True))
    return grids


def _parquet(path: Path, data: bytes) -> Cells:
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(data))
    rows = file.metadata.num_rows + 1
    check_size(path, rows * file.metadata.num_columns, MOST_CELLS, "cells")
    table = file.read(use_threads=False)
    # pandas stores its index last, and under this name if it has none.
    order = sorted(range(table.num_columns), key=lambda j: "__index_" not in table.field(j).name)
    pieces = []
    for j in order:
        name, column = table.field(j).name, table.column(j)
        if pa.types.is_nested(column.type):
            column = pa.array(map(str, column.to_pylist()), TEXT)
        pieces.append(pa.array(["" if "__index_" in name else name], TEXT))
        pieces += pa.chunked_array([column.cast(TEXT).fill_null("NA")]).chunks
    by_row = np.arange(rows * len(order)).reshape(len(order), rows).T.ravel()
    cells = pc.utf8_trim_whitespace(pa.concat_arrays(pieces).take(by_row))
    return Cells(
        cells, len(order), np.arange(rows), np.full(rows, len(order)), "row", has_header=True
    )
