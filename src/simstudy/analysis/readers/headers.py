"""Find the row of column names among titles, export details and data."""

import re
from collections.abc import Callable, Collection

import numpy as np

from simstudy.analysis.readers.numbers import AMBIGUOUS, EMPTY, MISSING, TEXT
from simstudy.numerics.arrays import Floats, Ints

SEARCHED_ROWS = 200


def plain_name(name: str) -> str:
    """Reduce a name to its letters and digits, so that 'P.Value' and 'p value' agree."""
    return re.sub(r"[\W_]+", "", name.casefold())


def find_header(
    values: Floats,
    kinds: np.ndarray,
    lines: Ints,
    text_of: Callable[[int], list[str]],
    known: Collection[str],
    numbers_can_head: bool,
) -> tuple[int | None, int]:
    """Return the header's row, or None if there is none, and the first row below it.

    Only what is above the header is skipped. A row of units below it stays, and is refused
    later where it should hold a number.
    """
    values, kinds = values[:SEARCHED_ROWS], kinds[:SEARCHED_ROWS]
    number, text, filled = kinds <= AMBIGUOUS, kinds == TEXT, (kinds != EMPTY).sum(axis=1)
    late = slice(len(kinds) // 2, None)
    numeric = number[late].sum(axis=0) > text[late].sum(axis=0)
    usual = np.median(filled[late])
    wide = filled >= (usual if usual <= 2 else max(2, usual / 2))
    is_data = number.sum(axis=1) > text[:, numeric].sum(axis=1)
    # A row whose numbers are all missing is data as well.
    is_data |= (kinds[:, numeric] == MISSING).any(axis=1) & ~text[:, numeric].any(axis=1)
    if not numeric.any():
        is_data = wide
    # A detail such as 'Rows:,120' holds a number too.
    starts = is_data & (wide | ~_is_detail(kinds, usual))
    first = int(np.argmax(starts)) if starts.any() else len(kinds) - 1

    # R's header lacks a name for the row names.
    above = [row for row in range(first + 1) if filled[row] >= max(1, min(usual - 1, usual / 2))]
    below = [row for row in range(first + 1, min(first + 12, len(kinds))) if not number[row].any()]
    for rows in (above, below):
        if named := [row for row in rows if _holds_known_name(row, text, text_of, known)]:
            header = max(named, key=lambda row: text[row].sum())
            return header, header + 1

    above = [row for row in above if row < first and filled[row] >= usual - 1]
    above = [row for row in above if text[row, numeric].any()]
    gaps = [row for row in above if row and lines[row] > lines[row - 1] + 1]
    if above:
        candidates = [row for row in above if row >= max(gaps, default=0)]
        header = max(candidates, key=lambda row: len(set(text_of(row)) - {""}))
        return header, header + 1
    if numeric.any():
        is_header = numbers_can_head and _numbers_name_columns(values[first:], kinds[first:])
    else:
        is_header = _stands_apart([text_of(row) for row in range(first, len(kinds))])
    return (first, first + 1) if is_header else (None, first)


def _holds_known_name(
    row: int, text: np.ndarray, text_of: Callable[[int], list[str]], known: Collection[str]
) -> bool:
    """Tell whether a row holds a known name that does not recur below it, as 'case' may."""
    cells = text_of(row)
    hits = {j: cells[j] for j in np.flatnonzero(text[row]) if plain_name(cells[j]) in known}
    wordy = np.flatnonzero(text[:, list(hits)].all(axis=1))
    others = (text_of(other) for other in wordy.tolist() if other != row)
    return bool(hits) and not any(all(other[j] == hits[j] for j in hits) for other in others)


def _is_detail(kinds: np.ndarray, usual: float) -> np.ndarray:
    """Tell which rows hold nothing past a key and its value, in a table that is wider."""
    return (kinds[:, 2:] == EMPTY).all(axis=1) & (usual > 2)


def _numbers_name_columns(values: Floats, kinds: np.ndarray) -> bool:
    """Tell whether a first row of numbers counts or labels the columns."""
    if len(values) < 2:
        return False
    numeric = ~np.isnan(values[0])
    top, rest = values[0, numeric], values[1:, numeric]
    if not np.isfinite(top).all() or (top != top.round()).any() or len(set(top)) < top.size:
        return False
    if kinds[0, 0] == EMPTY and (kinds[1:, 0] != EMPTY).all():
        return True
    if top.size < 3:  # pandas calls two columns 0 and 1
        return top.tolist() == [0, 1] and bool(np.mean(rest == rest.round()) < 0.1)
    counts_up = top[0] in (0, 1) and (np.diff(top) == 1).all()
    return bool(counts_up or np.mean(rest == rest.round()) < 0.1)


def _stands_apart(rows: list[list[str]]) -> bool:
    """Tell whether a column of words takes two values, and a third in its first row."""
    return len(rows) > 4 and any(
        len(set(rest)) == 2 and top not in rest for top, *rest in zip(*rows, strict=True)
    )
