"""Put a result that carries labels into the order of the tests, or refuse it."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np


def in_order(values: Any, inputs: Iterable[Any]) -> Any:
    """Return a pandas Series or DataFrame as an array, in the order of the labelled `inputs`.

    Where the inputs do not have its labels, the labels must rise. Otherwise they could be the
    tests' positions or be left over from sorting, and a ValueError says so. Anything unlabelled
    is returned as it is, except that the masked entries of an array count as not rejected.
    """
    if isinstance(values, np.ma.MaskedArray):
        return values.filled(False)
    if not is_labelled(values):
        return values
    known = list(_axes(inputs))
    array = np.asarray(values)
    for axis, labels in enumerate(values.axes):
        array = array.take(_order(labels, known), axis)
    return array


def is_labelled(value: Any) -> bool:
    """Tell a pandas Series or DataFrame, without importing pandas."""
    return hasattr(value, "axes") and hasattr(value, "reindex")


def _axes(inputs: Iterable[Any]) -> Iterator[Any]:
    for value in inputs:
        if isinstance(value, tuple):
            yield from _axes(value)
        elif is_labelled(value):
            yield from value.axes


def _order(labels: Any, known: list[Any]) -> Any:
    """Return the position in `labels` of each test."""
    for tests in known:
        if labels.equals(tests):
            return np.arange(len(labels))
        if len(tests) == len(labels) and labels.is_unique and tests.is_unique:
            positions = labels.get_indexer(tests)
            if (positions >= 0).all():
                if list(labels) == list(range(len(labels))):
                    raise ValueError(
                        "returned decisions numbered 0, 1, ..., which could be positions or the "
                        "tests' labels; keep the inputs' index, or return an array"
                    )
                return positions
    keys = [_natural(label) for label in labels]
    if keys != sorted(keys) or any(len(t) == len(labels) and _shares(t, labels) for t in known):
        raise ValueError(
            f"returned decisions labelled {', '.join(map(str, labels[:3]))}, ..., which is not "
            "the order of the tests; use .sort_index() if the labels are the tests' positions, "
            "or .to_numpy() if the order is right"
        )
    return np.arange(len(labels))


def _shares(tests: Any, labels: Any) -> bool:
    """Tell whether `labels` are some of the tests' names, and not mere positions."""
    return list(labels) != list(range(len(labels))) and bool(labels.isin(tests).any())


def _natural(label: Any) -> list[tuple[float, str]]:
    """Return a key by which x2 comes before x10."""
    if isinstance(label, int | float | np.number):
        return [(float(label), "")]
    parts = re.findall(r"(\d+)|(\D+)", str(label))
    return [(float(digits or "inf"), text) for digits, text in parts]
