"""Estimates from replicates, each in a form that gives its Monte Carlo standard error.

An estimator returns its value and one deviation for each replicate. The deviations have mean 0,
and their sd / √n is the standard error. Those of two methods on the same data can be subtracted,
which gives the error of a paired difference. A replicate without a value has NaN.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import betainc

from simstudy.engine.config.summaries import Summary
from simstudy.numerics.arrays import Floats

Estimated = tuple[float, Floats]
Columns = Callable[[str], Floats]

_FEWEST_BEYOND = 3  # replicates expected on each side of a quantile, if it is to have an error


def estimate(summary: Summary, column: Columns) -> Estimated:
    """Return a summary's value and deviations, from the columns of one method and scenario."""
    arrays = [column(name) for name in summary.of]
    if isinstance(summary.constant, str):
        arrays.append(column(summary.constant))
    elif summary.constant is not None:
        arrays.append(np.full(len(arrays[0]), float(summary.constant)))
    is_known = ~np.isnan(arrays).any(axis=0)
    deviations = np.full(len(arrays[0]), np.nan)
    if not is_known.any():
        return np.nan, deviations
    with np.errstate(invalid="ignore"):  # an infinite measure leaves no error
        value, deviations[is_known] = _ESTIMATORS[summary.kind](*(a[is_known] for a in arrays))
    return value, deviations


def standard_error(deviations: Floats) -> float:
    """Return sd / √n of the deviations that are not NaN."""
    known = deviations[~np.isnan(deviations)]
    count = len(known)
    return float(np.sqrt((known**2).sum() / (count * (count - 1)))) if count > 1 else np.nan


def false_non_discovery_proportion(column: Columns) -> Floats:
    """Return the share of signals among the tests that are not rejected; 0 if there are none."""
    missed = column("non_nulls") - (column("rejections") - column("false_rejections"))
    return missed / np.maximum(missed + column("true_acceptances"), 1)


def _mean(values: Floats) -> Estimated:
    mean = values.sum() / len(values)
    return mean, values - mean


def _ratio(numerators: Floats, denominators: Floats) -> Estimated:
    """Return the ratio of two sums of counts, which is 0 for 0 / 0, by the delta method."""
    total = max(denominators.sum(), 1.0)
    ratio = numerators.sum() / total
    return ratio, (numerators - ratio * denominators) * len(numerators) / total


def _root_mean(squares: Floats) -> Estimated:
    """Return the root of a mean, by the delta method."""
    mean, deviations = _mean(squares)
    root = np.sqrt(mean)
    return root, deviations / (2 * root) if root else deviations


def _sd(values: Floats) -> Estimated:
    count = len(values)
    if count < 2:
        return np.nan, np.full(count, np.nan)
    return _root_mean((values - values.mean()) ** 2 * count / (count - 1))


def _quantile(values: Floats, levels: Floats) -> Estimated:
    """Return the sample quantile, with the error of Maritz and Jarrett (1978).

    That is the exact bootstrap error of an order statistic. It needs no density, so it suits an
    FDP, which has atoms. It is shared among the replicates as their influence on the smooth
    quantile of Harrell and Davis (1982), which has the same weights.
    """
    count, level = len(values), levels[0]
    value = float(np.quantile(values, level))
    if round(count * min(level, 1 - level), 9) < _FEWEST_BEYOND:
        return value, np.full(count, np.nan)
    order = np.argsort(values)
    ranked = values[order] - value
    shape = (count + 1) * level, (count + 1) * (1 - level)
    weights = np.diff(betainc(*shape, np.arange(count + 1) / count))
    error = np.sqrt(weights @ (ranked - weights @ ranked) ** 2)

    influence = np.zeros(count)
    influence[order[1:]] = np.cumsum(np.diff(ranked) * (weights[1:] + weights[:-1]))
    influence -= influence.mean()
    spread = standard_error(influence)
    return value, influence * (error / spread) if spread else influence


_ESTIMATORS: dict[str, Callable[..., Estimated]] = {
    "mean": _mean,
    "ratio": _ratio,
    "sd": _sd,
    "quantile": _quantile,
    "exceedance": lambda values, bound: _mean(1.0 * (values > bound)),
    "bias": lambda values, target: _mean(values - target),
    "rmse": lambda values, target: _root_mean((values - target) ** 2),
    "coverage": lambda low, high, target: _mean(1.0 * ((low <= target) & (target <= high))),
}
