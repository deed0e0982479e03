"""Split a CSV, xlsx or Parquet file into cells of text, knowing nothing yet of headers."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from simstudy.analysis._errors import (
    MOST_CELLS,
    MOST_TABLE_BYTES,
    InputError,
    check_choice,
    check_size,
    first_few,
    quote,
    reading,
)
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.decoding import decode, read_bytes
from simstudy.numerics.arrays import Ints

SAMPLED_LINES = 200
CELLS_AT_ONCE = 200_000
TEXT = pa.large_string()

_ONE_DECIMAL_COMMA = re.compile(r"\s*([+-]?\d+),(\d+([eE][+-]?\d+)?)\s*")


@dataclass(frozen=True)
class TableFormat:
    """What a user can say about a file that does not say it itself."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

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
    has_header: bool = False  # known for certain


def read_grids(path: Path, form: TableFormat, journal: Journal, spaced: bool) -> list[Cells]:
    """Return a file's grid, or one for each sheet. Spaces can separate cells if `spaced`."""
    data = read_bytes(path)
    if data.startswith(b"PAR1"):
        with reading(path, "Parquet"):
            return [_parquet(path, data)]
    if data.startswith(b"PK\x03\x04"):
        with reading(path, "an xlsx workbook"), warnings.catch_warnings(action="ignore"):
            return list(_sheets(path, data, form.sheet))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(path, "an xls workbook, or one with a password; save it as xlsx or CSV")
    text = decode(path, data, form.encoding, journal)
    del data
    return [_grid(path, _rows(path, text, form.decimal, spaced))]


def _rows(path: Path, text: str, decimal: str | None, spaced: bool) -> Iterator[tuple[int, list]]:
    """Yield each row of delimited text with the line that it starts on."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared else _separator(path, text, decimal, spaced)
    lines: Iterable[str] = _lines(text)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    # Blanks after a closing quote are harmless, so they must not fail the strict reader.
    if separator != " " and '" ' in text:
        after_quote = re.compile(rf'(?<=[^"{re.escape(separator)}]") +(?={re.escape(separator)}|$)')
        lines = (after_quote.sub("", line) for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"a quotation mark is out of place or never closed ({error})"
        raise InputError(path, cause, f"line {line}") from None


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _separator(path: Path, text: str, decimal: str | None, spaced: bool) -> str:
    """Return the separator that gives the most lines the same number of cells."""
    filled = (line for line in _lines(text) if line.strip() and not line.startswith("# "))
    sample = re.sub(r'"[^"]*"', "q", "".join(islice(filled, SAMPLED_LINES))).split("\n")
    sample = [line for line in sample if line]
    best, most = "\0", 0  # no cell holds a NUL, so it leaves one column
    for separator in "\t;|, " if spaced else "\t;|,":
        if separator == " ":
            counts = [len(line.split()) - 1 for line in sample]
        else:
            counts = [line.count(separator) for line in sample]
        ending = counts[len(counts) // 2 :]
        if 2 * np.count_nonzero(ending) <= len(ending):
            continue
        usual, agreeing = Counter(filter(None, counts)).most_common(1)[0]
        if separator == " " and (most or 0 in ending):
            continue
        if separator == "," and usual == 1 and _is_one_column(path, sample, decimal):
            continue
        first = counts.index(usual)
        agreeing += usual > 1 and first > 0 and counts[first - 1] == usual - 1  # R's short header
        if agreeing > most:
            best, most = separator, agreeing
    return best


def _is_one_column(path: Path, sample: Sequence[str], decimal: str | None) -> bool:
    """Tell a column of numbers with decimal commas from two columns of whole numbers."""
    pairs = [_ONE_DECIMAL_COMMA.fullmatch(line) for line in sample if "," in line]
    parts = [(pair[1], pair[2]) for pair in pairs if pair]
    if len(parts) < len(pairs) or decimal:
        return len(parts) == len(pairs) and decimal == ","
    if len(parts) < len(sample):
        return True
    if set(parts) <= {("0", "1"), ("1", "0")}:  # a design matrix
        return False
    if len({whole for whole, _ in parts}) < len(parts):  # so these are no identifiers
        return True
    raise InputError(
        path,
        f"{quote(sample[0])} could be one number or two; give --decimal , or --decimal .",
        "line 1",
    )


def _grid(
    path: Path, rows: Iterable[tuple[int, list]], row_word: str = "line", sheet: str = ""
) -> Cells:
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
    return Cells(cells, width, np.array(lines, dtype=np.int64), fields, row_word, sheet)


def _sheets(path: Path, data: bytes, wanted: str | None) -> Iterator[Cells]:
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
        rows = _sheet_rows(typed[title].values, computed[title].values)
        yield _grid(path, rows, "row", title)


def _sheet_rows(typed: Iterable[tuple], computed: Iterator[tuple]) -> Iterator[tuple[int, list]]:
    """Yield rows of text. A formula gives its stored result, or else stays as it was typed."""
    consulted = 0
    for line, row in enumerate(typed, 1):
        if any(_is_formula(cell) for cell in row):
            results = next(islice(computed, line - consulted - 1, None))
            consulted = line
            row = tuple(a if b is None else b for a, b in zip(row, results, strict=True))
        yield line, [_as_text(cell) for cell in row]


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A stored 1.234 must not be mistaken for a typed number with a thousands point.
        return text + "0" if text[-4:-3] == "." and "e" not in text and abs(cell) >= 1 else text
    return "" if cell is None else unicodedata.normalize("NFC", str(cell))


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
