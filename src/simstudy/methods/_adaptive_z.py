"""The adaptive z-value procedure."""

from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.local_fdr import PrimaryFit, fit_primary
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.thresholds import running_mean_rule
from simstudy.numerics.checks import as_level


@within_mask("z")
def adaptive_z(z: ArrayLike, alpha: float = 0.05, *, mask: ArrayLike | None = None) -> Discoveries:
    """Reject the smallest local false discovery rates while their mean is at most `alpha`.

    The local fdr is ``(1 - π) φ(z) / g(z)``, with Jin and Cai's estimate of the non-null share π
    and a kernel estimate of the density g. The false discovery rate tends to at most `alpha` as
    the number of independent tests grows with π fixed. With few signals it can exceed `alpha`.

    Parameters
    ----------
    z : array_like
        Finite statistics that are N(0, 1) under the null, of any shape. Values of exactly 0,
        which constant features have, are set aside.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is the local fdr, and `prior` is π.

    References
    ----------
    Sun and Cai (2007), JASA 102, 901-912; equations (3.1) and (3.2) of Cai, Sun and Wang (2019),
    JRSS B 81, 187-234.

    Examples
    --------
    All 500 signals are positive, which two-sided p-values cannot show.

    >>> import numpy as np
    >>> from scipy import stats
    >>> from simstudy import methods
    >>> z = np.random.default_rng(0).normal(2.5 * (np.arange(5000) < 500))
    >>> methods.adaptive_z(z).count, methods.bh(2 * stats.norm.sf(abs(z))).count
    (177, 119)
    """
    return adaptive_z_from_fit(fit_primary(z), as_level(alpha))


def adaptive_z_from_fit(primary_fit: PrimaryFit, alpha: float) -> Discoveries:
    """Run :func:`adaptive_z` on a fit that other methods may share."""
    fit = primary_fit.local_fdr
    statistic = primary_fit.expand(fit.values if fit else 1.0)
    rejected, threshold = running_mean_rule(statistic, alpha)
    prior = primary_fit.expand(fit.non_null_share if fit else 0.0)
    return Discoveries(rejected, statistic, threshold, prior=prior, notes=primary_fit.notes)
