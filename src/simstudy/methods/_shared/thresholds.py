"""The thresholding rules that most procedures end with."""

import numpy as np

from simstudy.numerics.arrays import Bools, Floats

# Rounding must not decide an exact tie with the line alpha k / m, which discrete p-values meet.
JUST_BELOW_ONE = 1 - 1e-15


def step_up(q: Floats, null_mass: float, alpha: float) -> tuple[Bools, float]:
    """Reject every q up to the largest q(k) with ``null_mass * q(k) / k <= alpha``.

    Returns the decisions and q(k), or 0 if nothing is rejected. NaN marks an untested site.
    Counting the values that would pass at each rank takes linear time and needs no sorting.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        least_rank = q * (null_mass / alpha * JUST_BELOW_ONE)
    candidates = least_rank[least_rank <= q.size]
    np.ceil(np.clip(candidates, 0, candidates.size + 1, out=candidates), out=candidates)
    passing = np.bincount(candidates.astype(np.intp), minlength=candidates.size + 1).cumsum()
    count = np.flatnonzero(passing >= np.arange(passing.size))[-1]
    rejected = least_rank <= count
    return rejected, float(q[rejected].max()) if count else 0.0


def running_mean_rule(local_fdr: Floats, alpha: float) -> tuple[Bools, float]:
    """Reject the longest run of smallest values whose mean is at most `alpha`.

    Ties go by index. Returns the decisions and the largest value rejected, or 0 if there is
    none. NaN marks an untested site.
    """
    flat = local_fdr.ravel()
    ordered = np.sort(flat)
    passing = np.flatnonzero(np.cumsum(ordered) <= alpha * np.arange(1, flat.size + 1))
    if passing.size == 0:
        return np.zeros(local_fdr.shape, dtype=bool), 0.0
    threshold = float(ordered[passing[-1]])
    rejected = flat < threshold
    tied = np.flatnonzero(flat == threshold)
    rejected[tied[: passing[-1] + 1 - rejected.sum()]] = True
    return rejected.reshape(local_fdr.shape), threshold


def bh_adjusted(p: Floats) -> Floats:
    """Return the least level at which BH rejects each of a vector of p-values."""
    descending = np.argsort(-p)
    adjusted = np.empty(p.size)
    adjusted[descending] = np.minimum.accumulate(p[descending] * p.size / np.arange(p.size, 0, -1))
    return adjusted
