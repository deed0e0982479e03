"""What the columns that the data and the labels both have say of who is who."""

import re

import numpy as np

from simstudy.analysis._errors import first_few, quote
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.identifiers import Subjects, counter_columns, identifier_columns
from simstudy.analysis.roles.name_matching import ABSENT, look_up
from simstudy.analysis.roles.variables import Variable
from simstudy.numerics.arrays import Ints


def shared_columns(data: Table, labels: Table) -> dict[int, int]:
    """Return the data's columns that the labels have too, with where they are in the labels."""
    if not data.has_header or not labels.has_header:
        return {}
    counters = {labels.plain_names[j] for j in counter_columns(labels)}
    return {
        ours: theirs[0]
        for ours in data.named(set(labels.plain_names) - counters - {""})
        if len(theirs := labels.named({data.plain_names[ours]})) == 1
    }


def by_joint_key(labels: Table, subjects: Subjects) -> tuple[list[int], Ints] | None:
    """Return the columns that together name the subjects, as FID and IID do, and their rows."""
    pairs = _pairs(labels, subjects)
    if not set(pairs) & set(identifier_columns(labels)):
        return None
    ours, theirs = (
        list(zip(*(pair[side].labels.tolist() for pair in pairs.values()), strict=True))
        for side in (0, 1)
    )
    rows = look_up(ours, theirs)
    if (rows == ABSENT).any() or np.unique(rows).size < rows.size:
        return None
    return list(pairs), rows


def refuse_contradiction(labels: Table, subjects: Subjects, advice: str) -> None:
    """Refuse to take the rows in order if what the data say of a subject is in another row."""
    for column, (ours, theirs) in _pairs(labels, subjects).items():
        if sorted(ours.labels) == sorted(theirs.labels):
            _refuse_difference(labels, column, ours.labels, theirs.labels, subjects, advice)
    words = [set(re.findall(r"[^\W\d_]+", name.casefold())) for name in subjects.called]
    for column in np.flatnonzero(labels.is_text).tolist():
        cells = np.array([cell.casefold() for cell in labels.text(column)])
        levels = set(cells.tolist())
        named = [own & levels for own in words]  # as 'case' is in 'case_07'
        if all(len(own) == 1 for own in named) and set().union(*named) == levels:
            in_names = np.array([own.pop() for own in named])
            _refuse_difference(labels, column, in_names, cells, subjects, advice)


def _pairs(labels: Table, subjects: Subjects) -> dict[int, tuple[Variable, Variable]]:
    data = subjects.table
    return {
        theirs: (Variable.of_column(data, ours), Variable.of_column(labels, theirs))
        for ours, theirs in (shared_columns(data, labels) if data else {}).items()
        if data
    }


def _refuse_difference(
    labels: Table,
    column: int,
    ours: np.ndarray,
    theirs: np.ndarray,
    subjects: Subjects,
    advice: str,
) -> None:
    if (differing := np.flatnonzero(ours != theirs)).size:
        row = int(differing[0])
        raise labels.error(
            f"it holds {first_few([theirs[row]])}, but {quote(subjects.called[row])} of "
            f"{subjects.source} has {first_few([ours[row]])}, so the rows seem to be in another "
            f"order; {advice}",
            row,
            column,
        )
