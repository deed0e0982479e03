"""From prior probabilities to weights, and from weighted p-values to decisions."""

import numpy as np

from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.arrays import Bools, Floats

EVEN_SHARE = 0.1  # of the weight, so that no test is written off
LEAST_NULL_SHARE = 0.5


def directional_weights(prior: Floats, z: Floats, direction: int) -> tuple[Floats, Floats]:
    """Return each test's weight in the direction of its z, and its mean over the directions.

    A weight is proportional to the probability of an effect in its direction, which is close to
    the best choice. The weights average 1 over all tests and the directions that are sought.
    """
    sought = prior if direction == 0 else prior[[0 if direction > 0 else 1]]
    weights = EVEN_SHARE + (1 - EVEN_SHARE) * sought / sought.mean()
    return np.where(z > 0, weights[0], weights[-1]), weights.mean(axis=0)


def two_stage_bh(
    p: Floats, weights: Floats, total_weights: Floats, alpha: float, two_sided: bool
) -> tuple[Bools, float]:
    """Run weighted BH twice, the second time without the weight of what the first rejected.

    Returns the decisions, and the share of the weight that the second stage counted as null.
    Whatever its weight, a test needs a one-sided p-value of at most `alpha`.
    """
    level = alpha / (1 + alpha)
    weighted = np.where(p <= (2 * alpha if two_sided else alpha), p / weights, np.nan)
    first, _ = step_up(weighted, p.size, level)
    null_share = max(1 - total_weights[first].sum() / p.size, LEAST_NULL_SHARE)
    return step_up(weighted, null_share * p.size, level)[0], float(null_share)
