"""From the text of cells to numbers, with either decimal mark."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from simstudy.numerics.arrays import Bools, Floats

# What a cell holds. AMBIGUOUS is a number such as 1,234 whose decimal mark nothing settles.
NUMBER, AMBIGUOUS, TEXT, MISSING, EMPTY = range(5)

_MISSING_WORDS = (
    *("na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "missing", "\\n", "nd"),
    *(".", "-", "--", "–", "—", "?"),
    *("#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!"),
)
_LOOKALIKES = {"−": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}


def read_numbers(cells: pa.Array, width: int, decimal: str | None) -> tuple[Floats, np.ndarray]:
    """Return the value and the kind of each cell, in rows of `width`. A non-number is NaN.

    A cell that reads differently with the two decimal marks follows `decimal`, or else the
    cells of its column that can be read only one way, or else those of the whole table.
    """
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        for lookalike, plain in _LOOKALIKES.items():
            cells = pc.replace_substring(cells, lookalike, plain)
    values = _read(cells, ".", ",").reshape(-1, width)
    kinds = np.full(values.shape, NUMBER, dtype=np.uint8)
    if pc.any(pc.match_substring(cells, ",")).as_py() or decimal == ",":
        with_comma = _read(cells, ",", ".").reshape(-1, width)
        point_only = np.isnan(with_comma) & ~np.isnan(values)
        comma_only = np.isnan(values) & ~np.isnan(with_comma)
        disputed = (values < with_comma) | (values > with_comma)
        if decimal:
            point, comma = np.full(width, decimal == "."), np.full(width, decimal == ",")
        else:
            point, comma = _marks(point_only, comma_only)
        # 1.234 is taken at its word unless the table has decimal commas.
        plain_point = (np.abs(values) < np.abs(with_comma)) & ~comma_only.any()
        unsettled = disputed & ~point & ~comma & ~plain_point
        values = np.where(comma_only | (disputed & comma), with_comma, values)
        values[unsettled] = np.nan
        kinds[unsettled] = AMBIGUOUS
    other = np.isnan(values) & (kinds == NUMBER)
    words = pc.utf8_lower(cells.filter(other.ravel()))
    missing = _flags(pc.is_in(words, pa.array(_MISSING_WORDS, cells.type)))
    kinds[other] = np.where(_flags(pc.equal(words, "")), EMPTY, np.where(missing, MISSING, TEXT))
    return values, kinds


def missing_codes(given: Iterable[str | float] | str | float | None) -> list[str]:
    """Return the codes of ``--missing``, one or several, as text. 'none' is no code."""
    if given is None:
        return []
    codes = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [str(code).strip() for code in codes if str(code).strip().lower() != "none"]


def split_codes(codes: list[str]) -> tuple[list[float], list[str]]:
    """Return the codes that are numbers, and those that are words."""
    if not codes:
        return [], []
    values = read_numbers(pa.array(codes, pa.string()), 1, None)[0].ravel()
    words = [code.lower() for code, value in zip(codes, values, strict=True) if np.isnan(value)]
    return values[~np.isnan(values)].tolist(), words


def _marks(point_only: Bools, comma_only: Bools) -> tuple[Bools, Bools]:
    """Return which columns have a decimal point, and which a decimal comma."""
    point, comma = point_only.any(axis=0), comma_only.any(axis=0)
    silent = ~point & ~comma
    point, comma = np.where(silent, point.any(), point), np.where(silent, comma.any(), comma)
    return point & ~comma, comma & ~point


def _read(cells: pa.Array, mark: str, grouping: str) -> Floats:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{grouping} ']\d{{3}})+)"
    pattern = rf"(?i)^[+-]?(({whole}([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d+)?|inf|infinity)$"
    readable = pc.match_substring_regex(cells, pattern)
    digits = cells.filter(readable)
    for sign, plain in ((grouping, ""), (" ", ""), ("'", ""), (mark, ".")):
        if sign != plain and pc.any(pc.match_substring(digits, sign)).as_py():
            digits = pc.replace_substring(digits, sign, plain)
    values = np.full(len(cells), np.nan)
    values[_flags(readable)] = pc.cast(digits, pa.float64()).to_numpy()
    return values


def _flags(array: pa.Array) -> Bools:
    return array.to_numpy(zero_copy_only=False)
