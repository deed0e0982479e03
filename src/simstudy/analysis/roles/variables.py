"""What is known of each subject, whether from the labels or from beside the measurements."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError, first_few, quote
from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.readers.table import Table
from simstudy.numerics.arrays import Bools, Floats, Ints

_EMPTY = ("", "na", "nan")


@dataclass(frozen=True, eq=False)
class Variable:
    """One value for each subject, as it was typed and, if it is one, as a number."""

    name: str
    text: np.ndarray
    numbers: Floats
    missing: Bools
    path: Path
    place: str

    @classmethod
    def of_column(cls, table: Table, column: int) -> "Variable":
        """Read a column of a table whose rows are the subjects."""
        text = np.array(table.text(column))
        place = table.place(column=column)
        return cls(
            table.names[column],
            text,
            table.peek(column),
            table.is_missing(column),
            table.path,
            place,
        )

    @classmethod
    def of_row(cls, table: Table, row: int, name: str, columns: Sequence[int]) -> "Variable":
        """Read a row of a table whose `columns` are the subjects."""
        single = table.with_rows(np.array([row]))
        missing = np.array([single.is_missing(j)[0] for j in columns])
        text = np.array(single.row_text(0))[list(columns)]
        numbers = single.peek_all()[0, list(columns)]
        return cls(name, text, numbers, missing, table.path, table.place(row))

    @classmethod
    def of_words(cls, name: str, words: Sequence[str], path: Path, place: str) -> "Variable":
        """Read a header, or any other list of words."""
        numbers = np.array([_number(word) for word in words])
        missing = np.array([plain_name(word) in _EMPTY for word in words])
        return cls(name, np.array(words), numbers, missing, path, place)

    @property
    def labels(self) -> np.ndarray:
        """The values as words, with one spelling for 1 and 1.0."""
        pairs = zip(self.text.tolist(), self.numbers, strict=True)
        return np.array(
            [word if np.isnan(x) or abs(x) > 1e14 else f"{x:.15g}" for word, x in pairs]
        )

    def as_factor(self, levels: Sequence[str] = ()) -> "Variable":
        """Return it with 'None', and any of these `levels`, as a level and not as missing."""
        named = [plain_name(word) == "none" or word in levels for word in self.text]
        return replace(self, missing=self.missing & ~np.array(named))

    def without(self, codes: Sequence[float]) -> "Variable":
        """Return it with these numbers as missing."""
        coded = np.isin(self.numbers, codes)
        numbers = np.where(coded, np.nan, self.numbers)
        return replace(self, numbers=numbers, missing=self.missing | coded)

    def at(self, rows: Ints | Bools) -> "Variable":
        """Return it for these subjects only."""
        return replace(
            self, text=self.text[rows], numbers=self.numbers[rows], missing=self.missing[rows]
        )

    def error(self, cause: str) -> InputError:
        """Return an error that names the file and the column."""
        return InputError(self.path, cause, self.place)


@dataclass(frozen=True, eq=False)
class Variables:
    """Variables by name. They are read on demand, since a table may offer every feature."""

    path: Path
    names: list[str]
    read: Callable[[int], Variable]
    unlisted: tuple[str, ...] = ()  # the names that no file holds

    @classmethod
    def of_columns(cls, table: Table) -> "Variables":
        """Offer the columns of a table whose rows are the subjects."""
        return cls(table.path, table.names, lambda j: Variable.of_column(table, j))

    @classmethod
    def of(cls, path: Path, variables: Sequence[Variable]) -> "Variables":
        """Offer variables that are read already."""
        return cls(path, [variable.name for variable in variables], variables.__getitem__)

    @cached_property
    def plain_names(self) -> list[str]:
        """The names without case, spaces or punctuation."""
        return [plain_name(name) for name in self.names]

    def matching(self, name: str) -> list[int]:
        """Return the variables called `name`, exactly or else loosely."""
        exact = [j for j, own in enumerate(self.names) if own == name]
        plain = plain_name(name)
        return exact or [j for j, own in enumerate(self.plain_names) if own and own == plain]

    def __getitem__(self, name: str) -> Variable:
        found = self.matching(name)
        if len(found) > 1:
            cause = f"{len(found)} columns are called {quote(name)}; rename all but one"
            raise InputError(self.path, cause)
        if not found:
            raise InputError(self.path, f"no column {quote(name)}; {self.describe()}")
        return self.read(found[0])

    def describe(self) -> str:
        """Say which variables there are, for a message."""
        listed = [name for name in self.names if name not in self.unlisted]
        if not listed:
            return "give the subjects' variables in a table, with --labels"
        return f"the columns are {first_few(listed, 12)}"

    def beside(self, other: "Variables") -> "Variables":
        """Add the variables of `other` whose names are new."""
        taken, size = set(self.plain_names), len(self.names)
        new = [j for j, name in enumerate(other.plain_names) if name not in taken]
        return Variables(
            self.path,
            [*self.names, *(other.names[j] for j in new)],
            lambda j: self.read(j) if j < size else other.read(new[j - size]),
            tuple(name for name in other.unlisted if name not in taken),
        )

    def followed_by(self, other: "Variables") -> "Variables":
        """Add the subjects of `other`, which must have any variable that is asked for."""

        def read(j: int) -> Variable:
            first, second = self.read(j), other[self.names[j]]
            return replace(
                first,
                text=np.concatenate([first.text, second.text]),
                numbers=np.concatenate([first.numbers, second.numbers]),
                missing=np.concatenate([first.missing, second.missing]),
            )

        shared = set(other.plain_names)
        both = [j for j, name in enumerate(self.plain_names) if name in shared]
        return replace(self, names=[self.names[j] for j in both], read=lambda j: read(both[j]))


def _number(word: str) -> float:
    return float(word) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", word) else np.nan
