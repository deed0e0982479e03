"""Take a table's rows in the subjects' order, where nothing in it suggests another."""

import re
from collections.abc import Sequence

import numpy as np

from simstudy.analysis._errors import count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.identifiers import (
    SHORTEST_COUNT,
    Subjects,
    identifier_columns,
    is_counter,
    is_index,
    is_numbering,
)
from simstudy.analysis.roles.name_matching import natural_order
from simstudy.analysis.roles.shared_columns import refuse_contradiction
from simstudy.numerics.arrays import Floats, Ints

IN_ORDER = "none"  # the --id that takes the rows as they come
SHOWN = 3


def possible_identifiers(table: Table, subjects: Subjects) -> list[int]:
    """Return the columns that could name the subjects, which a row counter does not."""
    named = [j for j in identifier_columns(table) if len(set(table.text(j))) > 2]
    words = np.flatnonzero(table.is_text).tolist()
    found = {*named, *(j for j in words if len(set(table.text(j))) > max(2, 0.9 * len(table)))}
    titles = {plain_name(names.title) for names in subjects.proper_names} - {""}
    found |= {j for j in table.named(titles) if len(set(table.text(j))) == len(table)}
    return [j for j in sorted(found) if not is_counter(table.peek(j)) and not is_index(table, j)]


def _serial_codes(table: Table, used: Sequence[str]) -> list[int]:
    """Return the spare columns with a different long number, of one length, in every row."""
    if len(table) < SHORTEST_COUNT or len(table.names) == 1:
        return []
    taken = {j for name in used for j in table.matching(name)}
    return [
        j
        for j in range(len(table.names))
        if j not in taken and len(cells := set(table.text(j))) == len(table)
        if len(set(map(len, cells))) == 1 and all(re.fullmatch(r"\d{4,}", cell) for cell in cells)
    ]


def refuse_unused_identifiers(
    table: Table, subjects: Subjects, used: Sequence[str], journal: Journal
) -> None:
    """Refuse to take the rows in order while a column suggests another order."""
    possible = possible_identifiers(table, subjects) or _serial_codes(table, used)
    if possible and subjects.proper_names:
        raise table.error(
            f"{first_few(table.text(possible[0]), SHOWN)} fit none of the subjects of "
            f"{subjects.source}, which are {first_few(subjects.called, SHOWN)}; name them alike "
            f"or, if you know that the rows are in {_order(subjects)}, give --id {IN_ORDER}",
            column=possible[0],
        )
    same_rows = [names.values for names in subjects.names]
    for j in range(len(table.names)):
        numbers = _serial_numbers(table, j)
        shuffled = is_numbering(numbers) and not is_counter(numbers)
        if shuffled and (j in possible or is_index(table, j)) and table.text(j) not in same_rows:
            refuse_two_orders(table, subjects, j)
    for j in possible:
        names = table.text(j)
        if names != sorted(names) and not is_counter(natural_order(names).astype(float)):
            journal.warnings.append(
                f"{subjects.source.name} does not name its subjects, and {table.place(column=j)} "
                f"of {table.path.name} is not sorted. Check that both are in one order."
            )
            return


def refuse_two_orders(table: Table, subjects: Subjects, column: int) -> None:
    """Refuse a column of numbers that may be a counter or may name the subjects."""
    name = quote(table.names[column])
    raise table.error(
        f"its numbers put the subjects of {subjects.source} in another order than the rows do; "
        f"give --id {name} if they number the subjects, or --id {IN_ORDER} if the rows are in "
        f"{_order(subjects)}",
        column=column,
    )


def refuse_ambiguous_file_order(table: Table, subjects: Subjects) -> None:
    """Refuse files whose order depends on how they are sorted."""
    backwards = np.flatnonzero(np.diff(usual_rows(subjects)) < 0)
    if backwards.size:
        before, after = map(quote, subjects.called[backwards[0] : backwards[0] + 2])
        raise table.error(
            f"no column names the files of {subjects.source}, and their order is ambiguous: "
            f"{before} is before {after} by letter, but after it by number; add a column of file "
            "names, or pad the numbers with zeros"
        )


def refuse_other_size(table: Table, subjects: Subjects) -> None:
    """Refuse a table that has not one row for each subject."""
    if len(table) != subjects.size:
        below = f"below the header {first_few(table.names, 3)}" if table.has_header else "of data"
        raise table.error(
            f"{count(len(table), 'row')} {below}, but {subjects.source} has "
            f"{count(subjects.size, 'subject')}"
        )


def by_number(table: Table, subjects: Subjects, column: int, journal: Journal) -> Table:
    """Sort the rows by the column that holds each subject's place."""
    numbers = _serial_numbers(table, column)
    if not is_numbering(numbers):
        cause = (
            f"{subjects.source} does not name its subjects, so this column must number them from "
            f"1 to {subjects.size}; if the rows are in {_order(subjects)}, give --id {IN_ORDER}"
        )
        raise table.error(cause, column=column)
    journal.notes.append(f"Subjects are numbered by {table.place(column=column)}.")
    return shown(table.with_rows(np.argsort(numbers)), subjects, journal)


def in_order(table: Table, subjects: Subjects, journal: Journal) -> Table:
    """Take the rows as they come, and say so."""
    journal.notes.append(f"The rows of {table.path.name} were taken to be in {_order(subjects)}.")
    return shown(table, subjects, journal)


def in_unopposed_order(table: Table, subjects: Subjects, journal: Journal) -> Table:
    """Take the rows as they come, unless something else that both files hold is against it."""
    advice = (
        "give both files a column of names or, if you know that the rows are in "
        f"{_order(subjects)}, give --id {IN_ORDER}"
    )
    refuse_contradiction(table, subjects, advice)
    return in_order(table, subjects, journal)


def shown(table: Table, subjects: Subjects, journal: Journal) -> Table:
    """Note who the first rows are, and return the table."""
    pairs = [
        f"{quote(name)} is {quote(', '.join(table.row_text(row)[:3]))} ({table.place(row)})"
        for row, name in enumerate(subjects.called[:SHOWN])
    ]
    journal.notes.append(f"The first matches: {'; '.join(pairs)}.")
    return table


def _order(subjects: Subjects) -> str:
    return "file-name order" if subjects.are_files else f"the order of {subjects.source.name}"


def usual_rows(subjects: Subjects) -> Ints:
    """Return the row that each subject would have in a list that a person wrote in order."""
    if subjects.are_files:
        return np.argsort(natural_order(subjects.called))
    return np.arange(subjects.size)


def _serial_numbers(table: Table, column: int) -> Floats:
    """Return a column's numbers, or those in 's01', 's02', ... if nothing else tells them apart."""
    parts = [re.fullmatch(r"(\D*)(\d+)(\D*)", cell) for cell in table.text(column)]
    if all(parts) and len({(part[1], part[3]) for part in parts if part}) == 1:
        return np.array([float(part[2]) for part in parts if part])
    return table.peek(column)
