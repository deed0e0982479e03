"""The primary and auxiliary statistics of a two-group comparison."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.numerics.checks import as_numbers
from simstudy.statistics._tails import normal_score, two_sided_p


class Moments(NamedTuple):
    """One group at each site: mean, variance of one observation, and sample size."""

    mean: Floats
    variance: Floats
    size: Ints | int


@dataclass(frozen=True, eq=False)
class TwoSample:
    """Statistics of a two-group comparison, each shaped like one subject's data.

    Attributes
    ----------
    z : ndarray
        The difference of means, first group minus second, on the standard normal scale.
    p : ndarray
        The two-sided p-value, ``2 Φ(-|z|)``.
    aux : ndarray
        The precision-weighted sum of the means, asymptotically independent of z under the null.
    difference, se : ndarray
        The difference of means and its standard error.
    tested : ndarray of bool
        False where a group has no variation or too few values. There z and aux are 0 and p is 1.
    """

    z: Floats
    p: Floats
    aux: Floats
    difference: Floats
    se: Floats
    tested: Bools


def two_sample(
    x: ArrayLike,
    y: ArrayLike,
    *,
    variances: Literal["unequal", "equal"] | tuple[ArrayLike, ArrayLike] = "unequal",
    reference: Literal["t", "normal"] = "t",
    ddof: int = 1,
) -> TwoSample:
    """Compare the means of two groups at every site.

    With a and b the variances of the two means, T = (x̄ - ȳ) / √(a + b) and the auxiliary
    statistic is (x̄/a + ȳ/b) / √(1/a + 1/b). For normal data with known variances the two are
    independent.

    Parameters
    ----------
    x, y : array_like
        Observations on their own scale, subjects along the first axis. NaN is left out.
    variances : {"unequal", "equal"} or pair of array_like
        Estimate a variance per group (Welch), pool them, or give the two known variances.
    reference : {"t", "normal"}
        The distribution that T is referred to when the variances are estimated.
    ddof : int
        Variances are divided by n - ddof.

    Returns
    -------
    TwoSample

    References
    ----------
    Cai, Sun and Wang (2019), JRSS B 81, 187-234, equation (2.3).

    Examples
    --------
    Three subjects a group, measured at two sites:

    >>> from simstudy import statistics
    >>> x = [[5.1, 0.2], [4.9, -0.1], [5.3, 0.3]]
    >>> y = [[3.0, 0.1], [3.2, 0.4], [2.7, -0.2]]
    >>> tests = statistics.two_sample(x, y)
    >>> tests.difference.round(2)
    array([2.13, 0.03])
    >>> tests.p < 0.05
    array([ True, False])
    """
    if reference not in ("t", "normal"):
        raise ValueError(f"reference must be 't' or 'normal', not {reference!r}")
    if ddof not in (0, 1):
        raise ValueError(f"ddof must be 0 or 1, not {ddof!r}")
    first, second = moments(x, "x", ddof), moments(y, "y", ddof)
    if first.mean.shape != second.mean.shape:
        raise ValueError(
            f"a subject has shape {first.mean.shape} in x but {second.mean.shape} in y; "
            "subjects run along the first axis"
        )
    if isinstance(variances, str):
        if variances not in ("unequal", "equal"):
            raise ValueError(f"variances must be 'unequal', 'equal' or a pair, not {variances!r}")
        return compare(first, second, pool=variances == "equal", use_t=reference == "t")
    try:
        known = [np.broadcast_to(np.asarray(v, dtype=float), first.mean.shape) for v in variances]
    except (TypeError, ValueError):
        known = []
    if len(known) != 2 or not all(np.all(np.isfinite(v) & (v > 0)) for v in known):
        raise ValueError(
            "known variances must be a pair of positive numbers, or of arrays shaped like a subject"
        )
    return compare(first._replace(variance=known[0]), second._replace(variance=known[1]))


def moments(sample: ArrayLike, name: str = "sample", ddof: int = 1) -> Moments:
    """Summarise a group whose subjects run along the first axis, leaving NaN out."""
    values = as_numbers(sample, name)
    if values.ndim < 2 or len(values) == 0:
        raise ValueError(f"{name} must have shape (subjects, sites...), not {values.shape}")
    if np.isinf(values).any():
        raise ValueError(f"{name} must not hold infinite values")
    present = ~np.isnan(values)
    size = present.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.sum(values, axis=0, where=present) / size
        variance = np.sum((values - mean) ** 2, axis=0, where=present) / (size - ddof)
    # Rounding in the mean leaves a constant site a variance just above zero.
    constant = np.fmax.reduce(values, axis=0) == np.fmin.reduce(values, axis=0)
    return Moments(mean, np.where(constant, 0.0, variance), size)


def compare(x: Moments, y: Moments, *, pool: bool = False, use_t: bool = False) -> TwoSample:
    """Compute :func:`two_sample` from the groups' moments, which a generator can draw directly."""
    nx, ny = np.asarray(x.size, dtype=float), np.asarray(y.size, dtype=float)
    with np.errstate(invalid="ignore", divide="ignore"):
        if pool:
            df = nx + ny - 2
            pooled = ((nx - 1) * x.variance + (ny - 1) * y.variance) / df
            a, b = pooled / nx, pooled / ny
        else:
            a, b = x.variance / nx, y.variance / ny
            df = 1 / ((a / (a + b)) ** 2 / (nx - 1) + (b / (a + b)) ** 2 / (ny - 1))
        difference = x.mean - y.mean
        tested = (a > 0) & (b > 0) & np.isfinite(difference)
        se = np.sqrt(a + b)
        z = normal_score(difference / se, df) if use_t else difference / se
        aux = (x.mean / a + y.mean / b) / np.sqrt(1 / a + 1 / b)
    z = np.where(tested, z, 0.0)
    se = np.broadcast_to(se, z.shape)
    return TwoSample(z, two_sided_p(z), np.where(tested, aux, 0.0), difference, se, tested)
