"""The exponential and sums of logarithms, as vector instructions.

In double precision numpy vectorises these only with AVX-512, which most laptops lack. They are
most of the cost of a likelihood.
"""

import math

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats, Ints

LOG_2 = math.log(2)
LOG_2_HEAD = 0.6931471803691238  # its last 21 bits are 0, so that whole multiples are exact
LOG_2_REST = 1.9082149292705877e-10
TAYLOR = tuple(1 / math.factorial(power) for power in range(14))
BIAS = 1023
FRACTION_BITS = 52
CHUNK = 1000  # so many factors between 1 and 2 cannot overflow


def exp_in_place(values: Floats) -> Floats:
    """Replace each value of a C-contiguous array by its exponential, to within two last places."""
    _exp(values.reshape(-1, copy=False))
    return values


@njit(cache=True, error_model="numpy", fastmath={"contract"})
def _exp(values: Floats) -> None:
    for i in range(values.size):
        x = values[i]
        x = -746.0 if x < -746 else 710.0 if x > 710 else x
        k = np.floor(x * (1 / LOG_2) + 0.5)
        t = x - k * LOG_2_HEAD - k * LOG_2_REST
        even = odd = 0.0
        for power in range(12, 0, -2):
            even = even * (t * t) + TAYLOR[power]
            odd = odd * (t * t) + TAYLOR[power + 1]
        series = 1 + (t + t * t * (even + t * odd))
        half = np.floor(k / 2)  # near either limit, 2^k itself is out of range
        values[i] = series * _power_of_two(half) * _power_of_two(k - half)


@njit(cache=True, inline="always")
def _power_of_two(k: float) -> float:
    """Adding 2^52 leaves a whole number in the low bits; AVX2 has no conversion to integers."""
    bits = np.float64(k + (2.0**FRACTION_BITS + BIAS)).view(np.int64)
    return np.int64(bits << FRACTION_BITS).view(np.float64)


def sum_of_logs(values: Floats) -> float:
    """Return Σ log(values) for a vector."""
    total = _log_of_product(values.view(np.int64))
    return float(np.log(values).sum()) if math.isnan(total) else total


@njit(cache=True, fastmath={"reassoc"})
def _log_of_product(bits: Ints) -> float:
    """Multiply the fractions and add the exponents. Return NaN unless all are ordinary and > 0."""
    product, exponents, unusual = 1.0, np.int64(0), np.int64(0)
    for start in range(0, bits.size, CHUNK):
        for i in range(np.uint64(start), np.uint64(min(start + CHUNK, bits.size))):
            exponent = np.int64(np.uint64(bits[i]) >> np.uint64(FRACTION_BITS)) - BIAS
            unusual |= (exponent + BIAS - 1) | (BIAS - exponent)  # negative if out of range
            exponents += exponent
            product *= np.int64(bits[i] - (exponent << FRACTION_BITS)).view(np.float64)
        fraction, carry = math.frexp(product)
        product, exponents = 2 * fraction, exponents + carry - 1
    return math.nan if unusual < 0 else math.log(product) + float(exponents) * LOG_2
