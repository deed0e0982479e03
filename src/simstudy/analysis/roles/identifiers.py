"""Tell the columns that name or count a table's rows from those that measure them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.readers.table import Table
from simstudy.numerics.arrays import Bools, Floats

_SUFFIX = "(s|id|ids|no|nr|num|number|name|code|key)?"
PERSON = re.compile(
    rf"(src)?(sub|subj|subject|patient|participant|person|individual|donor|animal|mouse){_SUFFIX}"
    r"|eid|iid|rid|ptid"
)
SAMPLE = re.compile(rf"(sample|scan|file|image|record|study){_SUFFIX}|id|name|mrn|fid|uid")
FEATURE = re.compile(
    r"(entrez|ensembl|ncbi)?(gene|probe|probeset|transcript|protein|feature|otu|entrez)"
    rf"{_SUFFIX}|idref"
)
_INDEX = re.compile(r"row(s|id|no|nr|number|name)?|index|unnamed\d+|level0|indexlevel0")
# R and others give these names to a column that had none, but measurements can have them too.
_MAYBE_INDEX = re.compile(r"x|x1|v1|1|n|no|nr|obs|column\d+|")
_ENDS_IN_ID = re.compile(r".*([\W_](id|Id|ID)|[a-z](Id|ID))")
_DEFAULT_HEADER = re.compile(r"(v|x|var|col|column)?(\d+)")
SHORTEST_COUNT = 8  # fewer measurements can run 1, 2, 3, ... by chance


@dataclass(frozen=True, eq=False)
class Names:
    """What each of a table's rows, or of its columns, is called."""

    values: list[str]
    title: str = ""
    is_index: bool = False  # a program numbered them, so they are no names

    @classmethod
    def of_column(cls, table: Table, column: int) -> "Names":
        """Take the rows' names from a column."""
        return cls(table.text(column), table.names[column], is_index(table, column))

    @classmethod
    def of_header(cls, names: list[str]) -> "Names":
        """Take the columns' names, unless they are a program's V1, V2, ..."""
        found = [_DEFAULT_HEADER.fullmatch(plain_name(name)) for name in names]
        numbers = np.array([float(match[2]) if match else np.nan for match in found])
        return cls(names, is_index=is_counter(numbers))


@dataclass(frozen=True)
class Subjects:
    """The subjects that a table must describe: how many, and each way in which they are named."""

    source: Path
    size: int
    names: tuple[Names, ...] = ()
    are_files: bool = False
    advice: str = ""  # for when some of them have no row
    table: Table | None = None  # whose rows they are

    @property
    def proper_names(self) -> list[Names]:
        """The names that are more than row numbers."""
        return [names for names in self.names if not names.is_index]

    @property
    def called(self) -> list[str]:
        """What to call each subject in a message."""
        proper = self.proper_names
        return proper[0].values if proper else [f"subject {i + 1}" for i in range(self.size)]


def identifier_columns(table: Table) -> list[int]:
    """Return the columns whose name says that they identify a row, and that hold no fractions."""
    return [
        j
        for j, (name, plain) in enumerate(zip(table.names, table.plain_names, strict=True))
        if any(kind.fullmatch(plain) for kind in (PERSON, SAMPLE, FEATURE, _INDEX))
        or _ENDS_IN_ID.fullmatch(name)
        if plain == "id" or table.is_text[j] or _can_identify(plain, table.peek(j))
    ]


def _can_identify(name: str, values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return bool(PERSON.fullmatch(name) or (known == known.round()).all())


def counter_columns(table: Table) -> list[int]:
    """Return the columns that only number the rows, whatever they are called."""
    values = table.peek_all()
    counts = np.isin(values[0], (0, 1)) & (np.diff(values, axis=0) == 1).all(axis=0)
    if len(table) < SHORTEST_COUNT:
        counts[1:] = False
    named = [j for j, name in enumerate(table.plain_names) if _MAYBE_INDEX.fullmatch(name)]
    shuffled = [j for j in named if table.has_header and is_numbering(values[:, j])]
    return sorted({*np.flatnonzero(counts).tolist(), *shuffled})


def is_index(table: Table, column: int) -> bool:
    """Tell whether a column is the row numbers of R or pandas, perhaps since sorted."""
    name = table.plain_names[column]
    unnamed = column == 0 and table.first_is_unnamed
    generic = unnamed or _INDEX.fullmatch(name) or _MAYBE_INDEX.fullmatch(name)
    return bool(generic) and is_numbering(table.peek(column))


def is_numbering(values: Floats) -> bool:
    """Tell whether these are the numbers from 0 or 1 upwards, in any order."""
    return is_counter(np.sort(values))


def is_counter(values: Floats) -> bool:
    """Tell whether these are the numbers from 0 or 1 upwards, in order."""
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())


def are_whole(values: Floats) -> Bools:
    """Tell which columns hold no fraction."""
    return np.asarray(~(np.abs(values - values.round()) > 0).any(axis=0))


def are_whole_and_distinct(values: Floats) -> Bools:
    """Tell which columns could be identifiers made of digits."""
    found = are_whole(values) & ~np.isnan(values).any(axis=0)
    found[found] = (np.diff(np.sort(values[:, found], axis=0), axis=0) > 0).all(axis=0)
    return found
