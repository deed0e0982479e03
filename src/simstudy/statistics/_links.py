"""Two-group statistics for the links of networks, where constant links are common."""

from typing import Literal

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray

from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.checks import as_numbers
from simstudy.statistics._tails import normal_score, two_sided_p
from simstudy.statistics._two_sample import Moments, TwoSample, moments


def link_statistics(
    x: ArrayLike, y: ArrayLike, *, reference: Literal["t", "normal"] = "t", ddof: int = 1
) -> TwoSample:
    """Compare the means of two groups at every link, constant links included.

    The statistics are those of :func:`two_sample` with unequal variances, but a link that is
    constant in a group gets their limits:

    - Constant in one group: z is as usual. `aux` is 0 if the constant is 0, and otherwise
      infinite with its sign.
    - Constant in both: z is 0 if the constants agree, and otherwise infinite, with p = 0. `aux` is
      0 if both are 0, and otherwise infinite with the sign of their sum.

    Parameters
    ----------
    x, y : array_like
        Subjects by links, on their own scale, with at least two subjects each. NaN is left out.
    reference : {"t", "normal"}
        Refer T to Welch's t distribution or, as the paper does, to the normal.
    ddof : int
        Variances are divided by n - ddof.

    Returns
    -------
    TwoSample
        `tested` is false where all subjects agree or a group has fewer than two values. There z is
        0 and p is 1.

    References
    ----------
    Xia and Li, Hypothesis testing for network data with power enhancement, equation (4) and
    section 4.2.

    Examples
    --------
    Binary networks of four subjects a group. No subject has the second link.

    >>> from simstudy import statistics
    >>> x = [[1, 0], [1, 0], [1, 0], [0, 0]]
    >>> y = [[0, 0], [0, 0], [0, 0], [0, 0]]
    >>> tests = statistics.link_statistics(x, y)
    >>> tests.p.round(3), tests.tested
    (array([0.058, 1.   ]), array([ True, False]))
    """
    if reference not in ("t", "normal"):
        raise ValueError(f"reference must be 't' or 'normal', not {reference!r}")
    if ddof not in (0, 1):
        raise ValueError(f"ddof must be 0 or 1, not {ddof!r}")
    first, second = _moments(x, "x", ddof), _moments(y, "y", ddof)
    if first.mean.shape != second.mean.shape:
        raise ValueError(
            f"a subject has shape {first.mean.shape} in x but {second.mean.shape} in y; "
            "subjects run along the first axis"
        )
    return _compare(first, second, use_t=reference == "t")


def _compare(x: Moments, y: Moments, *, use_t: bool) -> TwoSample:
    nx, ny = np.asarray(x.size, dtype=float), np.asarray(y.size, dtype=float)
    enough = (nx > 1) & (ny > 1)
    with np.errstate(invalid="ignore", divide="ignore"):
        a, b = x.variance / nx, y.variance / ny
        difference, se = x.mean - y.mean, np.sqrt(a + b)
        z = difference / se
        if use_t:
            df = 1 / ((a / (a + b)) ** 2 / (nx - 1) + (b / (a + b)) ** 2 / (ny - 1))
            z = np.where(se > 0, normal_score(z, df), z)
        aux = (x.mean / a + y.mean / b) / np.sqrt(1 / a + 1 / b)

    # The means of one constant over groups of two sizes can differ by rounding.
    agree = (se == 0) & (np.abs(difference) <= 1e-10 * np.abs(x.mean))
    tested = enough & ~agree
    z = np.where(tested, z, 0.0)
    constant = np.where(a == 0, x.mean, 0.0) + np.where(b == 0, y.mean, 0.0)
    limit = np.where(constant == 0, 0.0, np.copysign(np.inf, constant))
    aux = np.where(enough, np.where((a == 0) | (b == 0), limit, aux), 0.0)
    return TwoSample(z, two_sided_p(z), aux, difference, se, tested)


def _moments(sample: ArrayLike, name: str, ddof: int) -> Moments:
    """Summarise a group in one pass, without widening the compact types of large samples."""
    if type(sample) is np.ndarray and sample.dtype in (bool, np.float32):
        values = sample
    else:
        values = as_numbers(sample, name)
    if values.ndim < 2 or len(values) < 2:
        raise ValueError(
            f"{name} must have shape (subjects, links) and at least two subjects, "
            f"not shape {values.shape}"
        )
    n = len(values)
    rows = np.ascontiguousarray(values.reshape(n, -1))
    sums = _binary_sums(rows) if rows.dtype == bool else _sums_about_first_row(rows)
    if not np.isfinite(sums).all():
        return moments(values, name, ddof)  # leaves NaN out, and refuses infinities
    total, squares = sums.reshape(2, *values.shape[1:])
    return Moments(values[0] + total / n, (squares - total * (total / n)) / (n - ddof), n)


def _binary_sums(values: Bools) -> Floats:
    """Return `_sums_about_first_row` from counts, which are added up in bytes while they fit."""
    counts = np.zeros(values.shape[1])
    for start in range(0, len(values), 255):
        counts += values[start : start + 255].view(np.uint8).sum(axis=0, dtype=np.uint8)
    total = counts - len(values) * values[0]
    return np.array([total, np.abs(total)])


@njit(cache=True)
def _sums_about_first_row(values: NDArray) -> Floats:
    """Sum the deviations from the first subject and their squares: exactly 0 on a constant link."""
    sums = np.zeros((2, values.shape[1]))
    for i in range(1, len(values)):
        for j in range(values.shape[1]):
            deviation = np.float64(values[i, j]) - np.float64(values[0, j])
            sums[0, j] += deviation
            sums[1, j] += deviation * deviation
    return sums
