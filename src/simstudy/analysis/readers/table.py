"""A user's table: named columns whose cells are read as text or as numbers."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from simstudy.analysis._errors import InputError, first_few, quote
from simstudy.analysis.readers.cells import Cells
from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.readers.numbers import (
    AMBIGUOUS,
    MISSING,
    TEXT,
    split_codes,
)
from simstudy.numerics.arrays import Bools, Floats, Ints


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
    first_is_unnamed: bool = False  # as R and pandas write row names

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

    def peek_all(self) -> Floats:
        """Return every cell's number, with NaN for anything else."""
        return self._values[np.ix_(self.rows, self.columns)]

    def has_only_words(self, columns: Sequence[int]) -> Bools:
        """Tell which rows hold words, and no number, in these columns."""
        kinds = self._kinds[np.ix_(self.rows, self.columns[list(columns)])]
        return (kinds == TEXT).any(axis=1) & ~(kinds <= AMBIGUOUS).any(axis=1)

    def numbers(self, columns: Sequence[int], *, finite: bool = True) -> Floats:
        """Return columns that must hold numbers, with NaN where one is missing."""
        block = np.ix_(self.rows, self.columns[list(columns)])
        values, kinds = self._values[block], self._kinds[block]
        if (words := kinds == TEXT).any():
            row, j = divmod(int(np.argmax(words)), len(columns))
            self.refuse(words, columns, _why_no_number(self.row_text(row)[columns[j]]))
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

    def with_missing(self, codes: list[str], columns: Sequence[int] | None = None) -> "Table":
        """Return the table with these codes read as missing, in `columns` or else everywhere."""
        if not codes:
            return self
        numbers, words = split_codes(codes)
        coded = np.isin(self._values, numbers)
        if words:
            spelled = pc.is_in(pc.utf8_lower(self.grid.cells), pa.array(words, pa.large_string()))
            coded |= spelled.to_numpy(zero_copy_only=False).reshape(coded.shape)
        if columns is not None:
            coded[:, np.setdiff1d(np.arange(self.grid.width), self.columns[list(columns)])] = False
        values, kinds = np.where(coded, np.nan, self._values), np.where(coded, MISSING, self._kinds)
        return replace(self, _values=values, _kinds=kinds)


def _why_no_number(cell: str) -> str:
    if cell.startswith("="):
        return "is a formula with no stored result; open the workbook in a spreadsheet and save it"
    if cell.startswith(("<", ">", "≤", "≥")):
        return "is not a number but a bound; give the value itself"
    return "is not a number; if it marks a missing value, name it with --missing"
