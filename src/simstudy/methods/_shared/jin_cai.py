"""The share of non-null z-values, from their empirical characteristic function."""

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats

T_STEP = 0.5
XI_STEPS = 100
BLOCK = 512  # points whose recurrence stays in the first-level cache


def non_null_share(z: Floats) -> float:
    """Return the estimate of Jin and Cai (2007, JASA 102, 495-506) for a N(0, 1) null.

    It is the largest of ``1 - Σ w exp(t²ξ²/2) mean(cos(tξz)) / Σ w`` over t = 0, 0.5, ... up to
    √(ln m), where ξ runs over 0, 0.01, ..., 1 with weights w = 1 - ξ.
    """
    # Every frequency tξ is a whole multiple of the lowest one.
    lowest = T_STEP / XI_STEPS
    t_steps = int(np.sqrt(np.log(z.size)) / T_STEP)
    multiples = np.outer(np.arange(t_steps + 1), np.arange(XI_STEPS + 1))
    cosines = _cosine_sums(np.cos(lowest * z), t_steps * XI_STEPS)[multiples] / z.size
    weights = np.linspace(1, 0, XI_STEPS + 1)
    null_shares = np.exp((lowest * multiples) ** 2 / 2) * cosines @ weights / weights.sum()
    return float(np.clip(1 - null_shares.min(), 0, 1))


@njit(cache=True, fastmath={"reassoc", "contract"})
def _cosine_sums(cosines: Floats, highest: int) -> Floats:
    """From each cos θ, sum cos nθ for n = 0 to `highest`, by Chebyshev's recurrence."""
    sums = np.zeros(highest + 1)
    sums[0] = cosines.size
    for start in range(0, cosines.size, BLOCK):
        first = cosines[start : start + BLOCK]
        older, newer = first.copy(), np.ones(first.size)  # n = -1 and n = 0
        for n in range(1, highest + 1):
            total = 0.0
            for i in range(first.size):
                value = 2 * first[i] * newer[i] - older[i]
                older[i] = value
                total += value
            sums[n] += total
            older, newer = newer, older
    return sums
