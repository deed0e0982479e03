"""Normals and log counts in single precision, each in one loop of vector instructions.

numba calls the C library for log, exp, sin and cos, a value at a time, so these are series.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

Singles = NDArray[np.float32]
f32, i32 = np.float32, np.int32

LOG_2_HEAD = 0.693359375  # so short that whole multiples are exact
LOG_2_REST = float(np.log(2) - LOG_2_HEAD)
ROOT_HALF_BITS = 0x3F3504F3
NO_ROUNDING = 20.0  # above this w, the logarithm of round(exp w) or of one more is w


@njit(cache=True, error_model="numpy", fastmath={"contract"})
def box_muller(bits: NDArray[np.uint32]) -> Singles:
    """Turn two rows of random integers into r sin θ and r cos θ, which are standard normal."""
    normals = np.empty(bits.shape, np.float32)
    for i in range(bits.shape[1]):
        radius = np.sqrt(f32(-2) * _log((f32(bits[0, i]) + f32(0.5)) * f32(2.0**-32)))
        # θ is a whole number of half turns, and a rest within ±π/2.
        t = f32(i32(bits[1, i] << 1)) * f32(np.pi * 2.0**-32)
        radius = -radius if i32(bits[1, i] + 2**30) < 0 else radius
        u = t * t
        sine = f32(1 / 362880) + u * (f32(-1 / 39916800) + u * f32(1 / 6227020800))
        sine = f32(1) + u * (f32(-1 / 6) + u * (f32(1 / 120) + u * (f32(-1 / 5040) + u * sine)))
        cosine = f32(1 / 40320) + u * (f32(-1 / 3628800) + u * f32(1 / 479001600))
        cosine = f32(1) + u * (f32(-1 / 2) + u * (f32(1 / 24) + u * (f32(-1 / 720) + u * cosine)))
        normals[0, i], normals[1, i] = radius * t * sine, radius * cosine
    return normals


@njit(cache=True, error_model="numpy", fastmath={"contract"})
def log_counts(w: Singles, added: int, out: Singles) -> None:
    """Set the vector `out` to log max(round(exp w) + `added`, 1)."""
    for i in range(w.size):
        out[i] = np.rint(_exp(min(max(w[i], f32(-NO_ROUNDING)), f32(NO_ROUNDING))))
    for i in range(w.size):
        logarithm = _log(max(out[i] + f32(added), f32(1)))
        out[i] = w[i] if w[i] > f32(NO_ROUNDING) else logarithm


@njit(cache=True, inline="always")
def _log(x: np.float32) -> np.float32:
    """Write x as 2^k m with m near 1; then log m = 2 artanh((m - 1) / (m + 1))."""
    k = i32(i32(f32(x).view(i32) - ROOT_HALF_BITS) >> 23)
    m = i32(f32(x).view(i32) - (k << 23)).view(f32)
    s = (m - f32(1)) / (m + f32(1))
    u = s * s
    series = f32(2) + u * (f32(2 / 3) + u * (f32(2 / 5) + u * (f32(2 / 7) + u * f32(2 / 9))))
    return f32(k) * f32(np.log(2)) + s * series


@njit(cache=True, inline="always")
def _exp(x: np.float32) -> np.float32:
    k = np.rint(x * f32(1 / np.log(2)))
    t = x - k * f32(LOG_2_HEAD) - k * f32(LOG_2_REST)
    series = f32(1 / 24) + t * (f32(1 / 120) + t * (f32(1 / 720) + t * f32(1 / 5040)))
    series = f32(1) + t * (f32(1) + t * (f32(1 / 2) + t * (f32(1 / 6) + t * series)))
    return series * i32((i32(k) + 127) << 23).view(f32)
