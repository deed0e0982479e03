"""The linear programme that gives IHW its thresholds, solved exactly by decomposition.

With Y = Σ φ_j G_j(t_j), T = Σ φ_j t_j and V = Σ |t_(j+1) - t_j|, it is

    maximise Y over t in [0, 1]^J,  subject to  T <= α Y  and  V <= ρ T.

Only these two constraints tie the bins together. Given prices for them, the best t is a
fused-lasso problem on a chain, which one sweep solves. So the simplex method runs on mixtures of
such t (Dantzig and Wolfe's decomposition), with three rows however many bins and knots there are.
"""

import numpy as np
from numba import njit

from simstudy.methods._ihw.grenander import Majorants
from simstudy.numerics.arrays import Floats, Ints

SLACK = 1e-15  # both constraints are tight at t = 0; this much room keeps the simplex from cycling
NOTHING = 1e-10  # a Y this small comes from SLACK alone: one discovery in m tests is 1 / m
GAP = 1e-11  # the relative duality gap that counts as closed
MAX_PIVOTS = 10_000  # a few dozen are usual; every iterate is feasible


def best_thresholds(curves: Majorants, shares: Floats, alpha: float, roughness: float) -> Floats:
    """Return the optimal t for the curves G, the shares φ and the bound ρ, which may be inf."""
    return _simplex(curves.knots, curves.heights, curves.starts, shares, alpha, float(roughness))


@njit(cache=True, error_model="numpy")
def _simplex(
    knots: Floats, heights: Floats, starts: Ints, shares: Floats, alpha: float, roughness: float
) -> Floats:
    bins = shares.size
    bounded = roughness < np.inf
    rho = roughness if bounded else 0.0
    work = np.empty((6, knots.size + 1))
    t = np.zeros(bins)

    # The rows are T/α - Y <= 0, (V - ρT)/α <= 0, and mixing proportions that sum to 1.
    # The first basis holds the two slack variables and t = 0.
    members, gains, inverse = np.zeros((3, bins)), np.zeros(3), np.zeros((3, 3))
    gains[2] = inverse[0, 2] = _totals(knots, heights, starts, shares, t)[0]
    inverse[0, 0] = inverse[1, 1] = inverse[2, 2] = 1.0
    amounts, prices, step = np.empty(3), np.empty(3), np.empty(3)
    amounts[0], amounts[1], amounts[2] = gains[2] + SLACK, SLACK, 1.0

    for _ in range(MAX_PIVOTS):
        for k in range(3):
            prices[k] = gains[0] * inverse[0, k] + gains[1] * inverse[1, k]
            prices[k] += gains[2] * inverse[2, k]
        if min(prices[0], prices[1]) < -GAP:  # a negative price: that row's slack enters
            t[:] = 0.0
            gain = 0.0
            column = (1.0, 0.0, 0.0) if prices[0] < prices[1] else (0.0, 1.0, 0.0)
        else:
            reward, fusion = 1 + prices[0], max(prices[1], 0.0) / alpha
            cost = prices[0] / alpha - fusion * rho
            _best_response(knots, heights, starts, shares, reward, cost, fusion, work, t)
            gain, size, variation = _totals(knots, heights, starts, shares, t)
            profit = reward * gain - cost * size - fusion * variation - prices[2]
            if profit <= GAP * (reward * gain + abs(cost) * size + fusion * variation) + SLACK:
                break
            column = (size / alpha - gain, bounded * (variation - rho * size) / alpha, 1.0)

        leaving, ratio = -1, np.inf
        for i in range(3):
            a, b, c = (
                inverse[i, 0] * column[0],
                inverse[i, 1] * column[1],
                inverse[i, 2] * column[2],
            )
            step[i] = a + b + c
            if step[i] > GAP * (abs(a) + abs(b) + abs(c)) and amounts[i] / step[i] < ratio:
                leaving, ratio = i, amounts[i] / step[i]
        if leaving < 0:
            break
        for k in range(3):
            inverse[leaving, k] /= step[leaving]
        for i in range(3):
            if i != leaving:
                amounts[i] = max(amounts[i] - ratio * step[i], 0.0)
                for k in range(3):
                    inverse[i, k] -= step[i] * inverse[leaving, k]
        amounts[leaving], gains[leaving] = ratio, gain
        for j in range(bins):
            members[leaving, j] = t[j]

    t[:] = 0.0
    if amounts[0] * gains[0] + amounts[1] * gains[1] + amounts[2] * gains[2] > NOTHING:
        for i in range(3):
            for j in range(bins):
                t[j] += amounts[i] * members[i, j]
    return t


@njit(cache=True, error_model="numpy")
def _totals(
    knots: Floats, heights: Floats, starts: Ints, shares: Floats, t: Floats
) -> tuple[float, float, float]:
    """Return Y, T and V."""
    gain = size = variation = 0.0
    for j in range(t.size):
        k = starts[j]
        while knots[k + 1] < t[j]:
            k += 1
        along = (t[j] - knots[k]) / (knots[k + 1] - knots[k])
        gain += shares[j] * (heights[k] + along * (heights[k + 1] - heights[k]))
        size += shares[j] * t[j]
        variation += abs(t[j] - t[max(j - 1, 0)])
    return gain, size, variation


@njit(cache=True, error_model="numpy")
def _best_response(
    knots: Floats,
    heights: Floats,
    starts: Ints,
    shares: Floats,
    reward: float,
    cost: float,
    fusion: float,
    work: Floats,
    t: Floats,
) -> None:
    """Set t to maximise ``reward Y - cost T - fusion V``, by dynamic programming.

    The best value of bins 0..j is concave in t_j. Its slope, a falling step function, is that of
    bin j plus the previous one clipped to ±fusion. Given t_(j+1), the best t_j is the nearest
    point of the interval where that slope is not clipped.
    """
    low, high = work[4], work[5]
    ends, slopes, new_ends, new_slopes = work[0], work[1], work[2], work[3]
    ends[0], slopes[0] = 1.0, 0.0
    for j in range(t.size):
        limit = fusion if j < t.size - 1 else 0.0
        low[j] = high[j] = end = 0.0
        k, carried, pieces = starts[j], 0, 0
        while end < 1:
            density = (heights[k + 1] - heights[k]) / (knots[k + 1] - knots[k])
            slope = shares[j] * (reward * density - cost) + slopes[carried]
            if slope <= -limit:
                new_ends[pieces], new_slopes[pieces] = 1.0, -limit
                break
            high[j] = end = min(knots[k + 1], ends[carried])
            if slope > limit:
                low[j], slope, pieces = end, limit, 0
            new_ends[pieces], new_slopes[pieces] = end, slope
            pieces += 1
            k += knots[k + 1] == end
            carried += ends[carried] == end
        ends, slopes, new_ends, new_slopes = new_ends, new_slopes, ends, slopes
    following = 0.0
    for j in range(t.size - 1, -1, -1):
        t[j] = following = min(max(following, low[j]), high[j])
