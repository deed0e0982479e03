"""The sheets of an xlsx workbook, with each formula's stored result."""

import io
import unicodedata
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from simstudy.analysis._errors import (
    MOST_TABLE_BYTES,
    InputError,
    check_size,
    first_few,
    quote,
)
from simstudy.analysis.readers.cells import Cells, grid_of


def sheets(path: Path, data: bytes, wanted: str | None) -> Iterator[Cells]:
    """Yield the `wanted` sheet, or else each one."""
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(path, "a zip or ods file; unpack it, or save it as xlsx or CSV")
        size = sum(member.file_size for member in archive.infolist())
    check_size(path, size, MOST_TABLE_BYTES, "bytes once unpacked")
    typed, computed = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (False, True)
    )
    titles = [sheet.title for sheet in typed.worksheets]
    # One option serves every file of a run, so a lone sheet is read whatever its name.
    if wanted is not None and len(titles) > 1:
        matching = [title for title in titles if title.casefold() == wanted.casefold()]
        if not matching:
            raise InputError(path, f"no sheet {quote(wanted)}; it has {first_few(titles)}")
        titles = matching
    for title in titles:
        typed[title].reset_dimensions()
        computed[title].reset_dimensions()
        results = None if _holds_placeholders(typed[title], computed[title]) else computed[title]
        grid = grid_of(path, _sheet_rows(typed[title], results), "row", title)
        yield replace(grid, is_hidden=len(titles) > 1 and typed[title].sheet_state != "visible")


def _holds_placeholders(typed: Any, computed: Any) -> bool:
    """Tell whether no formula was ever calculated: some libraries store 0 for each result."""
    if not getattr(typed.parent.calculation, "fullCalcOnLoad", False):
        return False
    zeros = 0
    for _, row, results in _rows_with_results(typed, computed):
        for cell, result in zip(row, results, strict=False):
            if _is_formula(cell):
                if result.value != 0:
                    return False
                zeros += 1
    return zeros > 0


def _rows_with_results(typed: Any, computed: Any) -> Iterator[tuple[int, tuple, tuple]]:
    """Yield each row as it was typed and, if it has a formula, its cells as they were stored."""
    stored = computed.iter_rows() if computed else None
    consulted = 0
    for line, row in enumerate(typed.values, 1):
        results = ()
        if stored and any(_is_formula(cell) for cell in row):
            results = next(islice(stored, line - consulted - 1, None))
            consulted = line
        yield line, row, results


def _sheet_rows(typed: Any, computed: Any) -> Iterator[tuple[int, list]]:
    """Yield rows of text. A formula gives its stored result, or else stays as it was typed."""
    for line, row, results in _rows_with_results(typed, computed):
        cells = list(row)
        for j, result in enumerate(results):
            # An empty string is stored as no value of the type 'str'.
            if result.value is not None or result.data_type in ("str", "s"):
                cells[j] = result.value
        yield line, [as_text(cell) for cell in cells]


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")


def as_text(cell: object) -> str:
    """Spell a stored value so that it reads back the same."""
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A stored 1.234 must not be mistaken for a typed number with a thousands point.
        return text + "0" if text[-4:-3] == "." and "e" not in text and abs(cell) >= 1 else text
    return "" if cell is None else unicodedata.normalize("NFC", str(cell))
