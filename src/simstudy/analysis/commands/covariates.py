"""Covariates of a two-group comparison that say nothing about a null p-value.

The papers' auxiliary statistic will not do for `mirror`: it shares its variance estimates with
the p-value, and a method that learns freely finds that out.
"""

import numpy as np
from scipy import optimize

from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._two_sample import Moments

CLEAR = 3  # standard errors; a difference that the features do not show, no method can learn
RESOLUTION = 1e-6  # of a typical standard deviation
MOST_LOG_RATIO = 10


def overall_level(first: Moments, second: Moments, tested: Bools) -> dict[str, Floats]:
    """Return each feature's mean and standard deviation over both groups.

    Where the groups share a distribution, these ignore who is in which group. If one group
    varies more throughout, subjects are weighted by their precision: for normal data the two are
    then sufficient under the null, and so independent of the t statistic.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        mean, sd = rounded(*_pooled(first, second, 1.0), tested)
        # In data that are coarse, or centred by feature, weighting would bring the labels in.
        if not is_coarse(sd[tested]) and (ratio := _sd_ratio(first, second, tested)) != 1:
            weighted = rounded(*_pooled(first, second, ratio), tested)
            sizes = np.add(first.size, second.size)[tested]
            mean = mean if is_centred(mean[tested], sd[tested], sizes) else weighted[0]
            sd = weighted[1]
    return {"overall mean": mean, "overall sd": sd}


def rounded(mean: Floats, sd: Floats, tested: Bools) -> tuple[Floats, Floats]:
    """Remove rounding errors, which depend on the design and so must not break ties."""
    step = 2.0 ** np.floor(np.log2(RESOLUTION * np.median(sd[tested])))
    return np.round(mean / step) * step, np.round(sd / step) * step


def is_coarse(sd: Floats) -> bool:
    """Tell whether many features share a standard deviation, as binary or standardised ones do."""
    return bool(2 * np.unique(sd).size <= sd.size)


def is_centred(mean: Floats, sd: Floats, sizes: np.ndarray | int) -> bool:
    """Tell whether the features' means are more alike than chance allows."""
    return bool(mean.std() < np.median(sd / np.sqrt(sizes)) / 4)


def is_clear(differences: Floats) -> bool:
    """Tell whether the features show that the mean of these is not 0."""
    size = differences.size
    return size > 1 and abs(differences.mean()) * size**0.5 > CLEAR * differences.std(ddof=1)


def _pooled(x: Moments, y: Moments, sd_ratio: float) -> tuple[Floats, Floats]:
    nx, ny = np.asarray(x.size), np.asarray(y.size)
    wx, wy = nx / sd_ratio, ny * sd_ratio
    mean = (wx * x.mean + wy * y.mean) / (wx + wy)
    within = (nx - 1) * x.variance / sd_ratio + (ny - 1) * y.variance * sd_ratio
    between = wx * wy / (wx + wy) * (x.mean - y.mean) ** 2
    return mean, np.sqrt((within + between) / (nx + ny - 1))


def _sd_ratio(x: Moments, y: Moments, tested: Bools) -> float:
    """Return how many times the first group's spread is the second's, or 1 if that is unclear.

    At the true ratio, both groups' variances are on average the same share of the pooled one.
    That holds at ratio 1 for any common distribution and any sizes, so skewness does not mislead.
    """

    def gaps(log_ratio: float) -> Floats:
        ratio = np.exp(log_ratio)
        return ((x.variance / ratio - y.variance * ratio) / _pooled(x, y, ratio)[1] ** 2)[tested]

    ends = -MOST_LOG_RATIO, MOST_LOG_RATIO
    if not is_clear(gaps(0)) or not gaps(ends[0]).mean() > 0 > gaps(ends[1]).mean():
        return 1.0
    return float(np.exp(optimize.brentq(lambda log_ratio: gaps(log_ratio).mean(), *ends)))
