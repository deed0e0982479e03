"""Natural cubic splines, in the very basis of R's ``ns``."""

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats

ORDER = 4


def quantile_knots(ordered: Floats, columns: int, copies: int = 1) -> Floats:
    """Return the ends of sorted values and the quantiles between, for so many spline columns.

    Quantiles are those of the values listed `copies` times. Knots that coincide count once.
    """
    position = np.linspace(0, copies * ordered.size - 1, columns + 1)
    below = ordered[np.floor(position).astype(np.intp) // copies]
    above = ordered[np.ceil(position).astype(np.intp) // copies]
    knots = np.unique(below + position % 1 * (above - below))
    # Knots that only rounding tells apart would overflow the second derivatives.
    return knots[np.diff(knots, append=np.inf) > 1e-100 * (knots[-1] - knots[0])]


def natural_spline(x: Floats, knots: Floats) -> Floats:
    """Return the basis without its constant: one row fewer than `knots`, a column for each x.

    `knots` increase, and their ends enclose x. An optimiser that stops early depends on the
    basis and not only on its span, so this follows R: B-splines, less the first, turned by the
    Householder reflections that remove curvature at both ends.
    """
    if knots.size < 2:
        return np.empty((0, x.size))
    padded = np.pad(knots, ORDER - 1, mode="edge")
    curvature = np.eye(knots.size + 2)
    for degree, t in ((3, padded), (2, padded[1:-1])):
        spans = (t[degree + 1 : -1] - t[1 : -degree - 1]) / (knots[-1] - knots[0])
        curvature = degree * np.diff(curvature, axis=0) / spans[:, None]
    reflections, _ = np.linalg.qr(curvature[[0, -1], 1:].T, mode="complete")
    return reflections[:, 2:].T @ _b_splines(np.ascontiguousarray(x), padded)[1:]


@njit(cache=True, error_model="numpy")
def _b_splines(x: Floats, t: Floats) -> Floats:
    """Evaluate every cubic B-spline on the knots `t` by de Boor's recurrence."""
    basis = np.zeros((t.size - ORDER, x.size))
    for m in range(x.size):
        i = ORDER - 1
        for inner in range(ORDER, t.size - ORDER):
            i += x[m] >= t[inner]
        left1, left2, left3 = x[m] - t[i], x[m] - t[i - 1], x[m] - t[i - 2]
        right1, right2, right3 = t[i + 1] - x[m], t[i + 2] - x[m], t[i + 3] - x[m]
        linear = 1 / (t[i + 1] - t[i])
        a = right1 * linear / (t[i + 1] - t[i - 1])
        b = left1 * linear / (t[i + 2] - t[i])
        c = right1 * a / (t[i + 1] - t[i - 2])
        d = (left2 * a + right2 * b) / (t[i + 2] - t[i - 1])
        e = left1 * b / (t[i + 3] - t[i])
        basis[i - 3, m] = right1 * c
        basis[i - 2, m] = left3 * c + right2 * d
        basis[i - 1, m] = left2 * d + right3 * e
        basis[i, m] = left1 * e
    return basis
