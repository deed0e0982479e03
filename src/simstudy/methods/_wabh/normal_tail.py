"""The upper normal tail on whole arrays, several times faster than ``scipy.special.ndtr``."""

from functools import cache

import numpy as np
from numba import njit
from numpy.polynomial import chebyshev
from scipy import special

from simstudy.numerics.arrays import Floats
from simstudy.numerics.elementary import exp_in_place

CENTRE = 5.0
DEGREE = 19
UNDERFLOW = 37.5193  # where R's pnorm reaches 0


def upper_tail(x: Floats) -> Floats:
    """Return 1 - Φ(x) to 13 digits, for a vector without NaN."""
    gaussian = exp_in_place(_exponent(x))
    _scale_to_tail(gaussian, x, _coefficients())
    return gaussian


@cache
def _coefficients() -> tuple[float, ...]:
    """Interpolate (x + c) exp(x²/2) (1 - Φ(x)), which is smooth in t = (x - c) / (x + c)."""

    def scaled_tail(t: Floats) -> Floats:
        x = CENTRE * (1 + t) / (1 - t)
        return (x + CENTRE) * special.erfcx(x / np.sqrt(2)) / 2

    series = chebyshev.Chebyshev.interpolate(scaled_tail, DEGREE)
    return tuple(chebyshev.cheb2poly(series.coef).tolist())


@njit(cache=True, fastmath=True)
def _exponent(x: Floats) -> Floats:
    exponent = np.empty(x.size)
    for i in range(x.size):
        size = abs(x[i]) if abs(x[i]) < UNDERFLOW else 0.0
        exponent[i] = -0.5 * size * size
    return exponent


@njit(cache=True, error_model="numpy", fastmath={"contract"})
def _scale_to_tail(gaussian: Floats, x: Floats, coefficients: tuple[float, ...]) -> None:
    for i in range(x.size):
        inverse = 1 / (abs(x[i]) + CENTRE)
        t = 1 - 2 * CENTRE * inverse
        even = odd = 0.0
        for k in range(DEGREE, 0, -2):
            odd = odd * (t * t) + coefficients[k]
            even = even * (t * t) + coefficients[k - 1]
        tail = gaussian[i] * ((even + odd * t) * inverse if abs(x[i]) < UNDERFLOW else 0.0)
        gaussian[i] = tail if x[i] > 0 else 1 - tail
