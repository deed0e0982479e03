"""What ``--where COLUMN=VALUE`` means, in every command."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase

import numpy as np

from simstudy.analysis._errors import InputError, quote
from simstudy.numerics.arrays import Bools

Conditions = list[tuple[str, str]]


def conditions(where: Mapping[str, object] | Iterable[str] | str) -> Conditions:
    """Return the columns and the values of ``--where``."""
    if isinstance(where, Mapping):
        return [(name, str(value)) for name, value in where.items()]
    pairs = []
    for item in [where] if isinstance(where, str) else where:
        name, sign, value = (part.strip() for part in item.partition("="))
        # Names match without their punctuation, so 'age>=30' would pass for 'age=30'.
        if not sign or not name or name.endswith(("!", "<", ">", "~", "^")):
            cause = "name the values to keep, as in TEST=ADD or site=north,south"
            raise InputError("--where", f"{quote(item)} is not COLUMN=VALUE; {cause}")
        pairs.append((name, value))
    return pairs


def meeting(levels: Sequence[str], value: str) -> Bools:
    """Tell which levels are `value` or, if none is, fit one of the patterns that it lists."""
    for wanted, fits in (([value], str.__eq__), (value.split(","), fnmatchcase)):
        found = [
            any(fits(_tidy(level), _tidy(one)) or _same_number(level, one) for one in wanted)
            for level in levels
        ]
        if any(found):
            break
    return np.array(found, dtype=bool)


def _tidy(text: str) -> str:
    """Undo the slips of typing, lest one cost a row its place."""
    return unicodedata.normalize("NFKC", text).casefold().strip().removesuffix(".")


def _same_number(one: str, other: str) -> bool:
    try:
        return float(one) == float(other)
    except ValueError:
        return False
