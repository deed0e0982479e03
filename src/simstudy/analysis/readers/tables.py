"""Find the table in a file: its sheet, its header and its rows."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError, count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.cells import Cells, TableFormat
from simstudy.analysis.readers.grids import read_grids
from simstudy.analysis.readers.headers import find_header, plain_name
from simstudy.analysis.readers.numbers import EMPTY, missing_codes, read_numbers
from simstudy.analysis.readers.table import Table

ROW_NAMES = "id"  # what a first column without a name is called
_SUMMARY_ROWS = ("total", "totals", "grandtotal", "sum", "mean", "average")


def read_table(
    path: Path,
    form: TableFormat,
    journal: Journal,
    known: Iterable[str | None] = (),
    *,
    spaced: bool = True,
    numbers_can_head: bool = True,
) -> Table:
    """Read a table in any supported form. A row that holds a `known` name is its header.

    Spaces can separate its cells if `spaced`, and a row such as 1, 2, 3 can be its header if
    `numbers_can_head`.
    """
    grids = read_grids(path, form, journal, spaced)
    return table_in(path, grids, form, journal, known, numbers_can_head=numbers_can_head)


def table_in(
    path: Path,
    grids: list[Cells],
    form: TableFormat,
    journal: Journal,
    known: Iterable[str | None] = (),
    *,
    numbers_can_head: bool = True,
) -> Table:
    """Find the table among the cells of a file's sheets, as :func:`read_table` does."""
    names = {plain_name(name) for name in known if name and not name.isdecimal()} - {""}
    found = (_table(path, grid, form, names, numbers_can_head) for grid in grids)
    tables = [table for table in found if table is not None]
    if not tables:
        raise InputError(path, "the file is empty")
    table = _choose_sheet(tables, names, journal)
    if not len(table):
        raise table.error("there is a header but no data")
    _check_rows(table)
    _note_skipped_rows(table, journal)
    return table.with_missing(missing_codes(form.missing))


def _table(
    path: Path, grid: Cells, form: TableFormat, known: set[str], numbers_can_head: bool
) -> Table | None:
    if not grid.lines.size:
        return None
    is_stored = grid.has_header is not None and grid.row_word != "line"  # so nobody typed it
    values, kinds = read_numbers(grid.cells, grid.width, "." if is_stored else form.decimal)
    rows = np.flatnonzero((kinds != EMPTY).any(axis=1))
    if not rows.size:
        return None

    def text_of(row: int) -> list[str]:
        return grid.cells.slice(rows[row] * grid.width, grid.width).to_pylist()

    header, first = (0, 1) if grid.has_header else (None, 0)
    if grid.has_header is None:
        top = rows[:1000]
        header, first = find_header(
            values[top], kinds[top], grid.lines[top], text_of, known, numbers_can_head
        )
    body = rows[first:]
    used = (kinds[body] != EMPTY).any(axis=0)
    unnamed = False
    if header is None:
        columns = np.flatnonzero(used)
        names = [str(j + 1) for j in range(columns.size)]
    else:
        names = text_of(header)
        fields = grid.fields[rows[header]]
        if body.size and (grid.fields[body] == fields + 1).all() and used[fields]:
            names = ["", *names[:-1]]  # R writes no name above its row names
        columns = np.flatnonzero(used | (np.array(names, dtype=object) != ""))
        unnamed = not names[columns[0]]
        names = [names[j] or (f"column {j + 1}" if j > columns[0] else ROW_NAMES) for j in columns]
        if names.count(ROW_NAMES) > 1 and names[0] == ROW_NAMES:
            names[0] = "row name"
    return Table(path, grid, names, header is not None, body, columns, values, kinds, unnamed)


def _choose_sheet(tables: list[Table], known: set[str], journal: Journal) -> Table:
    if len(tables) == 1:
        return tables[0]
    numeric = [table for table in tables if len(table) > 1 and not table.is_text.all()]
    named = [table for table in tables if len(table) > 1 and table.named(known)]
    visible = [table for table in named if not table.grid.is_hidden]
    likely = visible or [table for table in numeric if not table.grid.is_hidden]
    if hidden := [table.grid.sheet for table in named or numeric if table.grid.is_hidden]:
        if not likely:
            cause = f"only hidden sheets hold a table: {first_few(hidden)}; name one with --sheet"
            raise InputError(tables[0].path, cause)
        journal.warnings.append(
            f"Hidden sheets of {tables[0].path.name} were not read: {first_few(hidden)}. To read "
            "one, name it with --sheet."
        )
    if len(likely) != 1:
        sheets = first_few(table.grid.sheet for table in likely or tables)
        raise InputError(tables[0].path, f"the sheets {sheets} could each be meant; give --sheet")
    journal.notes.append(f"Read {likely[0].place()} of {likely[0].path.name}.")
    return likely[0]


def _check_rows(table: Table) -> None:
    """Refuse rows whose cells may have shifted or been cut off, and a row of totals."""
    fields = table.grid.fields[table.rows]
    usual = int(np.bincount(fields).argmax())
    if table.has_header:
        header = np.flatnonzero((table._kinds[: table.rows[0]] != EMPTY).any(axis=1))[-1]
        named = int(table.grid.fields[header])
        usual = usual if (fields == named + 1).all() else named
    spills = (table._kinds[table.rows, usual:] != EMPTY).any(axis=1)
    wrong = spills | (fields <= table.columns[table.columns < usual].max(initial=0))
    if wrong.any():
        row = int(np.argmax(wrong))
        start = quote(next(filter(None, table.row_text(row))))
        cause = f"{count(fields[row], 'field')} where {usual} are expected; the row starts {start}"
        raise table.error(cause, row)
    last = table.row_text(len(table) - 1)
    for j, cell in enumerate(last[:3]):
        if plain_name(cell) in _SUMMARY_ROWS and table.text(j).count(cell) == 1:
            cause = f"{quote(cell)} looks like a summary of the rows above; delete or rename it"
            raise table.error(cause, len(table) - 1, j)


def _note_skipped_rows(table: Table, journal: Journal) -> None:
    filled_above = int((table._kinds[: table.rows[0]] != EMPTY).any(axis=1).sum())
    if titles := filled_above - table.has_header:
        journal.notes.append(
            f"Skipped {count(titles, 'row')} above the table in {table.path.name}."
        )
    if gaps := int(table.rows[-1] - table.rows[0] + 1 - len(table)):
        # In a single column an empty row may be a missing value.
        told = journal.warnings if len(table.names) == 1 else journal.notes
        told.append(f"Skipped {count(gaps, 'empty row')} in {table.path.name}.")
