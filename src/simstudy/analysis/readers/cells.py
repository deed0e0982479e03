"""A table as cells of text, before anything is known of its header."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from simstudy.analysis._errors import (
    MOST_CELLS,
    check_choice,
    check_size,
)
from simstudy.numerics.arrays import Ints

CELLS_AT_ONCE = 200_000
TEXT = pa.large_string()


@dataclass(frozen=True)
class TableFormat:
    """What a user can say about a file that does not say it itself."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    missing: Any = ()  # a code for a missing value, or several

    def __post_init__(self) -> None:
        check_choice("--decimal", self.decimal, (".", ","))


@dataclass(frozen=True)
class Cells:
    """Trimmed cells, row after row, each row padded to `width`."""

    cells: pa.Array
    width: int
    lines: Ints  # where each row is in the file
    fields: Ints  # how many cells each row had
    row_word: str = "line"
    sheet: str = ""
    has_header: bool | None = None  # None unless the format settles it
    is_hidden: bool = False


def grid_of(
    path: Path,
    rows: Iterable[tuple[int, list]],
    row_word: str = "line",
    sheet: str = "",
    *,
    has_header: bool | None = None,
) -> Cells:
    """Gather rows of text, each with its line in the file."""
    pieces, pending, lines, counts, total = [], [], [], [], 0
    for line, row in rows:
        lines.append(line)
        counts.append(len(row))
        pending += row
        if len(pending) > CELLS_AT_ONCE:
            total += len(pending)
            check_size(path, total, MOST_CELLS, "cells or more")
            pieces.append(pa.array(pending, TEXT))
            pending = []
    cells = pc.utf8_trim_whitespace(pa.concat_arrays([*pieces, pa.array([*pending, ""], TEXT)]))
    fields = np.array(counts, dtype=np.int64)
    width = int(fields.max(initial=1))
    check_size(path, fields.size * width, MOST_CELLS, "cells")
    if (fields == width).all():
        cells = cells[:-1]
    else:
        source = np.full((fields.size, width), len(cells) - 1)
        source[np.arange(width) < fields[:, None]] = np.arange(len(cells) - 1)
        cells = cells.take(source.ravel())
    if row_word != "line":  # a sheet does not store the empty cells that end a row
        fields[:] = width
    return Cells(cells, width, np.array(lines, dtype=np.int64), fields, row_word, sheet, has_header)
