"""Covariates of a two-group comparison that say nothing about a null p-value.

The papers' auxiliary statistic will not do for `mirror`: it shares its variance estimates with
the p-value, and a method that learns freely finds that out.
"""

import numpy as np
from scipy import special

from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._two_sample import Moments

CLEAR_RATIO = 1.3  # of the groups' variances; skewed data of one distribution stay below it
RESOLUTION = 1e-6  # of a typical standard deviation


def overall_level(first: Moments, second: Moments, tested: Bools) -> dict[str, Floats]:
    """Return each feature's mean and standard deviation over both groups.

    Where the groups share a distribution, these ignore who is in which group. If one group
    varies more throughout, subjects are weighted by their precision: for normal data the two are
    then sufficient under the null, and so independent of the t statistic.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        mean, sd = _pooled(first, second, 1.0, tested)
        ratio = _variance_ratio(first, second)
        # In data that are coarse, or centred by feature, weighting would bring the labels in.
        coarse = 2 * np.unique(sd[tested]).size <= tested.sum()
        chance = sd[tested] / np.sqrt(np.add(first.size, second.size)[tested])
        centred = mean[tested].std() < np.median(chance) / 4
        if max(ratio, 1 / ratio) > CLEAR_RATIO and not coarse and not centred:
            mean, sd = _pooled(first, second, ratio**0.5, tested)
    return {"overall mean": mean, "overall sd": sd}


def _pooled(x: Moments, y: Moments, sd_ratio: float, tested: Bools) -> tuple[Floats, Floats]:
    nx, ny = np.asarray(x.size), np.asarray(y.size)
    wx, wy = nx / sd_ratio, ny * sd_ratio
    mean = (wx * x.mean + wy * y.mean) / (wx + wy)
    within = (nx - 1) * x.variance / sd_ratio + (ny - 1) * y.variance * sd_ratio
    between = wx * wy / (wx + wy) * (x.mean - y.mean) ** 2
    sd = np.sqrt((within + between) / (nx + ny - 1))
    # Rounding errors depend on the split into groups, so they must not break ties.
    step = 2.0 ** np.floor(np.log2(RESOLUTION * np.median(sd[tested])))
    return np.round(mean / step) * step, np.round(sd / step) * step


def _variance_ratio(x: Moments, y: Moments) -> float:
    """Return the geometric mean of the features' ratios, without the bias of small groups."""
    logs = []
    for group in (x, y):
        half_df = (np.asarray(group.size) - 1) / 2
        logs.append(np.log(group.variance * half_df) - special.digamma(half_df))
    difference = logs[0] - logs[1]
    known = np.isfinite(difference)
    return float(np.exp(difference[known].mean())) if known.any() else 1.0
