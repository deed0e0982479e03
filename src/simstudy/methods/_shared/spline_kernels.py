"""The likelihoods of CAMT and AdaPT, each as one compiled pass over its design.

Reading a design from memory costs more than the arithmetic. So it is stored in tiles of a few
tests, and a tile gives its predictors and its share of the gradient while it is in the cache.
The passes share this file because compiled code may call only what its own file defines.
"""

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats

TILE = 256
CACHE_LINE = 8  # in doubles
LARGEST_EXPONENT = 700.0
LEAST_CAMT_PREDICTOR = -300.0  # below it nothing changes, but subnormal numbers are slow


def empty_tiles(count: int, rows: int) -> Floats:
    """Allocate tiles that begin on a cache line, so that no vector of them straddles two."""
    memory = np.empty(count * rows * TILE + CACHE_LINE)
    start = -memory.ctypes.data // memory.itemsize % CACHE_LINE
    return memory[start : start + count * rows * TILE].reshape(count, rows, TILE)


def tiled(design: Floats) -> Floats:
    """Cut a design with a column a test into tiles of `TILE` columns, filled up with zeros."""
    rows, size = design.shape
    whole, tiles = size // TILE, empty_tiles(-(-size // TILE), rows)
    tiles[:whole] = design[:, : whole * TILE].reshape(rows, whole, TILE).swapaxes(0, 1)
    tiles[whole:] = 0
    tiles[whole:, :, : size % TILE] = design[:, whole * TILE :]
    return tiles


@njit(cache=True, error_model="numpy", fastmath=True)
def camt_pass(
    null_tiles: Floats,
    effect_tiles: Floats,
    surprise: Floats,
    coefficients: Floats,
    limits: tuple[float, float],
) -> tuple[Floats, Floats, int]:
    """Return each p's density and the gradient of Σ log density.

    The third value counts the rising `limits` that a predictor passes. At 2 the rest is unfinished.
    """
    split = null_tiles.shape[1]
    densities, gradient = np.empty(surprise.size), np.zeros(coefficients.size)
    null, k, flat, power = np.empty(TILE), np.empty(TILE), np.empty(TILE), np.empty(TILE)
    passed = 0
    for t in range(len(null_tiles)):
        s, density = surprise[t * TILE : (t + 1) * TILE], densities[t * TILE : (t + 1) * TILE]
        _predict(null_tiles[t], coefficients[:split], null)
        _predict(effect_tiles[t], coefficients[split:], k)
        near = beyond = 0
        for m in range(s.size):
            near += (null[m] > limits[0]) | (k[m] > limits[0])
            beyond += (null[m] > limits[1]) | (k[m] > limits[1])
        if beyond:
            return densities, gradient, 2
        passed |= near > 0
        for m in range(s.size):
            null[m] = _exp(max(null[m], LEAST_CAMT_PREDICTOR))
        for m in range(s.size):
            odds = _exp(max(k[m], LEAST_CAMT_PREDICTOR))
            flat[m] = 1 / (1 + odds)
            k[m] = odds * flat[m]
        for m in range(s.size):
            power[m] = _exp(k[m] * s[m])
        for m in range(s.size):
            alternative = flat[m] * power[m]
            signal = 1 / (1 + null[m])
            share = 1 / (null[m] + alternative)
            density[m] = (null[m] + alternative) * signal
            null[m] *= signal
            null[m] *= share * (1 - alternative)
            k[m] *= share * alternative * (flat[m] * s[m] - 1)
        _add_moments(null_tiles[t], null, gradient[:split])
        _add_moments(effect_tiles[t], k, gradient[split:])
    return densities, gradient, passed


@njit(cache=True, error_model="numpy", fastmath=True)
def logistic_pass(tiles: Floats, coefficients: Floats) -> tuple[Floats, Floats, Floats, bool]:
    """Return the means, exp(cumulant) of each, design @ means, and whether they are valid."""
    means, totals = np.empty(len(tiles) * TILE), np.empty(len(tiles) * TILE)
    moments, beyond = np.zeros(coefficients.size), 0
    for t in range(len(tiles)):
        mean, total = means[t * TILE : (t + 1) * TILE], totals[t * TILE : (t + 1) * TILE]
        _predict(tiles[t], coefficients, mean)
        for m in range(mean.size):
            beyond += mean[m] > LARGEST_EXPONENT
            odds = _exp(max(mean[m], -LARGEST_EXPONENT))
            total[m] = 1 + odds
            mean[m] = odds / (1 + odds)
        _add_moments(tiles[t], mean, moments)
    return means, totals, moments, beyond == 0


@njit(cache=True, error_model="numpy", fastmath=True)
def gamma_pass(tiles: Floats, coefficients: Floats, size: int) -> tuple[Floats, Floats, bool]:
    """Return the means -1 / predictor, design @ means, and whether all are positive."""
    means, moments, beyond = np.empty(len(tiles) * TILE), np.zeros(coefficients.size), 0
    for t in range(len(tiles)):
        mean = means[t * TILE : (t + 1) * TILE]
        _predict(tiles[t], coefficients, mean)
        for m in range(min(TILE, size - t * TILE)):
            beyond += mean[m] >= 0
            mean[m] = -1 / mean[m]
        _add_moments(tiles[t], mean, moments)
    return means, moments, beyond == 0


@njit(cache=True, error_model="numpy", fastmath=True)
def adapt_expectations(
    prior: Floats, mu: Floats, near: Floats, far: Floats, floor: float
) -> tuple[Floats, Floats]:
    """Return each test's probability of being a signal, and its expected -log p if it is one.

    Its -log p is either `near` or `far`, which are equal once the test is unmasked.
    """
    signal, surprise = np.empty(prior.size), np.empty(prior.size)
    for m in range(prior.size):
        rate = 1 / mu[m]
        first, second = _exp((1 - rate) * near[m]), _exp((1 - rate) * far[m])
        joint = prior[m] * rate * (first + second) / 2
        signal[m] = min(max(joint / (joint + (1 - prior[m])), floor), 1 - floor)
        surprise[m] = (first * near[m] + second * far[m]) / (first + second)
    return signal, surprise


@njit(cache=True, fastmath=True)
def moments_of(tiles: Floats, values: Floats) -> Floats:
    """Return design @ values."""
    moments = np.zeros(tiles.shape[1])
    for t in range(len(tiles)):
        _add_moments(tiles[t], values[t * TILE : (t + 1) * TILE], moments)
    return moments


@njit(cache=True, fastmath=True)
def weighted_gram(tiles: Floats, weights: Floats) -> Floats:
    """Return design * weights @ design.T. BLAS is slow for so few rows."""
    rows = tiles.shape[1]
    gram, weighted = np.zeros((rows, rows)), np.zeros(TILE)
    for t in range(len(tiles)):
        weight = weights[t * TILE : (t + 1) * TILE]
        for i in range(rows):
            for m in range(weight.size):
                weighted[m] = weight[m] * tiles[t, i, m]
            _add_moments(tiles[t, : min(i // 4 * 4 + 4, rows)], weighted[: weight.size], gram[i])
    for i in range(rows):
        for j in range(i):
            gram[j, i] = gram[i, j]
    return gram


@njit(cache=True, inline="always")
def _predict(tile: Floats, c: Floats, out: Floats) -> None:
    """Set `out` to c @ tile, four rows at a time."""
    grouped = len(tile) // 4 * 4
    for m in range(TILE):
        out[m] = 0.0
    for i in range(0, grouped, 4):
        c0, c1, c2, c3 = c[i], c[i + 1], c[i + 2], c[i + 3]
        for m in range(out.size):
            out[m] += (
                c0 * tile[i, m] + c1 * tile[i + 1, m] + c2 * tile[i + 2, m] + c3 * tile[i + 3, m]
            )
    for i in range(grouped, len(tile)):
        c0 = c[i]
        for m in range(out.size):
            out[m] += c0 * tile[i, m]


@njit(cache=True, inline="always")
def _add_moments(tile: Floats, values: Floats, out: Floats) -> None:
    """Add tile @ values to `out`, four rows at a time."""
    grouped = len(tile) // 4 * 4
    for i in range(0, grouped, 4):
        a = b = c = d = 0.0
        for m in range(values.size):
            a += values[m] * tile[i, m]
            b += values[m] * tile[i + 1, m]
            c += values[m] * tile[i + 2, m]
            d += values[m] * tile[i + 3, m]
        out[i] += a
        out[i + 1] += b
        out[i + 2] += c
        out[i + 3] += d
    for i in range(grouped, len(tile)):
        a = 0.0
        for m in range(values.size):
            a += values[m] * tile[i, m]
        out[i] += a


@njit(cache=True, inline="always")
def _exp(x: float) -> float:
    """Return exp(min(x, 700)) to 13 digits for x >= -700, as 2^k times a Taylor series."""
    x = min(x, LARGEST_EXPONENT)
    k = np.floor(x * (1 / np.log(2)) + 0.5)
    t = x - k * np.log(2)
    t2 = t * t
    even = 1 / 2 + t2 * (1 / 24 + t2 * (1 / 720 + t2 * (1 / 40320 + t2 * (1 / 3628800))))
    odd = 1 / 6 + t2 * (1 / 120 + t2 * (1 / 5040 + t2 * (1 / 362880 + t2 * (1 / 39916800))))
    # Adding 2^52 leaves a whole number in the low bits; AVX2 has no conversion to integers.
    power_of_two = np.int64(np.float64(2.0**52 + 1023 + k).view(np.int64) << 52).view(np.float64)
    return (1 + t + t2 * (even + t * odd)) * power_of_two
