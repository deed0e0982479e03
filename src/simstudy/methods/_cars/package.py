"""CARS as the authors' R package computes it, which differs from the paper's text."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from simstudy.methods._cars.statistic import MEDIAN_NULL_SIZE
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.jin_cai import non_null_share
from simstudy.methods._shared.local_fdr import bounded, null_probability
from simstudy.methods._shared.masks import on_lattice, within_mask
from simstudy.methods._shared.thresholds import running_mean_rule
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.checks import as_floats, as_level, as_positive
from simstudy.numerics.density import kernel_sum, normal_density
from simstudy.numerics.density_bandwidths import normal_reference_bandwidth, silverman_bandwidth
from simstudy.statistics._tails import normal_score
from simstudy.statistics._two_sample import Moments, compare, moments

LARGE_AUX = 1.2815515655446004  # the |aux| whose p-value is 0.2


class GroupMoments(NamedTuple):
    """The two groups, and whether their variances are the true ones."""

    x: Moments
    y: Moments
    known: bool


@within_mask("x", "y", subjects_first=True)
def cars_package(
    x: ArrayLike,
    y: ArrayLike,
    alpha: float = 0.05,
    *,
    density: Literal["regular", "sparse"] = "sparse",
    variances: tuple[float, float] | None = None,
    tau: float = 0.9,
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Run CARS with the formulas of the authors' R package, version 0.2.2.

    It differs from :func:`cars`, which follows the paper's text, in four ways. The statistics are
    not mapped to normal scores, and have t densities under the null. Bandwidths are always set on
    the features with p <= 0.5. The correction for screening uses a smoother density than the
    screening does. And the sparse density is not equation (5.1), but treats the two statistics as
    independent where the means are not zero.

    The guarantee is asymptotic, as for :func:`cars`. The regular density exceeds `alpha` when
    signals are few. The sparse one is conservative there, and has little power.

    Parameters
    ----------
    x, y : array_like
        Observations on their own scale, with at least 2 subjects each along the first axis.
    alpha : float
        The nominal false discovery rate.
    density : {"regular", "sparse"}
        The package's ``option``.
    variances : pair of float, optional
        The known variances of one observation in each group. By default they are estimated.
    tau : float
        Features whose local fdr from the primary statistic is at least this count as null.
    mask : array_like of bool, optional
        The sites to test, shaped like one subject. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is the CARS statistic. `fitted` holds ``bandwidth_z``, ``bandwidth_aux``, the
        number of features ``screened`` as null, and the ``correction`` for that screening. The
        package simulates the correction; here it is integrated, so the result is not random.

    References
    ----------
    Cai, Sun and Wang (2019), JRSS B 81, 187-234, section 5.1.

    Examples
    --------
    >>> import numpy as np
    >>> from simstudy import methods
    >>> x, y = np.random.default_rng(0).normal(size=(2, 50, 5000))
    >>> x[:, :500] += 1
    >>> found = methods.cars_package(x, y, density="regular")
    >>> bool(found.rejected[:500].mean() > 0.9)
    True
    """
    first, second = moments(as_floats(x, "x"), "x"), moments(as_floats(y, "y"), "y")
    if first.mean.shape != second.mean.shape:
        raise ValueError(
            f"a subject has shape {first.mean.shape} in x but {second.mean.shape} in y; "
            "subjects run along the first axis"
        )
    if min(np.shape(x)[0], np.shape(y)[0]) < 2:
        raise ValueError("x and y must have at least 2 subjects each, along the first axis")
    if variances is not None:
        if np.shape(variances) != (2,):
            raise ValueError(f"variances must be a pair of positive numbers, not {variances!r}")
        first = first._replace(variance=np.array(as_positive(variances[0], "a variance")))
        second = second._replace(variance=np.array(as_positive(variances[1], "a variance")))
    groups = GroupMoments(first, second, known=variances is not None)
    return cars_package_from_moments(groups, as_level(alpha), density, tau)


def cars_package_from_moments(
    group_moments: GroupMoments,
    alpha: float,
    density: Literal["regular", "sparse"] = "sparse",
    tau: float = 0.9,
) -> Discoveries:
    """Run :func:`cars_package` on moments, which a generator can draw directly."""
    if density not in ("regular", "sparse"):
        raise ValueError(f"density must be 'regular' or 'sparse', not {density!r}")
    tau = as_level(tau, "tau")
    x, y, known = group_moments
    pair = compare(x, y)
    tested = pair.tested & (pair.z != 0)
    notes = []
    if not tested.all():
        notes.append(
            f"{np.count_nonzero(~tested)} of {tested.size} features are constant in a group or "
            "have equal means. They were set aside and are not rejected."
        )
    if not tested.any():
        return Discoveries(tested, np.full(tested.shape, np.nan), 0.0, notes=tuple(notes))

    t1, t2 = bounded(pair.z[tested]), bounded(pair.aux[tested])
    df = _welch_df(x, y, tested)
    null_share = 1 - non_null_share(t1 if known else normal_score(t1, df))
    likely = np.abs(t1) >= MEDIAN_NULL_SIZE
    if likely.sum() < 2:
        likely[:] = True
    h1, h2 = normal_reference_bandwidth(t1[likely]), normal_reference_bandwidth(t2[likely])

    null = null_share * _t_density(t1, int(np.max(x.size)) - 1)
    screened = null_probability(null, _kernel_density(t1, t1)) >= tau
    correction = _correction(t1, h1, null_share, float(np.median(df)), tau)
    if not screened.any() or correction == 0:
        # The package stops here. An empty set would make q zero and reject everything.
        screened, correction = np.ones_like(screened), 1.0
        notes.append("No nulls could be screened, so all features stood in, which is conservative.")
    q = kernel_sum([t2[screened]], [t2], [h2]) / (t1.size * correction)

    if density == "regular":
        joint = kernel_sum([t1, t2], [t1, t2], [h1, h2]) / t1.size
    else:
        joint = _sparse_density(t1, t2, int(np.max(y.size)) - 1)
    statistic = null_probability(q * _t_density(t1, df), joint)
    rejected, threshold = running_mean_rule(statistic, alpha)
    fitted = {
        "bandwidth_z": h1,
        "bandwidth_aux": h2,
        "screened": int(screened.sum()),
        "correction": correction,
    }
    result = Discoveries(rejected, statistic, threshold, fitted=fitted, notes=tuple(notes))
    return on_lattice(result, tested)


def _correction(t1: Floats, bandwidth: float, null_share: float, df: float, tau: float) -> float:
    """Return the chance that a N(0, 1) value is screened, by a local fdr with this bandwidth."""
    nodes = np.linspace(-6, 6, 3001)
    density = kernel_sum([t1], [nodes], [bandwidth]) / t1.size
    passes = null_probability(null_share * _t_density(nodes, df), density) >= tau
    return float(np.average(passes, weights=normal_density(nodes)))


def _sparse_density(t1: Floats, t2: Floats, df: float) -> Floats:
    null_share, marginal = 1 - non_null_share(t2), _kernel_density(t2, t2)
    density = null_share * normal_density(t1) * normal_density(t2)
    large = np.abs(t2) >= LARGE_AUX
    if large.any():
        nonzero = 1 - null_probability(null_share * _t_density(t2, df), marginal)
        density += nonzero * marginal * _kernel_density(t1[large], t1)
    return density


def _welch_df(x: Moments, y: Moments, tested: Bools) -> Floats:
    a, b, nx, ny = (
        np.broadcast_to(values, tested.shape)[tested]
        for values in (x.variance / x.size, y.variance / y.size, x.size, y.size)
    )
    share = a / (a + b)
    return 1 / (share**2 / (nx - 1) + (1 - share) ** 2 / (ny - 1))


def _kernel_density(sample: Floats, at: Floats) -> Floats:
    return kernel_sum([sample], [at], [silverman_bandwidth(sample)]) / sample.size


def _t_density(t: Floats, df: Floats | float) -> Floats:
    # Several times quicker than scipy.stats.t.pdf, which is also slow to import.
    constant = special.gammaln((df + 1) / 2) - special.gammaln(df / 2) - np.log(np.pi * df) / 2
    return np.exp(constant - (df + 1) / 2 * np.log1p(t * t / df))
