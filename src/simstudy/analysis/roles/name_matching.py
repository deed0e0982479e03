"""Find each name in a list of identifiers that may spell it differently."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from simstudy.numerics.arrays import Ints

# How closely two names agree: 'sub-07' and '7'; 'sub-07' and 'Sub_7'; letter for letter.
PARTIAL, RESPELLED, EXACT = range(3)
ABSENT = -1
_EXTENSION = re.compile(
    r"(\.(func|shape|dscalar))?\.(nii|npy|mat|csv|tsv|txt|xlsx|parquet|hdr|img|mg[hz]|gii)(\.gz)?$",
    re.IGNORECASE,
)


class Matching(NamedTuple):
    """The one identifier that fits each name, or ABSENT, and how close the loosest fit is."""

    rows: Ints
    closeness: int

    @property
    def found(self) -> int:
        """How many different identifiers fit a name."""
        return np.unique(self.rows[self.rows != ABSENT]).size

    @property
    def is_complete(self) -> bool:
        """Whether every name is found."""
        return bool((self.rows != ABSENT).all())


def matchings(names: list[str], identifiers: list[str]) -> list[Matching]:
    """Return the best matching, and a second if other parts of the names fit just as well."""
    rows, closeness = np.full(len(names), ABSENT), EXACT
    keys = ((EXACT, str), (EXACT, _bare), (RESPELLED, _words))
    for level, key in keys:
        found = look_up(map(key, names), map(key, identifiers))
        if (new := _fills(rows, found)).any():
            rows, closeness = np.where(new, found, rows), level
    readings = [Matching(rows, closeness)]
    if readings[0].is_complete:
        return readings
    partial = [_within(names, identifiers, pick) for pick in (0, -1)]
    partial += [_inverse(_within(identifiers, names, pick), len(names)) for pick in (0, -1)]
    readings += [Matching(np.where(_fills(rows, p), p, rows), PARTIAL) for p in partial]
    best = max(readings, key=lambda reading: reading.found)
    rivals = [r for r in readings if r.found == len(names) and (r.rows != best.rows).any()]
    return [best, *rivals[:1]]


def stem(name: str) -> str:
    """Return a file's name without the ending of its format."""
    return _EXTENSION.sub("", name)


def natural_order(names: list[str]) -> Ints:
    """Return the order in which 's2' is before 's10'."""
    padded = [re.sub(r"\d+", lambda number: number[0].zfill(20), name) for name in names]
    return np.array(sorted(range(len(names)), key=padded.__getitem__))


def _fills(rows: Ints, found: Ints) -> np.ndarray:
    """Tell where a looser match finds a row that no closer one has taken."""
    return (rows == ABSENT) & (found != ABSENT) & ~np.isin(found, rows)


def look_up(wanted: Iterable[Hashable], keys: Iterable[Hashable]) -> Ints:
    """Return where each wanted key is, or ABSENT if it is not there exactly once."""
    places = _places(keys)
    return np.array([places.get(key, ABSENT) for key in wanted])


def _places(keys: Iterable[Hashable]) -> dict[Hashable, int]:
    """Return where each key is, or ABSENT for one that recurs."""
    rows = defaultdict(list)
    for row, key in enumerate(keys):
        if key:
            rows[key].append(row)
    return {key: found[0] if len(found) == 1 else ABSENT for key, found in rows.items()}


def _within(names: list[str], identifiers: list[str], pick: int) -> Ints:
    """Return the identifier that is the longest run of words in each name: the first or last."""
    places = _places(map(_words, identifiers))
    parts = [_runs(_words(name)) for name in names]
    # The 1 of 'sub-07_T1' is in every name, so it identifies nobody.
    shared = Counter(run for runs in parts for run in set(runs))
    found = []
    for runs in parts:
        fits = [run for run in runs if run in places]
        fits = [run for run in fits if shared[run] < len(names)] or fits
        longest = [run for run in fits if len(run) == len(fits[0])]
        found.append(places[longest[pick]] if longest else ABSENT)
    return np.array(found)


def _inverse(rows: Ints, size: int) -> Ints:
    return look_up(range(1, size + 1), (rows + 1).tolist())


def _bare(name: str) -> str:
    """Reduce 'data/Sub-007.nii' to 'sub-007'."""
    last = re.split(r"[/\\]", name)[-1]
    return unicodedata.normalize("NFC", stem(last)).casefold().removesuffix(".0")


def _words(name: str) -> tuple[str | int, ...]:
    """Split 'Sub-007.nii' into ('sub', 7)."""
    words = re.findall(r"\d+|[^\W\d_]+", _bare(name))
    return tuple(int(word) if word.isdecimal() else word for word in words)


def _runs(words: tuple) -> list[tuple]:
    lengths = range(len(words), 0, -1)
    return [words[i : i + n] for n in lengths for i in range(len(words) - n + 1)]
