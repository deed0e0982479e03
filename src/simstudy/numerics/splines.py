"""Natural cubic splines, in the very basis of R's ``ns``."""

import math

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats

ORDER = 4
BLOCK = 256  # values whose B-splines stay in the cache together


def quantile_knots(ordered: Floats, columns: int, copies: int = 1) -> Floats:
    """Return the ends of sorted values and the quantiles between, for so many spline columns.

    Quantiles are those of the values listed `copies` times. Knots that coincide count once.
    """
    last, step = copies * ordered.size - 1, (copies * ordered.size - 1) / max(columns, 1)
    knots = set()
    for position in [j * step for j in range(columns)] + [last if columns else 0]:
        below = ordered[math.floor(position) // copies]
        knots.add(below + position % 1 * (ordered[math.ceil(position) // copies] - below))
    rising = np.array([*sorted(knots), np.inf])
    # Knots that only rounding tells apart would overflow the second derivatives.
    return rising[:-1][rising[1:] - rising[:-1] > 1e-100 * (rising[-2] - rising[0])]


def natural_spline(x: Floats, knots: Floats) -> Floats:
    """Return the basis without its constant: one row fewer than `knots`, a column for each x.

    `knots` increase, and their ends enclose x. An optimiser that stops early depends on the
    basis and not only on its span, so this follows R: B-splines, less the first, turned by the
    Householder reflections that remove curvature at both ends.
    """
    if knots.size < 2:
        return np.empty((0, x.size))
    padded = np.concatenate([[knots[0]] * (ORDER - 1), knots, [knots[-1]] * (ORDER - 1)])
    curvature = np.eye(knots.size + 2)
    for degree, t in ((3, padded), (2, padded[1:-1])):
        spans = (t[degree + 1 : -1] - t[1 : -degree - 1]) / (knots[-1] - knots[0])
        curvature = degree * (curvature[1:] - curvature[:-1]) / spans[:, None]
    reflections, _ = np.linalg.qr(curvature[[0, -1], 1:].T, mode="complete")
    mixing = np.zeros((knots.size - 1, knots.size + 2))
    mixing[:, 1:] = reflections[:, 2:].T
    return _mixed_b_splines(np.ascontiguousarray(x), padded, mixing)


@njit(cache=True, error_model="numpy", fastmath={"contract"})
def _mixed_b_splines(x: Floats, t: Floats, mixing: Floats) -> Floats:
    """Return mixing @ the cubic B-splines on the knots `t`, by de Boor's recurrence.

    Each interval's cubics are evaluated at every x and kept where x lies in it. That is more
    arithmetic than looking the interval up, but it compiles to vector instructions.
    """
    mixed, splines = np.empty((len(mixing), x.size)), np.empty((t.size - ORDER, BLOCK))
    for start in range(0, x.size, BLOCK):
        block = x[start : start + BLOCK]
        splines[:] = 0.0
        for i in range(ORDER - 1, t.size - ORDER):
            _add_interval(block, t, i, splines)
        for row in range(len(mixing)):
            out = mixed[row, start : start + BLOCK]
            out[:] = 0.0
            for j in range(len(splines)):
                factor = mixing[row, j]
                for m in range(out.size):
                    out[m] += factor * splines[j, m]
    return mixed


@njit(cache=True, error_model="numpy", fastmath={"contract"})
def _add_interval(x: Floats, t: Floats, i: int, splines: Floats) -> None:
    """Add the four B-splines that are not 0 on [t[i], t[i + 1]), which is closed if the last."""
    l3, l2, l1, r1, r2, r3 = t[i - 2], t[i - 1], t[i], t[i + 1], t[i + 2], t[i + 3]
    end = np.inf if i == t.size - ORDER - 1 else r1
    linear, over_a, over_b = 1 / (r1 - l1), 1 / (r1 - l2), 1 / (r2 - l1)
    over_c, over_d, over_e = 1 / (r1 - l3), 1 / (r2 - l2), 1 / (r3 - l1)
    first, second, third, fourth = splines[i - 3], splines[i - 2], splines[i - 1], splines[i]
    for m in range(x.size):
        u = x[m]
        inside = linear if (u >= l1) & (u < end) else 0.0
        a, b = (r1 - u) * inside * over_a, (u - l1) * inside * over_b
        c, e = (r1 - u) * a * over_c, (u - l1) * b * over_e
        d = ((u - l2) * a + (r2 - u) * b) * over_d
        first[m] += (r1 - u) * c
        second[m] += (u - l3) * c + (r2 - u) * d
        third[m] += (u - l2) * d + (r3 - u) * e
        fourth[m] += (u - l1) * e
