"""Brent's minimiser, with the steps that R's ``optimize`` takes on flat and infinite stretches."""

import math
import sys
from collections.abc import Callable

GOLDEN = (3 - math.sqrt(5)) / 2
RELATIVE = sys.float_info.epsilon**0.5
ABSOLUTE = sys.float_info.epsilon**0.25


def brent_minimum(function: Callable[[float], float], lower: float, upper: float) -> float:
    """Return a local minimum by golden sections and parabolas; ties go to the newer point.

    A value that is not finite counts as the largest float. SciPy's version steps differently
    when the parabola through such values overflows, and can end at another minimum.
    """

    def value_at(point: float) -> tuple[float, float]:
        value = function(point)
        return point, value if math.isfinite(value) else sys.float_info.max

    a, b = lower, upper
    best = second = third = value_at(a + GOLDEN * (b - a))
    step = earlier_step = 0.0
    while True:
        x, middle = best[0], (a + b) / 2
        tolerance = RELATIVE * abs(x) + ABSOLUTE / 3
        if abs(x - middle) <= 2 * tolerance - (b - a) / 2:
            return x

        p = q = longest = 0.0
        if abs(earlier_step) > tolerance:
            p, q = _vertex(best, second, third)
            longest, earlier_step = earlier_step / 2, step
        if abs(p) >= abs(q * longest) or p <= q * (a - x) or p >= q * (b - x):
            earlier_step = (b if x < middle else a) - x
            step = GOLDEN * earlier_step
        else:
            step = p / q if q else math.nan
            if x + step - lower < 2 * tolerance or upper - x - step < 2 * tolerance:
                step = tolerance if x < middle else -tolerance
        least = tolerance if step > 0 else -tolerance
        new = u, value = value_at(x + (step if abs(step) >= tolerance else least))

        if value <= best[1]:
            a, b = (a, x) if u < x else (x, b)
            best, second, third = new, best, second
            continue
        a, b = (u, b) if u < x else (a, u)
        if value <= second[1] or second[0] == x:
            second, third = new, second
        elif value <= third[1] or third[0] in (x, second[0]):
            third = new


def _vertex(*points: tuple[float, float]) -> tuple[float, float]:
    """Return p and q >= 0, where p / q leads from the first point to the parabola's vertex."""
    (x, fx), (w, fw), (v, fv) = points
    r, s = (x - w) * (fx - fv), (x - v) * (fx - fw)
    p, q = (x - v) * s - (x - w) * r, 2 * (s - r)
    return (-p, q) if q > 0 else (p, -q)
