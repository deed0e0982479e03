"""Which rows of a table are the tests."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from simstudy.analysis._errors import count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.conditions import Conditions, meeting
from simstudy.analysis.roles.pvalues.names import is_identifier
from simstudy.numerics.arrays import Bools, Ints

# Programs write a row for each term of a model under these names, the nuisance terms included.
TERM_COLUMNS = ("test", "term", "parameter", "coefficient", "coef", "predictor", "effect")
_INDEX = re.compile(r"id|index|x|row(name)?|unnamed\d+|level0")


def under_numeric_header(table: Table, column: str | None) -> Table:
    """Settle whether a lone column begins with a test or with a name such as pandas's 0."""
    if table.has_header or len(table.names) > 1 or len(table) < 2:
        return table
    top = table.row_text(0)[0]
    if not top.isdecimal() or column == "1":
        return table
    if column == top:
        return replace(table, names=[top], has_header=True, rows=table.rows[1:])
    rest = table.text(0)[1:]
    stands_out = int(top) == 0 or (np.abs(table.peek(0)[1:]) > int(top) / 10).sum() == 0
    if stands_out and top != "1" and not any(cell.lstrip("-").isdecimal() for cell in rest):
        raise table.error(
            f"{quote(top)} could be a value or the header, which pandas writes as 0; give "
            f"--column {top} if it is the header, or --column 1 if it is the first value",
            0,
        )
    return table


def chosen_rows(table: Table, where: Conditions, tested: Iterable[int], journal: Journal) -> Table:
    """Keep the rows that meet a condition on each column, and refuse a mixture of terms."""
    wanted: dict[int, Bools] = {}
    for name, value in where:
        column = table.column(name)
        wanted[column] = wanted.get(column, False) | _matching(table, column, value)
    if wanted:
        keep = np.all(list(wanted.values()), axis=0)
        said = ", ".join(f"{name}={value}" for name, value in where)
        if not keep.any():
            raise table.error(f"no row meets all of {said}")
        journal.notes.append(f"Kept the {keep.sum():,} of {len(table):,} rows with {said}.")
        if not keep.all():
            journal.set_aside["rows not chosen by --where"] = int((~keep).sum())
        table = table.with_rows(keep)
    for column in table.named(TERM_COLUMNS):
        if column not in wanted and table.is_text[column]:
            _refuse_terms(table, column, set(tested))
    _note_repeats(table, journal)
    return table


def _matching(table: Table, column: int, value: str) -> Bools:
    codes, levels = pd.factorize(table.cells(column).to_pandas())
    if (found := meeting(levels.tolist(), value)).any():
        return found[codes]
    cause = f"no row holds {quote(value)}; its values are {first_few(sorted(levels))}"
    raise table.error(cause, column=column)


def _codes(table: Table, column: int) -> Ints:
    return table.cells(column).dictionary_encode().indices.to_numpy().astype(np.int64)


def _refuse_terms(table: Table, column: int, tested: set[int]) -> None:
    """Stop if the same things recur under several of a column's values."""
    terms = _codes(table, column)
    sizes = np.bincount(terms)
    if sizes.size < 2 or sizes.max() < 2:
        return
    others = [j for j in range(len(table.names)) if j != column and j not in tested]
    names = [_codes(table, j) for j in others if _can_name(table, j)]
    has_own_names = any(codes.max() + 1 == len(table) for codes in names)
    if not has_own_names or any(_is_crossed(codes, terms) for codes in names):
        levels, name = sorted(set(table.text(column))), table.names[column]
        example = f"{name}=ADD" if "ADD" in levels else f"{name}=VALUE"
        raise table.error(
            f"there is a row for each of {first_few(levels)}, and they need not all be tests of "
            f"interest; choose with --where {example}, and repeat that option to keep several",
            column=column,
        )


def _is_crossed(names: Ints, terms: Ints) -> bool:
    """Tell whether most names have several rows, each under a term of its own."""
    pairs = np.unique(names * (terms.max() + 1) + terms).size
    return bool(pairs > 0.9 * names.size and names.max() < 0.6 * names.size)


def _can_name(table: Table, column: int) -> bool:
    """Tell words and whole numbers, but for row numbers, which differ whatever the rows are."""
    if table.is_text[column] or len(table) < 2:
        return True
    values = np.sort(table.peek(column))
    if not (values == values.round()).all():
        return False
    gaps = np.diff(values)
    # An index keeps its numbers when rows are dropped.
    is_index = (gaps > 0).all() and (
        np.median(gaps) == 1 or _INDEX.fullmatch(table.plain_names[column])
    )
    return not is_index


def _note_repeats(table: Table, journal: Journal) -> None:
    """Warn if rows share all their identifiers."""
    columns = [j for j, name in enumerate(table.names) if is_identifier(name)]
    columns = [j for j in columns if _can_name(table, j)]
    if not columns:
        return
    keys = pd.DataFrame({j: _codes(table, j) for j in columns})
    named = ~np.all([table.is_missing(j) for j in columns], axis=0)
    if (repeated := np.flatnonzero(keys.duplicated().to_numpy() & named)).size:
        first = quote(table.row_text(repeated[0])[columns[0]])
        journal.warnings.append(
            f"In {count(repeated.size, 'row')} column {quote(table.names[columns[0]])} repeats an "
            f"earlier one (first: {first}). Each row counts as a test; choose rows with --where "
            "COLUMN=VALUE if they should not."
        )
