"""Read subjects' measurements from one table or two, whichever way round they are."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import count, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.inputs.options import NONE, InputOptions
from simstudy.analysis.inputs.rosters import Roster, read_labels, roster_of
from simstudy.analysis.readers.geo import sample_table
from simstudy.analysis.readers.table import Table
from simstudy.analysis.readers.tables import read_table
from simstudy.analysis.roles import sample_tables, table_pairs
from simstudy.analysis.roles.group_labels import GROUP_COLUMNS
from simstudy.analysis.roles.identifiers import (
    FEATURE,
    PERSON,
    SAMPLE,
    SHORTEST_COUNT,
    Subjects,
    are_whole_and_distinct,
    identifier_columns,
)
from simstudy.analysis.roles.sample_tables import SampleTable
from simstudy.analysis.roles.shared_columns import shared_columns
from simstudy.analysis.roles.subjects import names_subjects
from simstudy.numerics.arrays import Floats

_ASK = "--subjects rows or --subjects columns"


def read_sample_tables(
    paths: Sequence[Path], options: InputOptions, journal: Journal, *, grouped: bool
) -> tuple[Roster, Floats, list[str]]:
    """Return who is in the tables, subjects by features, and the features' names."""
    journal.step(f"Reading {paths[0].name}")
    labels = read_labels(options, journal)
    if labels is None and len(paths) == 1 and (grouped or options.variable_names):
        labels = sample_table(paths[0], options.form, journal)
    finds_group = grouped and not labels and len(paths) == 1 and options.group is None
    known = [] if labels else options.variable_names
    if finds_group:
        known += GROUP_COLUMNS
    tables = [read_table(p, options.form, journal, [*known, options.id_column]) for p in paths]
    tables = [
        sample_tables.with_numeric_header(
            table, [t for t in (labels, *tables) if t is not table and t]
        )
        for table in tables
    ]
    if finds_group:
        options = replace(options, group=_usual_group(tables[0]))
    samples = _oriented(tables, labels, options, grouped)
    journal.notes.append(
        f"Subjects are the {samples[0].along} of "
        f"{paths[0].name if len(paths) == 1 else 'both files'}."
    )
    for one in samples if not options.columns else ():
        sample_tables.check_measurements(one, journal)
    values = [one.values(journal) for one in samples]
    if len(samples) == 2:
        values[1] = values[1][:, table_pairs.feature_order(samples, journal)]
    named_by = options.id_column or ""
    if labels and tables[0].matching(named_by) and not labels.matching(named_by):
        options = replace(options, id_column=None)
    files = [_subjects(one) for one in samples]
    roster = roster_of(files, labels, options, journal, [one.variables for one in samples])
    named = [one.feature_names[0].values for one in samples if one.feature_names]
    features = named[0] if named else [str(j + 1) for j in range(values[0].shape[1])]
    return roster, np.vstack(values), features


def _subjects(samples: SampleTable) -> Subjects:
    advice = ""
    if samples.along == "columns":
        advice = "give each subject a row, and leave out other columns by choosing with --columns"
    table, names = samples.table, tuple(samples.subject_names)
    own = table if samples.along == "rows" else None
    return Subjects(table.path, samples.size, names, advice=advice, table=own)


def _usual_group(table: Table) -> str:
    found = table.named(GROUP_COLUMNS)
    if len(found) != 1:
        raise table.error(
            "say which subjects are in which group, with --group, --labels or a second file; "
            + table.describe_columns()
        )
    return table.names[found[0]]


def _oriented(
    tables: Sequence[Table], labels: Table | None, options: InputOptions, grouped: bool
) -> list[SampleTable]:
    """Find where the subjects are, from the first kind of evidence that the input has."""
    names = options.variable_names
    unlabelled = [name for name in names if not (labels and labels.matching(name))]
    if grouped and labels and options.group is None:
        names = [*names, *(labels.names[j] for j in labels.named(GROUP_COLUMNS))]

    def along(axis: str) -> list[SampleTable]:
        given = [_given_identifier(table, labels, options) for table in tables]
        if axis == "rows":
            return [
                sample_tables.by_rows(
                    t,
                    options.columns,
                    [*names, *(() if options.columns else _also_labels(t, labels))],
                    own or _shared_digits(t, labels),
                )
                for t, own in zip(tables, given, strict=True)
            ]
        found = [
            sample_tables.by_columns(table, options.columns, unlabelled, own)
            for table, own in zip(tables, given, strict=True)
        ]
        return table_pairs.without_shared_columns(found) if len(found) == 2 else found

    table = tables[0]
    axis = options.subjects
    if not axis and unlabelled and not labels:
        axis = _axis_of_variable(table, unlabelled[0], must_exist=len(tables) == 1)
    if not axis and (len(tables) == 2 or not labels):
        axis = _axis_of_identifiers(tables)
    if axis:
        return along(axis)
    rows = along("rows")
    if table.is_text.all():
        return rows
    columns = along("columns")
    if len(tables) == 2:
        return _sharing_features(rows, columns)
    if labels:
        return [_fitting_labels(rows[0], columns[0], labels)]
    raise table.error(f"nothing shows where the subjects are; give {_ASK}")


def _given_identifier(table: Table, labels: Table | None, options: InputOptions) -> list[int]:
    """Return the column that ``--id`` names, which with labels may be one of theirs alone."""
    name = options.id_column
    if name is None or ((labels or name == NONE) and not table.matching(name)):
        return []
    return [table.column(name)]


def _shared_digits(table: Table, labels: Table | None) -> list[int]:
    """Return the columns of digits that the labels have too, by name or by their values."""
    if labels is None or not table.has_header:
        return []
    values, theirs = table.peek_all(), labels.peek_all()
    digits = np.flatnonzero(are_whole_and_distinct(values))
    found = {
        int(j) for j in digits if labels.has_header and table.plain_names[j] in labels.plain_names
    }
    found |= {j for j in shared_columns(table, labels) if SAMPLE.fullmatch(table.plain_names[j])}
    if len(table) >= SHORTEST_COUNT:
        for column in theirs.T[are_whole_and_distinct(theirs)]:
            found |= set(digits[np.isin(values[:, digits], column).all(axis=0)])
    return sorted(map(int, found))


def _also_labels(table: Table, labels: Table | None) -> list[str]:
    """Return the columns that the labels have too, name and values: they describe the subjects."""
    return [
        table.names[ours]
        for ours, theirs in (shared_columns(table, labels) if labels else {}).items()
        if labels and np.isin(table.peek(ours), labels.peek(theirs)).all()
    ]


def _axis_of_variable(table: Table, name: str, *, must_exist: bool) -> str | None:
    """Return where the subjects are, given a variable that describes each of them."""
    title = sample_tables.title_column(table)
    if table.matching(name):
        is_header = table.matching(name) == [title] and sample_tables.is_grouping_header(
            table, title
        )
        return "columns" if is_header else "rows"
    if sample_tables.rows_called(table.text(title), name):
        return "columns"
    if must_exist:
        raise table.error(f"no column or row {quote(name)}; {table.describe_columns()}")
    return None


def _axis_of_identifiers(tables: Sequence[Table]) -> str | None:
    """Return where the subjects are, if a column is called 'subject' or, in one table, 'gene'."""
    titles = [table.plain_names[j] for table in tables for j in identifier_columns(table)]
    if any(PERSON.fullmatch(title) or re.match("sample", title) for title in titles):
        return "rows"
    if len(tables) == 1 and any(FEATURE.fullmatch(title) for title in titles):
        return "columns"
    return None


def _sharing_features(rows: list[SampleTable], columns: list[SampleTable]) -> list[SampleTable]:
    """Choose the reading in which the files agree in their features, not in their subjects."""
    scores = table_pairs.agreement(rows), table_pairs.agreement(columns)
    if scores[0] != scores[1]:
        return rows if scores[0] > scores[1] else columns
    shapes = [f"{len(samples.table)} x {len(samples.used)}" for samples in rows]
    problem = "both rows and columns agree" if scores[0] else "neither rows nor columns agree"
    raise rows[1].table.error(
        f"it has {shapes[1]} numbers and {rows[0].table.path} has {shapes[0]}; {problem}, so say "
        f"where the subjects are, with {_ASK}"
    )


def _fitting_labels(rows: SampleTable, columns: SampleTable, labels: Table) -> SampleTable:
    """Choose the reading whose subjects the labels name, or else have a row for."""
    readings = [samples for samples in (rows, columns) if samples.used]
    near = [samples for samples in readings if samples.size <= 20 * len(labels)]
    named = [samples for samples in near if names_subjects(labels, _subjects(samples))]
    sized = [samples for samples in named or readings if samples.size == len(labels)]
    for fitting in (named, sized):
        if len(fitting) == 1:
            return fitting[0]
    shape = f"{count(rows.size, 'row')} and {count(columns.size, 'column')} of numbers"
    advice = f"give {_ASK}" if sized or named else "neither number fits, and no names agree"
    raise rows.table.error(
        f"{shape}, and {labels.path} has {count(len(labels), 'subject')}; {advice}"
    )
