"""Match the rows of a table to subjects."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.spaces import Stack
from simstudy.analysis.readers.tables import Table
from simstudy.numerics.arrays import Floats

_IDENTIFIER = re.compile(
    r"(sub|subj|subject|sample|patient|participant|scan|animal|file|row)(s|id|no|nr|number|name)?"
    r"|id|name|index|unnamed0"
)
_EXTENSION = re.compile(r"\.(nii|npy|mat|csv|tsv|txt|xlsx|parquet)(\.gz)?$", re.IGNORECASE)


@dataclass(frozen=True)
class Subjects:
    """The subjects that a table must describe: how many, and their names if they have any."""

    source: Path
    size: int
    names: list[str] | None = None
    are_files: bool = False

    @classmethod
    def of(cls, stack: Stack) -> "Subjects":
        """Name a stack's subjects after their files, if each has one."""
        names = [file.name for file in stack.files or []]
        return cls(stack.path, stack.size, names or None, bool(names))


def identifier_columns(table: Table) -> list[int]:
    """Return the columns whose name says that they identify a row."""
    return [j for j, name in enumerate(table.plain_names) if _IDENTIFIER.fullmatch(name)]


def align(table: Table, subjects: Subjects, id_column: str | None, journal: Journal) -> Table:
    """Return the table with one row for each subject, in the subjects' order."""
    given = [] if id_column is None else [table.column(id_column)]
    if subjects.names:
        likely = given or [*identifier_columns(table), *np.flatnonzero(table.is_text)]
        if (by_name := _by_name(table, subjects, likely, bool(given), journal)) is not None:
            return by_name
    if len(table) != subjects.size:
        below = f"below the header {first_few(table.names, 3)}" if table.has_header else "of data"
        raise table.error(
            f"{count(len(table), 'row')} {below}, but {subjects.source} has "
            f"{count(subjects.size, 'subject')}"
        )
    if given:
        if not _is_numbering(table.peek(given[0])):
            cause = (
                f"{subjects.source} does not name its subjects, so this column must number them "
                f"from 1 to {subjects.size}"
            )
            raise table.error(cause, column=given[0])
        journal.notes.append(f"Subjects are numbered by {table.place(column=given[0])}.")
        return table.with_rows(np.argsort(table.peek(given[0])))
    _check_order(table, subjects, journal)
    return table


def _by_name(
    table: Table, subjects: Subjects, columns: list[int], required: bool, journal: Journal
) -> Table | None:
    """Match by the column that names the most subjects. Naming only some of them is an error."""
    names = subjects.names or []
    matches = {j: _rows_for(names, table.text(j)) for j in dict.fromkeys(columns)}
    if not matches:
        return None
    column = max(matches, key=lambda j: len(set(matches[j]) - {None}))
    rows = matches[column]
    distinct = len(set(table.text(column))) > max(2, len(table) / 2)
    if not required and not (distinct and any(row is not None for row in rows)):
        return None
    if None in rows and not required and counts_rows(table, column):
        return None
    if None in rows:
        missing = [name for name, row in zip(names, rows, strict=True) if row is None]
        cause = f"no single row for {count(len(missing), 'subject')} of {subjects.source}"
        raise table.error(f"{cause}: {first_few(missing)}", column=column)
    uses = np.bincount(np.array(rows), minlength=len(table))[:, None]
    table.refuse(uses > 1, [column], f"fits more than one subject of {subjects.source}")
    table.refuse(uses == 0, [column], f"is none of the {len(names)} subjects of {subjects.source}")
    journal.notes.append(f"Subjects were matched by {table.place(column=column)}.")
    return table.with_rows(np.array(rows))


def _rows_for(names: list[str], identifiers: list[str]) -> list[int | None]:
    """Return the row whose identifier is each name, or else the longest run of words in it."""
    rows: dict[tuple, list[int]] = {}
    for row, identifier in enumerate(identifiers):
        rows.setdefault(_words(re.split(r"[/\\]", identifier)[-1]), []).append(row)
    # The 1 of 'sub-07_T1' is in every name, so it identifies nobody.
    parts = [_runs(_words(name)) for name in names]
    shared = Counter(run for runs in parts for run in set(runs))
    found: list[int | None] = []
    for runs in parts:
        fits = [run for run in runs if run in rows]
        fits = [run for run in fits if shared[run] < len(names)] or fits
        found.append(rows[fits[0]][0] if fits and len(rows[fits[0]]) == 1 else None)
    return found


def _words(name: str) -> tuple[str | int, ...]:
    """Split 'Sub-007.nii' into ('sub', 7)."""
    name = unicodedata.normalize("NFC", stem(name)).casefold().removesuffix(".0")
    return tuple(int(w) if w.isdecimal() else w for w in re.findall(r"\d+|[^\W\d_]+", name))


def _runs(words: tuple) -> list[tuple]:
    lengths = range(len(words), 0, -1)
    return [words[i : i + n] for n in lengths for i in range(len(words) - n + 1)]


def counts_rows(table: Table, column: int) -> bool:
    """Tell whether a column only counts the rows, as R and pandas write one."""
    values = table.peek(column)
    return _is_numbering(values) and bool((np.diff(values) > 0).all())


def stem(name: str) -> str:
    """Return a file's name without the ending of its format."""
    return _EXTENSION.sub("", name)


def _is_numbering(values: Floats) -> bool:
    ordered = np.sort(values)
    return bool(ordered[0] in (0, 1) and (np.diff(ordered) == 1).all())


def _check_order(table: Table, subjects: Subjects, journal: Journal) -> None:
    """Say that rows are taken in order, and refuse where that order has two readings."""
    order = "file-name order" if subjects.are_files else f"the order of {subjects.source.name}"
    taken = f"The rows of {table.path.name} were taken to be in {order}"
    if subjects.are_files and subjects.names:
        padded = [re.sub(r"\d+", lambda n: n[0].zfill(20), name) for name in subjects.names]
        for k in range(1, len(padded)):
            if padded[k - 1] > padded[k]:
                before, after = map(quote, subjects.names[k - 1 : k + 1])
                raise table.error(
                    f"no column names the files of {subjects.source}, and their order is "
                    f"ambiguous: {before} is before {after} by letter, but after it by number; "
                    "add a column of file names, or pad the numbers with zeros"
                )
    for j in identifier_columns(table):
        if _is_numbering(table.peek(j)) and (np.diff(table.peek(j)) < 0).any():
            name = quote(table.names[j])
            journal.warnings.append(f"{taken}. If column {name} gives that order, use --id {name}.")
            return
    if subjects.names and identifier_columns(table):
        journal.warnings.append(f"{taken}, since none of its identifiers fits a subject's name.")
    else:
        journal.notes.append(f"{taken}.")
