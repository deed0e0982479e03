"""Read two groups of subjects from tables, whichever way round they are."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.commands.comparison import Samples
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.readers.tables import Table, read_table
from simstudy.analysis.roles.group_labels import (
    GROUP_COLUMNS,
    Grouping,
    Groups,
    groups_in_column,
    read_groups,
    split_groups,
    two_file_groups,
)
from simstudy.analysis.roles.subjects import Subjects, counts_rows, identifier_columns
from simstudy.numerics.arrays import Floats
from simstudy.statistics._two_sample import moments


@dataclass(frozen=True)
class SampleLayout:
    """What the user said of where the subjects and the features are in a table."""

    subjects: str | None
    columns: Sequence[str]
    id_column: str | None


def from_one_table(
    table: Table,
    labels: Path | None,
    grouping: Grouping,
    layout: SampleLayout,
    form: TableFormat,
    journal: Journal,
) -> Samples:
    """Read a table whose groups are in a column, a row, its header or the file `labels`."""
    if labels:
        return _with_labels(table, labels, grouping, layout, form, journal)
    name = grouping.column or _usual_group_column(table)
    # A row of groups is the header itself when it comes first.
    is_header = table.matching(name) == [0] and 2 * len(set(table.names[1:])) < len(table.names)
    if layout.subjects != "columns" and table.matching(name) and not is_header:
        column = table.column(name)
        groups = groups_in_column(table, column, grouping, journal)
        used = _value_columns(table, layout, journal, [column])
        return _samples(table.numbers(used), groups, [table.names[j] for j in used])

    rows = [i for i, cell in enumerate(table.text(0)) if plain_name(cell) == plain_name(name)]
    if layout.subjects == "rows" or not (is_header or rows):
        raise table.error(f"no column or row {quote(name)}; {table.describe_columns()}")
    body = table.with_rows(np.setdiff1d(np.arange(len(table)), rows))
    used = _value_columns(body, layout, journal, [0])
    words = np.array(table.row_text(rows[0]) if rows else table.names)[used].tolist()
    numbers = np.array([_number(word) for word in words])
    missing = np.array([plain_name(word) in ("", "na", "nan") for word in words])
    if grouping.split is not None:
        missing |= np.isnan(numbers)
    where = (table.path, table.place(rows[0]) if rows else f"row {quote(name)}")
    groups = split_groups(words, numbers, missing, grouping, where, journal)
    return _samples(body.numbers(used).T, groups, body.text(0))


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan


def _usual_group_column(table: Table) -> str:
    found = table.named(GROUP_COLUMNS)
    if len(found) != 1:
        raise table.error(
            "say which subjects are in which group, with --group, --labels or a second file; "
            + table.describe_columns()
        )
    return table.names[found[0]]


def _with_labels(
    table: Table,
    labels: Path,
    grouping: Grouping,
    layout: SampleLayout,
    form: TableFormat,
    journal: Journal,
) -> Samples:
    own = SampleLayout(layout.subjects, layout.columns, None)  # --id is a column of the labels
    used = _value_columns(table, own, journal)
    along = layout.subjects
    if not along:
        size = len(read_table(labels, form, Journal(), [*GROUP_COLUMNS, grouping.column]))
        if (size == len(table)) == (size == len(used)):
            shape = f"{count(len(table), 'row')} and {count(len(used), 'column')} of numbers"
            advice = "give --subjects rows or --subjects columns"
            if size != len(table):
                advice = "neither number fits"
            raise table.error(f"{shape}, and {labels} has {count(size, 'subject')}; {advice}")
        along = "rows" if size == len(table) else "columns"
    values, names, features = _oriented(table, used, along, own)
    subjects = Subjects(table.path, len(values), names)
    groups = read_groups(labels, subjects, grouping, layout.id_column, form, journal)
    journal.notes.append(f"Subjects are the {along} of {table.path.name}.")
    return _samples(values, groups, features or _numbered(values.shape[1]))


def from_two_tables(tables: Sequence[Table], layout: SampleLayout, journal: Journal) -> Samples:
    """Read one group from each table, matching the features by name."""
    used = [_value_columns(table, layout, journal) for table in tables]
    along = layout.subjects or _shared_axis(tables, used, layout)
    journal.notes.append(f"Subjects are the {along} of both files.")
    (x, _, features), (y, _, others) = (
        _oriented(table, columns, along, layout)
        for table, columns in zip(tables, used, strict=True)
    )
    if features and others and features != others:
        y = y[:, _reordering(features, others, tables)]
    if x.shape[1] != y.shape[1]:
        raise tables[1].error(
            f"{count(y.shape[1], 'feature')}, but {tables[0].path} has {x.shape[1]}"
        )
    groups = two_file_groups([table.path for table in tables], len(x), len(y))
    return _samples(np.vstack([x, y]), groups, features or others or _numbered(x.shape[1]))


def _shared_axis(tables: Sequence[Table], used: list[list[int]], layout: SampleLayout) -> str:
    """Return where the subjects are: the files agree in their features, not in their subjects."""
    if any(
        re.match("subj|sample|patient|participant", t.plain_names[j])
        for t in tables
        for j in identifier_columns(t)
    ):
        return "rows"
    by_row = [None if counts_rows(table, 0) else _row_names(table, layout) for table in tables]
    by_column = [_column_names(table, j) for table, j in zip(tables, used, strict=True)]

    def agreement(names: list[list[str] | None], sizes: Iterable[int]) -> int:
        """Rank shared names above equal numbers."""
        same_size = len(set(sizes)) == 1
        if not names[0] or not names[1]:
            return int(same_size)
        shared = len({*map(plain_name, names[0])} & {*map(plain_name, names[1])})
        return 2 + same_size if 2 * shared > min(len(set(names[0])), len(set(names[1]))) else 0

    rows, columns = agreement(by_row, map(len, tables)), agreement(by_column, map(len, used))
    if rows != columns:
        return "columns" if rows > columns else "rows"
    shapes = [f"{len(table)} x {len(j)}" for table, j in zip(tables, used, strict=True)]
    problem = "both rows and columns agree" if rows else "neither rows nor columns agree"
    raise tables[1].error(
        f"it has {shapes[1]} numbers and {tables[0].path} has {shapes[0]}; {problem}, so say "
        "where the subjects are, with --subjects rows or --subjects columns"
    )


def _reordering(features: list[str], others: list[str], tables: Sequence[Table]) -> list[int]:
    keys = [[name.casefold() for name in names] for names in (features, others)]
    if keys[0] == keys[1]:
        return list(range(len(features)))
    for own, table, other in ((0, tables[1], tables[0]), (1, tables[0], tables[1])):
        present = set(keys[1 - own])
        absent = [name for name in (features, others)[own] if name.casefold() not in present]
        if absent:
            raise table.error(
                f"it lacks {count(len(absent), 'feature')} of {other.path}: {first_few(absent)}"
            )
    if any(len(set(names)) < len(names) for names in keys):
        raise tables[1].error("features with the same name cannot be matched in another order")
    position = {name: j for j, name in enumerate(keys[1])}
    return [position[name] for name in keys[0]]


def _value_columns(
    table: Table, layout: SampleLayout, journal: Journal, taken: Sequence[int] = ()
) -> list[int]:
    """Return the columns of measurements: those selected, or else all but words and identifiers."""
    skipped = {*taken, *([table.column(layout.id_column)] if layout.id_column else [])}
    if layout.columns:
        used = [j for j in table.select(layout.columns) if j not in skipped]
    else:
        others = {*identifier_columns(table), *np.flatnonzero(table.is_text).tolist()} - skipped
        if others:
            names = first_few(table.names[j] for j in sorted(others))
            journal.notes.append(f"Identifiers or words in {table.path.name}, not tested: {names}.")
        used = [j for j in range(len(table.names)) if j not in others and j not in skipped]
    if not used:
        raise table.error(f"no column of numbers to test; {table.describe_columns()}")
    first, last = (quote(table.names[j]) for j in (used[0], used[-1]))
    journal.notes.append(
        f"Read {count(len(used), 'column')} of {table.path.name}, {first} to {last}."
    )
    return used


def _row_names(table: Table, layout: SampleLayout) -> list[str] | None:
    given = [table.column(layout.id_column)] if layout.id_column else []
    columns = [*given, *identifier_columns(table), *np.flatnonzero(table.is_text)]
    return table.text(columns[0]) if columns else None


def _column_names(table: Table, used: list[int]) -> list[str] | None:
    return [table.names[j] for j in used] if table.has_header else None


def _oriented(
    table: Table, used: list[int], along: str, layout: SampleLayout
) -> tuple[Floats, list[str] | None, list[str] | None]:
    """Return subjects by features, with the names of both."""
    values, rows, columns = (
        table.numbers(used),
        _row_names(table, layout),
        _column_names(table, used),
    )
    return (values, rows, columns) if along == "rows" else (values.T, columns, rows)


def _numbered(size: int) -> list[str]:
    return [str(j + 1) for j in range(size)]


def _samples(values: Floats, groups: Groups, features: list[str]) -> Samples:
    first, second = (moments(values[members]) for members in groups.members)
    return Samples(groups.sizes, first, second, features)
