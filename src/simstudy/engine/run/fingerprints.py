"""Short marks of a replicate's data, which show whether two jobs drew the same.

Stored rows carry them, so a change to how they are made needs a new format version.
"""

import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

_SAMPLE = 64


def mark(value: Any, *, whole: bool) -> int:
    """Return a checksum of the numbers in `value`, or of a sample of them.

    They are rounded first, since two processors may differ in the last bits.
    """
    if isinstance(value, Mapping):
        value = [value[key] for key in sorted(value, key=str)]
    if isinstance(value, tuple | list) and not all(map(np.isscalar, value[:1])):
        return zlib.crc32(repr([mark(part, whole=whole) for part in value]).encode())
    try:
        array = np.asarray(value.data if hasattr(value, "tocsr") else value)
    except (TypeError, ValueError):
        return 0
    if array.dtype.kind not in "biuf":
        return 0
    numbers = array.ravel() if whole else array.flat[:: array.size // _SAMPLE + 1]
    if numbers.dtype.kind == "f":
        numbers = np.where(np.isfinite(numbers), numbers, 0.0).astype(float)
        numbers = np.rint(numbers / (np.abs(numbers).max(initial=0.0) or 1.0) * 50_021.3)
    return zlib.crc32(numbers.astype("<i8").tobytes())


def as_text(marks: Mapping[str, int]) -> str:
    """Write the marks of several inputs as one cell."""
    return ";".join(f"{name}={value:08x}" for name, value in marks.items())


def differing(texts: Iterable[str]) -> str | None:
    """Return an input on which some cells disagree. A lazy input is only in those that used it."""
    seen: dict[str, str] = {}
    for text in texts:
        for name, _, value in (part.rpartition("=") for part in text.split(";")):
            if seen.setdefault(name, value) != value:
                return name
    return None
