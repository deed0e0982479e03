"""A stable sort at the speed of numpy's vectorised one, whose order of ties varies by CPU."""

import numpy as np

from simstudy.numerics.arrays import Floats, Ints


def stable_order(values: Floats) -> Ints:
    """Return ``np.argsort(values, kind="stable")`` for a vector without NaN."""
    order = np.argsort(values)
    ordered = values[order]
    rises = ordered[1:] != ordered[:-1]
    if rises.all():
        return order
    offsets = np.concatenate([[0], rises.cumsum()]) * values.size
    return np.sort(offsets + order) - offsets
