"""Grenander's estimate of a distribution function: the least concave majorant of the ECDF."""

from typing import NamedTuple

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Bools, Floats, Ints


class Majorants(NamedTuple):
    """Concave broken lines on [0, 1]. Line j has the corners ``starts[j]:starts[j + 1]``."""

    knots: Floats
    heights: Floats
    starts: Ints


def concave_majorants(values: Floats, starts: Ints, used: Bools) -> Majorants:
    """Return the majorant of the `used` values of each group, from 0 to the point (1, 1).

    Group j is ``values[starts[j]:starts[j + 1]]``, in ascending order and within [0, 1].
    """
    return Majorants(*_majorants(values, starts, used))


@njit(cache=True)
def _majorants(values: Floats, starts: Ints, used: Bools) -> tuple[Floats, Floats, Ints]:
    groups = starts.size - 1
    knots = np.empty(values.size + 2 * groups)
    heights = np.empty(knots.size)
    corners = np.zeros(groups + 1, np.int64)
    for j in range(groups):
        x, y = knots[corners[j] :], heights[corners[j] :]
        group, group_used = values[starts[j] : starts[j + 1]], used[starts[j] : starts[j + 1]]
        x[0] = y[0] = 0.0
        count = 0
        for i in range(group.size):
            x[count + 1] = group[i]
            y[count + 1] = count + 1
            count += group_used[i]
        total = max(count, 1)
        x[count + 1], y[count + 1] = 1.0, total
        zeros = 0
        while x[zeros + 1] == 0:
            zeros += 1
        y[0] = zeros
        size = _upper_hull(x, y, _thin(x, y, count + 2))
        for i in range(size):
            y[i] /= total
        corners[j + 1] = corners[j] + size
    return knots[: corners[groups]], heights[: corners[groups]], corners


@njit(cache=True)
def _thin(x: Floats, y: Floats, size: int) -> int:
    """Drop points under the chord of their neighbours, while many go; return the rest.

    This only saves time. It has no branch to mispredict, which is most of a hull's cost.
    """
    while True:
        kept = np.uint64(1)
        run, rise = x[1] - x[0], y[1] - y[0]
        for i in range(1, size - 1):
            next_run, next_rise = x[i + 1] - x[i], y[i + 1] - y[i]
            x[kept], y[kept] = x[i], y[i]
            kept += np.uint64(rise * next_run >= next_rise * run)
            run, rise = next_run, next_rise
        x[kept], y[kept] = x[size - 1], y[size - 1]
        before, size = size, int(kept) + 1
        if size > 0.8 * before:
            return size


@njit(cache=True)
def _upper_hull(x: Floats, y: Floats, size: int) -> int:
    """Move the corners of the upper hull to the front, and return their number."""
    top = 0
    for i in range(1, size):
        if x[i] == 0:
            continue
        while top > 0 and (y[top] - y[top - 1]) * (x[i] - x[top]) <= (y[i] - y[top]) * (
            x[top] - x[top - 1]
        ):
            top -= 1
        top += 1
        x[top], y[top] = x[i], y[i]
    return top + 1
