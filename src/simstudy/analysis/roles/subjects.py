"""Match the rows of a table to subjects, or stop if there is more than one way to do so."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simstudy.analysis._errors import count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles import row_order, shared_columns
from simstudy.analysis.roles.identifiers import (
    PERSON,
    Names,
    Subjects,
    are_whole_and_distinct,
    identifier_columns,
    is_counter,
    is_index,
)
from simstudy.analysis.roles.name_matching import (
    ABSENT,
    EXACT,
    PARTIAL,
    Matching,
    matchings,
)
from simstudy.numerics.arrays import Ints


class _Candidate(NamedTuple):
    """One column of the table, matched to one of the subjects' names."""

    column: int
    names: Names
    matching: Matching
    only_counts: bool  # one side is a row counter, which is no name
    rank: tuple[bool, int]


def align(
    table: Table,
    subjects: Subjects,
    id_column: str | None,
    journal: Journal,
    *,
    shared_rows: bool = False,
    used: Sequence[str] = (),
) -> Table:
    """Return the table with one row for each subject, in the subjects' order.

    With `shared_rows`, several subjects may be scans of the one person whom a row describes.
    The columns that are `used` in the design are not suspected of being identifiers.
    """
    if id_column == row_order.IN_ORDER and not table.matching(id_column):
        row_order.refuse_other_size(table, subjects)
        return row_order.in_order(table, subjects, journal)
    given = None if id_column is None else table.column(id_column)
    candidates = _candidates(table, subjects, given)
    named = [c for c in candidates if given is not None or not c.only_counts]
    if best := _best(table, subjects, named):
        return _matched(table, subjects, best, shared_rows, journal)
    if joint := shared_columns.by_joint_key(table, subjects):
        return _matched_jointly(table, subjects, *joint, journal)
    if _lists_the_same(table, subjects, given):
        return row_order.in_unopposed_order(table, subjects, journal)
    _refuse_partial_match(table, subjects, named, given)
    row_order.refuse_other_size(table, subjects)
    if given is not None:
        return row_order.by_number(table, subjects, given, journal)
    row_order.refuse_unused_identifiers(table, subjects, used, journal)
    for candidate in candidates:
        if candidate.matching.found == subjects.size:
            if (candidate.matching.rows != row_order.usual_rows(subjects)).any():
                row_order.refuse_two_orders(table, subjects, candidate.column)
            if not is_index(table, candidate.column):
                return _matched(table, subjects, candidate, shared_rows, journal)
    row_order.refuse_ambiguous_file_order(table, subjects)
    return row_order.in_unopposed_order(table, subjects, journal)


def names_subjects(table: Table, subjects: Subjects) -> bool:
    """Tell whether some column of the table names most of these subjects."""
    found = [c.matching for c in _candidates(table, subjects, None) if not c.only_counts]
    # The numbers 1 to 20 are parts of the names of many a table's first features.
    return any(
        m.found > 1 and np.mean(m.rows != ABSENT) > (0.9 if m.closeness == PARTIAL else 0.5)
        for m in found
    )


def _candidates(table: Table, subjects: Subjects, given: int | None) -> list[_Candidate]:
    titled = {j for names in subjects.names for j in table.matching(names.title)}
    likely = {*identifier_columns(table), *np.flatnonzero(table.is_text).tolist(), *titled}
    digits = set(np.flatnonzero(are_whole_and_distinct(table.peek_all())).tolist())
    candidates = []
    for j in sorted(likely | digits) if given is None else [given]:
        counts = is_counter(table.peek(j))
        for names in subjects.names:
            for matching in matchings(names.values, table.text(j)):
                # Ages can be parts of names, or all be among them, by chance.
                chance = matching.closeness == PARTIAL and matching.found < subjects.size
                if given is None and j not in likely and chance:
                    continue
                meant = PERSON.fullmatch(table.plain_names[j]) or matching.closeness == EXACT
                is_header = not names.title and matching.closeness == EXACT
                only_counts = is_index(table, j) or (counts and not meant)
                only_counts = only_counts or (names.is_index and not is_header)
                rank = (not counts and not names.is_index, matching.closeness)
                candidates.append(_Candidate(j, names, matching, only_counts, rank))
    return candidates


def _best(table: Table, subjects: Subjects, candidates: list[_Candidate]) -> _Candidate | None:
    """Return the closest complete matching, unless one as close contradicts it."""
    complete = [c for c in candidates if c.matching.is_complete and c.matching.found > 1]
    if not complete:
        return None
    best = max(complete, key=lambda c: (c.matching.found, c.rank))
    for other in candidates:
        rows = other.matching.rows
        differs = (rows != ABSENT) & (rows != best.matching.rows)
        if other.rank >= best.rank and 2 * other.matching.found > subjects.size and differs.any():
            i = int(np.argmax(differs))
            one, two = (
                f"{quote(c.names.values[i])} fits {table.place(c.matching.rows[i], c.column)}"
                for c in (best, other)
            )
            advice = "say with --id which column names the subjects"
            if other.column == best.column:
                advice = "write their names in full, and alike in both files"
            raise table.error(
                f"its rows can be matched to the subjects of {subjects.source} in two ways: "
                f"{one}, but {two}; {advice}"
            )
    return best


def _matched(
    table: Table, subjects: Subjects, best: _Candidate, shared_rows: bool, journal: Journal
) -> Table:
    rows, column, text = best.matching.rows, best.column, table.text(best.column)
    uses = np.bincount(rows, minlength=len(table))
    if not shared_rows:
        cause = (
            f"fits more than one subject of {subjects.source}; give each a row of its own or, if "
            f"they are scans of one person, --average {quote(table.names[column])}"
        )
        table.refuse(uses[:, None] > 1, [column], cause)
    _leave_out_others(table, subjects, rows, column, journal)
    journal.notes.append(f"Subjects were matched by {table.place(column=column)}.")
    shown = zip(best.names.values, rows[: row_order.SHOWN], strict=False)
    pairs = [f"{quote(name)} is {quote(text[row])} ({table.place(row)})" for name, row in shown]
    journal.notes.append(f"The first matches: {'; '.join(pairs)}.")
    return table.with_rows(rows)


def _matched_jointly(
    table: Table, subjects: Subjects, columns: list[int], rows: Ints, journal: Journal
) -> Table:
    _leave_out_others(table, subjects, rows, columns[0], journal)
    names = first_few(table.names[j] for j in columns)
    journal.notes.append(f"Subjects were matched by the columns {names} together.")
    return row_order.shown(table.with_rows(rows), subjects, journal)


def _leave_out_others(
    table: Table, subjects: Subjects, rows: Ints, column: int, journal: Journal
) -> None:
    unused, text = np.setdiff1d(np.arange(len(table)), rows), table.text(column)
    reason = f"of {table.path.name} with no data in {subjects.source.name}"
    journal.leave_out(unused.size, "row", reason, first_few(text[row] for row in unused))


def _lists_the_same(table: Table, subjects: Subjects, given: int | None) -> bool:
    """Tell whether names that recur are in one order in both, as is all else that both hold."""
    lists = [table.text(j) for j in (identifier_columns(table) if given is None else [given])]
    proper = subjects.proper_names
    shared = [(names, j) for names in proper for j in table.matching(names.title)]
    agree = all(names.values == table.text(j) for names, j in shared)
    return agree and any(names.values in lists for names in proper)


def _refuse_partial_match(
    table: Table, subjects: Subjects, candidates: list[_Candidate], given: int | None
) -> None:
    """Refuse a column that names some of the subjects but not all."""
    if given is not None:
        partial = [c for c in candidates if not c.names.is_index]
    else:
        possible = row_order.possible_identifiers(table, subjects)
        partial = [
            c
            for c in candidates
            if (c.column in possible and c.matching.found)
            or (2 * c.matching.found > subjects.size and table.peek(c.column)[0] != 0)
        ]
    if partial:
        best = max(partial, key=lambda c: c.matching.found)
        absent = [best.names.values[i] for i in np.flatnonzero(best.matching.rows == ABSENT)]
        cause = f"no single row for {count(len(absent), 'subject')} of {subjects.source}"
        advice = subjects.advice or "give each one row, with NA for what is not known"
        raise table.error(f"{cause}: {first_few(absent)}; {advice}", column=best.column)
