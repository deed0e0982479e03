"""Grid points that are lists, such as the means of several groups."""

import json
from typing import Any

from simstudy.engine.store.digests import canonical


class Vector(str):
    """A list at a grid point. It is its text, ``[1, 2.5]``, wherever it names a scenario."""

    items: list[Any]


def as_point(value: Any) -> Any:
    """Return a list of numbers, text, booleans or such lists as a `Vector`; else the value."""
    if not isinstance(value, list | tuple) or not _is_plain(value):
        return value
    vector = Vector(json.dumps(canonical(value), ensure_ascii=False))
    vector.items = json.loads(json.dumps(value))
    return vector


def as_argument(point: Any) -> Any:
    """Return what a function receives for a grid point."""
    return point.items if isinstance(point, Vector) else point


def _is_plain(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, bool | int | float | str)
