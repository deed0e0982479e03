"""The search for the best three groups, which GAP and its network version share.

Every pair of cuts is tried, but none of them visits the tests. One table counts the tests by band
of p-value and by cell between cuts, cumulatively in both directions, so the size of a group and
its number of small p-values are differences of a few entries.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.thresholds import JUST_BELOW_ONE, step_up
from simstudy.numerics.arrays import Floats, Ints

FLOOR = 1e-5

# A band is the exponent and five leading bits of a p-value: 32 bands to each halving, from 1 down
# to 2^-48. The bands change the speed of the search, never its result.
BAND_SHIFT = 47
BANDS = 48 * 32 + 1
FIRST_BAND = (1023 - 48) * 32


def best_groups(
    p: Floats, aux: Floats, cuts: Floats, storey_cutoff: float, alpha: float, floor: float = FLOOR
) -> Discoveries:
    """Weight p within the groups aux ≤ a, a < aux ≤ b and b < aux that let BH reject most.

    `cuts` holds at least two increasing candidates for a and b. Ties go to the lowest a, then the
    lowest b. `fitted` holds ``cuts`` and, by group, ``sizes`` and ``signal_rates``, which are kept
    within [floor, 1 - floor].
    """
    flat = p.ravel()
    cuts, cell = _distinct_cuts(aux.ravel(), cuts)
    null_like = np.bincount(cell, flat > storey_cutoff, cuts.size + 1) / (1 - storey_cutoff)
    nulls = np.append(0.0, null_like.cumsum())
    below, ordered, extremes = _tabulate(flat, cell, cuts.size + 1)
    a, b = _search(below, ordered, extremes, nulls, alpha / JUST_BELOW_ONE, floor)

    edges = np.array([0, a, b, cuts.size + 1])
    sizes = np.diff(below[-1, edges]).astype(np.int64)
    rates = np.clip(1 - np.diff(nulls[edges]) / np.maximum(sizes, 1), floor, 1 - floor)
    odds = rates / (1 - rates)
    group = np.repeat(np.arange(3), np.diff(edges))[cell].reshape(p.shape)
    weights = (p.size * odds / (sizes @ odds if p.size else 1))[group]
    q = np.minimum(p / weights, 1)
    rejected, threshold = step_up(q, p.size, alpha)
    fitted = {
        "cuts": cuts[[a - 1, b - 1]],
        "sizes": sizes,
        "signal_rates": np.where(sizes > 0, rates, np.nan),
    }
    saturated = sizes[rates == 1 - floor].sum()
    notes: tuple[str, ...] = ()
    if 0 < saturated < p.size:
        notes = (
            f"The search grouped {saturated} of {p.size} tests whose p-values are all at most "
            f"{storey_cutoff:.3g}, and they take nearly all the weight. A small group of this kind "
            "also turns up by chance, so its rejections may all be false.",
        )
    return Discoveries(rejected, q, threshold, weights, rates[group], fitted, notes)


def _distinct_cuts(aux: Floats, cuts: Floats) -> tuple[Floats, Ints]:
    """Drop the cuts that only repeat a grouping, and number the cell that each test falls in."""
    cell = np.searchsorted(cuts, aux)
    occupied = np.bincount(cell, minlength=cuts.size + 1)[:-1] > 0
    keep = occupied.copy()
    keep[:2] = True
    if occupied[0]:  # then a split into two groups needs two cuts with nothing between them
        keep[1:] |= occupied[:-1]
    return cuts[keep], np.append(0, keep.cumsum())[cell]


@njit(cache=True)
def _band(p: float) -> int:
    key = int(np.float64(p).view(np.int64)) >> BAND_SHIFT
    return min(max(key - FIRST_BAND, 0), BANDS - 1)


@njit(cache=True)
def _tabulate(p: Floats, cell: Ints, cells: int) -> tuple[NDArray[np.int32], Floats, Floats]:
    """Return the table, p in order of band and then cell, and each band's least and greatest p.

    ``below[r, c]`` counts the tests in bands under r and cells under c.
    """
    below = np.zeros((BANDS + 1, cells + 1), np.int32)
    extremes = np.empty((BANDS, 2))
    for r in range(BANDS):
        extremes[r, 0], extremes[r, 1] = np.inf, -np.inf
    for i in range(p.size):
        r = _band(p[i])
        below[r + 1, cell[i] + 1] += 1
        extremes[r, 0], extremes[r, 1] = min(extremes[r, 0], p[i]), max(extremes[r, 1], p[i])

    place = np.empty((BANDS, cells), np.int32)
    for r in range(BANDS):
        in_band = 0
        for c in range(cells):
            place[r, c] = below[r, cells] + in_band
            in_band += below[r + 1, c + 1]
            below[r + 1, c + 1] = below[r, c + 1] + in_band
    ordered = np.empty(p.size)
    for i in range(p.size):
        r = _band(p[i])
        ordered[place[r, cell[i]]] = p[i]
        place[r, cell[i]] += 1
    return below, ordered, extremes


@njit(cache=True)
def _odds(size: int, nulls: float, floor: float) -> float:
    rate = min(max(1 - nulls / max(size, 1), floor), 1 - floor)
    return rate / (1 - rate)


@njit(cache=True)
def _search(
    below: NDArray[np.int32],
    ordered: Floats,
    extremes: Floats,
    nulls: Floats,
    alpha: float,
    floor: float,
) -> tuple[int, int]:
    """Return the numbers of cells under the two best cuts.

    BH rejects the largest k at which F(k), the number of p ≤ w α k / m, is at least k. F rises with
    k, so k ← F(k) descends to it from k = m, and so does any upper bound on F that is below k.
    """
    m, cells = ordered.size, nulls.size - 1
    sizes = below[BANDS]
    best, best_cuts = -1, (1, 2)
    for a in range(1, cells - 1):
        low = _odds(sizes[a], nulls[a], floor)
        for b in range(a + 1, cells):
            middle = _odds(sizes[b] - sizes[a], nulls[b] - nulls[a], floor)
            high = _odds(m - sizes[b], nulls[cells] - nulls[b], floor)
            total = sizes[a] * low + (sizes[b] - sizes[a]) * middle + (m - sizes[b]) * high
            step = alpha / max(total, floor)
            groups = ((0, a, low * step), (a, b, middle * step), (b, cells, high * step))
            k = m
            while k > best:
                # The bound takes the whole of the band that each group's threshold falls in.
                count = 0
                for start, stop, slope in groups:
                    r = _band(slope * k)
                    r += slope * k >= extremes[r, 0]
                    count += below[r, stop] - below[r, start]
                if count >= k:
                    for start, stop, slope in groups:
                        r = _band(slope * k)
                        if extremes[r, 0] <= slope * k < extremes[r, 1]:
                            first = below[r, cells] + below[r + 1, start] - below[r, start]
                            last = below[r, cells] + below[r + 1, stop] - below[r, stop]
                            for i in range(first, last):
                                count -= ordered[i] > slope * k
                if count >= k:
                    best, best_cuts = k, (a, b)
                k = min(k, count)
    return best_cuts
