"""Each feature's own test, made to hold far out in the tail, where discoveries are decided."""

import numpy as np

from simstudy.methods._neighbour_bh.summaries import FeatureSummaries
from simstudy.numerics.arrays import Floats
from simstudy.statistics._model_matrix import ModelMatrix
from simstudy.statistics._tails import normal_score

LARGEST_GAIN = 0.1  # no correction raises z by more than this share
PLAIN_DEPARTURE = 1.5
CAUTION = 1.5  # a move down to Welch's z is this much larger than the estimate asks for
LARGEST_MOVE_UP = 0.5


def pooled_z(summaries: FeatureSummaries) -> Floats:
    """Return the pooled t statistics as z-values, with 0 where there is no test."""
    return np.nan_to_num(normal_score(summaries.t, summaries.df))


def allowing_for_skew(z: Floats, skewness: Floats, model: ModelMatrix, variances: Floats) -> Floats:
    """Correct z for the skewness that it has if both the residuals and the predictor are skewed.

    A rare lesion with a skewed score is such a case, and so are skewed data in unequal groups.
    The long tail is taken to be a gamma distribution's, by Wilson and Hilferty's cube root.
    """
    by_chance = 6 / len(model.x)  # the variance of the skewness of normal data
    real = 1 - by_chance / max(skewness.var(), by_chance)
    skewness = skewness.mean() + real * (skewness - skewness.mean())
    influence = model.x * np.sqrt(variances)
    outwards = np.sign(z) * skewness * ((influence / np.linalg.norm(influence)) ** 3).sum()

    size, long_tail, short_tail = np.abs(z), np.maximum(outwards, 0), np.maximum(-outwards, 0)
    root = np.cbrt(1 + long_tail * size / 2)
    shrunk = np.minimum(3 * size / (root**2 + root + 1) + long_tail / 6, size)
    gain = np.clip(short_tail * (size**2 - 1) / 6, 0, LARGEST_GAIN * size)
    return np.copysign(shrunk + gain, z)


def towards_welch(z: Floats, welch: Floats, departures: Floats) -> Floats:
    """Move the pooled z towards Welch's, as far as the features' variance ratios really differ.

    Alone, Welch's test is liberal far in the tail when a group is small, and much so for skewed
    data. The pooled test is liberal at a feature whose smaller group varies more than is typical.
    """
    real = 1 - 1 / max(float(np.mean(departures**2)), 1.0)
    down = np.clip(np.maximum(departures - PLAIN_DEPARTURE, CAUTION * real), 0, 1)
    gap = np.abs(welch) - np.abs(z)
    gain = np.minimum(min(real, LARGEST_MOVE_UP) * gap, LARGEST_GAIN * np.abs(z))
    return z + np.sign(z) * np.where(gap < 0, down * gap, gain)
