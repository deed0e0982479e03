"""The two thresholding rules that most procedures end with."""

import numpy as np

from simstudy.numerics.arrays import Bools, Floats


def step_up(q: Floats, null_mass: float, alpha: float) -> tuple[Bools, float]:
    """Reject every q up to the largest q(k) with ``null_mass * q(k) / k <= alpha``.

    Returns the decisions and q(k), or 0 if nothing is rejected. NaN marks an untested site.
    """
    # No rank exceeds q.size, so larger values cannot pass and need no sorting.
    ordered = np.sort(q[null_mass * q <= alpha * q.size])
    passing = np.flatnonzero(null_mass * ordered <= alpha * np.arange(1, ordered.size + 1))
    if passing.size == 0:
        return np.zeros(q.shape, dtype=bool), 0.0
    threshold = float(ordered[passing[-1]])
    return q <= threshold, threshold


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
