"""A user's table: named columns whose cells are read as text or as numbers."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa

from simstudy.analysis._errors import InputError, count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.cells import Cells, TableFormat, read_grids
from simstudy.analysis.readers.headers import find_header, plain_name
from simstudy.analysis.readers.numbers import AMBIGUOUS, EMPTY, MISSING, TEXT, read_numbers
from simstudy.numerics.arrays import Bools, Floats, Ints

ROW_NAMES = "id"  # what a first column without a name is called
_SUMMARY_ROWS = ("total", "totals", "grandtotal", "sum", "mean", "average")


@dataclass(frozen=True)
class Table:
    """The `rows` and `columns` of a grid that hold data."""

    path: Path
    grid: Cells
    names: list[str]
    has_header: bool
    rows: Ints
    columns: Ints
    _values: Floats
    _kinds: np.ndarray

    def __len__(self) -> int:
        return self.rows.size

    @cached_property
    def plain_names(self) -> list[str]:
        """The column names without case, spaces or punctuation."""
        return [plain_name(name) for name in self.names]

    @cached_property
    def is_text(self) -> Bools:
        """Which columns hold words. Numbers with many cells such as '<0.1' are not among them."""
        kinds = self._kinds[np.ix_(self.rows, self.columns)]
        words, numbers = (kinds == TEXT).sum(axis=0), (kinds <= AMBIGUOUS).sum(axis=0)
        # The first column is likely to hold names, some of which may be numbers.
        return words > numbers * np.where(np.arange(words.size), 9, 1)

    def named(self, names: Collection[str]) -> list[int]:
        """Return the columns whose plain name is one of `names`."""
        return [j for j, name in enumerate(self.plain_names) if name in names]

    def matching(self, name: str) -> list[int]:
        """Return the columns called `name`, exactly or else loosely."""
        exact = [j for j, own in enumerate(self.names) if own == name]
        return exact or self.named({plain_name(name)} - {""})

    def column(self, name: str) -> int:
        """Return the one column called `name`."""
        found = self.matching(name)
        if len(found) > 1:
            raise self.error(f"{len(found)} columns are called {quote(name)}; rename all but one")
        if not found:
            raise self.error(f"no column {quote(name)}; {self.describe_columns()}")
        return found[0]

    def select(self, choices: Iterable[str]) -> list[int]:
        """Return the columns that names, patterns (``cca*``) and ranges (``a:b``) pick."""
        picked: list[int] = []
        for choice in choices:
            if self.matching(choice) and (choice in self.names or not set(choice) & set("*?:,")):
                picked.append(self.column(choice))
            elif "," in choice:
                picked += self.select(part.strip() for part in choice.split(","))
            elif ":" in choice:
                ends = sorted(self.column(end.strip()) for end in choice.split(":", 1))
                picked += range(ends[0], ends[1] + 1)
            else:
                pattern = choice.casefold()
                fits = [
                    j for j, own in enumerate(self.names) if fnmatchcase(own.casefold(), pattern)
                ]
                if not fits:
                    raise self.error(f"no column {quote(choice)}; {self.describe_columns()}")
                picked += fits
        return list(dict.fromkeys(picked))

    def describe_columns(self) -> str:
        """Say which columns there are, for a message."""
        if self.has_header:
            return f"the columns are {first_few(self.names, 12)}"
        return f"no header was found, so the columns are called 1 to {len(self.names)}"

    def cells(self, column: int) -> pa.Array:
        """Return a column as it was typed."""
        return self.grid.cells.take(self.rows * self.grid.width + self.columns[column])

    def text(self, column: int) -> list[str]:
        """Return a column as it was typed, in a list."""
        return self.cells(column).to_pylist()

    def row_text(self, row: int) -> list[str]:
        """Return a row as it was typed."""
        return self.grid.cells.take(self.rows[row] * self.grid.width + self.columns).to_pylist()

    def is_missing(self, column: int) -> Bools:
        """Tell which cells of a column are empty or spell NA."""
        return self._kinds[self.rows, self.columns[column]] >= MISSING

    def peek(self, column: int) -> Floats:
        """Return a column's numbers, with NaN for anything else."""
        return self._values[self.rows, self.columns[column]]

    def numbers(self, columns: Sequence[int], *, finite: bool = True) -> Floats:
        """Return columns that must hold numbers, with NaN where one is missing."""
        block = np.ix_(self.rows, self.columns[list(columns)])
        values, kinds = self._values[block], self._kinds[block]
        self.refuse(kinds == TEXT, columns, "is not a number; write NA for a missing value")
        self.refuse(
            kinds == AMBIGUOUS,
            columns,
            "depends on the decimal mark; give --decimal , or --decimal .",
        )
        if finite:
            self.refuse(np.isinf(values), columns, "is infinite")
        return values

    def refuse(self, bad: Bools, columns: Sequence[int], cause: str) -> None:
        """Raise an error about the first `bad` cell of these columns, if there is one."""
        if bad.any():
            row, j = divmod(int(np.argmax(bad)), len(columns))
            others = f" (one of {bad.sum():,} such cells)" if bad.sum() > 1 else ""
            value = quote(self.row_text(row)[columns[j]])
            raise self.error(f"{value} {cause}{others}", row, columns[j])

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """Say where a cell, a row or a column is in the file."""
        parts = [f"sheet {quote(self.grid.sheet)}"] if self.grid.sheet else []
        if row is not None:
            parts.append(f"{self.grid.row_word} {self.grid.lines[self.rows[row]]}")
        if column is not None:
            parts.append(f"column {quote(self.names[column])}")
        return ", ".join(parts)

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        """Return an error that names the file and the place."""
        return InputError(self.path, cause, self.place(row, column))

    def with_rows(self, rows: Ints | Bools) -> "Table":
        """Return the table with only these rows, in this order."""
        return replace(self, rows=self.rows[rows])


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
    names = {plain_name(name) for name in known if name and not name.isdecimal()} - {""}
    grids = read_grids(path, form, journal, spaced)
    found = (_table(path, grid, form, names, numbers_can_head) for grid in grids)
    tables = [table for table in found if table is not None]
    if not tables:
        raise InputError(path, "the file is empty")
    table = _choose_sheet(tables, names, journal)
    if not len(table):
        raise table.error("there is a header but no data")
    _check_rows(table)
    _note_skipped_rows(table, journal)
    return table


def _table(
    path: Path, grid: Cells, form: TableFormat, known: set[str], numbers_can_head: bool
) -> Table | None:
    if not grid.lines.size:
        return None
    values, kinds = read_numbers(grid.cells, grid.width, "." if grid.has_header else form.decimal)
    rows = np.flatnonzero((kinds != EMPTY).any(axis=1))
    if not rows.size:
        return None

    def text_of(row: int) -> list[str]:
        return grid.cells.slice(rows[row] * grid.width, grid.width).to_pylist()

    header: int | None = 0
    first = 1
    if not grid.has_header:
        top = rows[:1000]
        header, first = find_header(
            values[top], kinds[top], grid.lines[top], text_of, known, numbers_can_head
        )
    body = rows[first:]
    used = (kinds[body] != EMPTY).any(axis=0)
    if header is None:
        columns = np.flatnonzero(used)
        names = [str(j + 1) for j in range(columns.size)]
    else:
        names = text_of(header)
        fields = grid.fields[rows[header]]
        if body.size and (grid.fields[body] == fields + 1).all() and used[fields]:
            names = ["", *names[:-1]]  # R writes no name above its row names
        columns = np.flatnonzero(used | (np.array(names, dtype=object) != ""))
        names = [names[j] or (f"column {j + 1}" if j > columns[0] else ROW_NAMES) for j in columns]
        if names.count(ROW_NAMES) > 1 and names[0] == ROW_NAMES:
            names[0] = "row name"
    return Table(path, grid, names, header is not None, body, columns, values, kinds)


def _choose_sheet(tables: list[Table], known: set[str], journal: Journal) -> Table:
    if len(tables) == 1:
        return tables[0]
    numeric = [table for table in tables if len(table) > 1 and not table.is_text.all()]
    likely = [table for table in tables if len(table) > 1 and table.named(known)] or numeric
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
