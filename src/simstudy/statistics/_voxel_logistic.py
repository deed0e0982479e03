"""One small logistic regression for each voxel, compiled.

The loops over subjects hold no branch and no library call, so they compile to vector
instructions. The iteration is that of R's ``glm``, whose standard error depends on where it stops.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from simstudy.numerics.arrays import Bools, Floats, Ints

MOST_UPDATES = 25
TOLERANCE = 1e-8
SATURATED = 30.0  # beyond this linear predictor the odds are 2^±52
LOG_LARGEST_ODDS = 52 * np.log(2)
FIRST_RESPONSE = np.log(3) + 4 / 3  # the working response at fitted probabilities 1/4 and 3/4
ALIASED = 1e-13  # a column with less than this share of its own variation is left out
PERFECT_FIT = 1e-4  # a smaller deviance means separation
CHUNK = 1000  # so many factors between 1 and 2 cannot overflow

_Sums = tuple[float, float, float, float, float, float, float, float, float]


@njit(cache=True)
def lesion_counts(lesions: NDArray[np.uint8]) -> tuple[NDArray[np.int32], Ints]:
    """Count the lesioned subjects of each voxel, and the lesioned voxels of each subject."""
    counts, sizes = np.zeros(lesions.shape[1], np.int32), np.zeros(len(lesions), np.int64)
    for i in range(len(lesions)):
        size = 0
        for m in range(counts.size):
            counts[m] += lesions[i, m]
            size += lesions[i, m]
        sizes[i] = size
    return counts, sizes


@njit(cache=True, error_model="numpy")
def fit_voxels(
    lesions: NDArray[np.uint8],
    voxels: Ints,
    y: Floats,
    v_spared: Floats,
    v_lesioned: Floats,
    keep_diverged: bool,
) -> tuple[Floats, Floats, Floats, Bools]:
    """Regress these columns of `lesions` on (1, y, v), where v depends on the subject's lesion.

    Returns the coefficient of y, its standard error, the squared correlation of y and v, and
    whether the fit reached a maximum. `y` must be centred.
    """
    size = voxels.size
    slope, se, r_squared = np.zeros(size), np.ones(size), np.zeros(size)
    converged = np.zeros(size, dtype=np.bool_)
    sign, v = np.empty(y.size), np.empty(y.size)
    for m in range(size):
        for i in range(y.size):
            sign[i] = 2.0 * lesions[i, voxels[m]] - 1.0
        for i in range(y.size):
            spared, lesioned = v_spared[i], v_lesioned[i]
            v[i] = lesioned if sign[i] > 0 else spared
        slope[m], se[m], r_squared[m], converged[m] = _fit(sign, y, v, keep_diverged)
    return slope, se, r_squared, converged


@njit(cache=True, error_model="numpy")
def _fit(
    sign: Floats, y: Floats, v: Floats, keep_diverged: bool
) -> tuple[float, float, float, bool]:
    sums = _first_sums(sign, y, v)
    n, _, sv, syy, syv, svv = sums[:6]
    spread = svv - sv * sv / n
    r_squared = min(1.0, syv * syv / (syy * spread)) if spread > ALIASED * svv else 0.0
    b0, b1, b2, precision, _ = _newton_step(sums)
    lowest = previous = np.inf
    for _ in range(MOST_UPDATES - 1):
        sums, deviance = _weighted_sums(sign, y, v, b0, b1, b2)
        d0, d1, d2, new_precision, fall = _newton_step(sums)
        # Under separation a step can overshoot for good, and then ends in a z of millions.
        diverged = deviance > lowest + LOG_LARGEST_ODDS
        if (diverged and not keep_diverged) or not new_precision > 0:
            return 0.0, np.inf, r_squared, False
        if diverged and abs(deviance - previous) < TOLERANCE * deviance:
            break
        lowest, previous = min(lowest, deviance), deviance
        b0, b1, b2, precision = b0 + d0, b1 + d1, b2 + d2, new_precision
        # Near the maximum, the fall that Newton's method predicts is the fall in deviance.
        if fall < TOLERANCE * (deviance + 0.1):
            return b1, precision**-0.5, r_squared, deviance > PERFECT_FIT
    return b1, precision**-0.5, r_squared, False


@njit(cache=True, error_model="numpy")
def _newton_step(sums: _Sums) -> tuple[float, float, float, float, float]:
    """Return the three steps, 1 / variance of the slope of y, and the fall in deviance."""
    w, wy, wv, wyy, wyv, wvv, r, ry, rv = sums
    mean_y, mean_v = wy / w, wv / w
    yy, yv, vv = wyy - wy * mean_y, wyv - wy * mean_v, wvv - wv * mean_v
    score_y, score_v = ry - r * mean_y, rv - r * mean_v
    d2, precision = 0.0, yy
    if vv - yv * yv / yy > ALIASED * wvv:
        d2 = (score_v - score_y * yv / yy) / (vv - yv * yv / yy)
        precision = yy - yv * yv / vv
    d1 = (score_y - yv * d2) / yy
    d0 = r / w - d1 * mean_y - d2 * mean_v
    return d0, d1, d2, precision, d0 * r + d1 * ry + d2 * rv


@njit(cache=True, error_model="numpy", fastmath=True)
def _first_sums(sign: Floats, y: Floats, v: Floats) -> _Sums:
    """Return the sums of the first update, in which all weights are equal."""
    sv = syy = syv = svv = r = ry = rv = 0.0
    for i in range(y.size):
        response = sign[i] * FIRST_RESPONSE
        sv += v[i]
        syy += y[i] * y[i]
        syv += y[i] * v[i]
        svv += v[i] * v[i]
        r += response
        ry += response * y[i]
        rv += response * v[i]
    return float(y.size), 0.0, sv, syy, syv, svv, r, ry, rv


@njit(cache=True, error_model="numpy", fastmath=True)
def _weighted_sums(
    sign: Floats, y: Floats, v: Floats, b0: float, b1: float, b2: float
) -> tuple[_Sums, float]:
    """Return the information matrix and the score as nine sums, and the deviance."""
    w = wy = wv = wyy = wyv = wvv = r = ry = rv = loss = 0.0
    for start in range(0, y.size, CHUNK):
        product = 1.0
        for i in range(np.uint64(start), np.uint64(min(start + CHUNK, y.size))):
            margin = sign[i] * (b0 + b1 * y[i] + b2 * v[i])
            size = abs(margin) if abs(margin) <= SATURATED else LOG_LARGEST_ODDS
            odds = _exp_of_minus(size)
            likelier = 1 / (1 + odds)
            weight = odds * likelier * likelier
            residual = sign[i] * likelier * (odds if margin > 0 else 1.0)
            product *= 1 + odds
            loss += 0.0 if margin > 0 else size
            w += weight
            wy += weight * y[i]
            wv += weight * v[i]
            wyy += weight * y[i] * y[i]
            wyv += weight * y[i] * v[i]
            wvv += weight * v[i] * v[i]
            r += residual
            ry += residual * y[i]
            rv += residual * v[i]
        loss += np.log(product)
    return (w, wy, wv, wyy, wyv, wvv, r, ry, rv), 2 * loss


@njit(cache=True, inline="always")
def _exp_of_minus(x: float) -> float:
    """Return exp(-x) to 13 digits for 0 <= x < 40, as 2^-k times a Taylor series."""
    k = np.floor(x * (1 / np.log(2)) + 0.5)
    t = k * np.log(2) - x
    t2 = t * t
    t4 = t2 * t2
    low = 1 + t + t2 * (1 / 2 + t * (1 / 6))
    middle = 1 / 24 + t * (1 / 120) + t2 * (1 / 720 + t * (1 / 5040))
    high = 1 / 40320 + t * (1 / 362880) + t2 * (1 / 3628800 + t * (1 / 39916800))
    # Adding 2^52 leaves a whole number in the low bits; AVX2 has no conversion to integers.
    exponent = np.float64(2.0**52 + 1023 - k).view(np.int64)
    power_of_two = np.int64(exponent << 52).view(np.float64)
    return (low + t4 * (middle + t4 * high)) * power_of_two
