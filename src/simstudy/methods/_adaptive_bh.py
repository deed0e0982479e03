"""BH with Storey's estimate of the share of nulls."""

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_level, as_probabilities

CUT = 0.05


@within_mask("p")
def adaptive_bh(p: ArrayLike, alpha: float = 0.05, *, mask: ArrayLike | None = None) -> Discoveries:
    """Apply BH at level ``alpha / π0``, with π0 estimated from the p-values of 0.05 or more.

    As in the WABH authors' program, ``π0 = min(1, share(p >= 0.05) / 0.95) - 1 / m``. Here it is
    at least 1 / m, and no p-value above both `alpha` and 0.05 is rejected.

    The false discovery rate is controlled asymptotically under weak dependence. Subtracting 1 / m
    makes the procedure liberal for a few dozen tests or fewer; use :func:`bh` there.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is p, and `fitted` holds ``pi0``.

    References
    ----------
    Storey, Taylor and Siegmund (2004), JRSS B 66, 187-205.

    Examples
    --------
    Half of the tests are signals, so BH uses only half of its level.

    >>> import numpy as np
    >>> from scipy import stats
    >>> from simstudy import methods
    >>> p = stats.norm.sf(np.random.default_rng(0).normal(3.0 * (np.arange(1000) < 500)))
    >>> found = methods.adaptive_bh(p)
    >>> print(f"{found.fitted['pi0']:.2f}")
    0.54
    >>> found.count, methods.bh(p).count
    (475, 420)
    """
    p, alpha = as_probabilities(p), as_level(alpha)
    pi0 = null_share(p)
    rejected, threshold = step_up(np.where(p <= max(alpha, CUT), p, np.nan), pi0 * p.size, alpha)
    return Discoveries(rejected, p.copy(), threshold, fitted={"pi0": pi0})


def null_share(p: Floats) -> float:
    """Return the estimate of π0."""
    size = max(p.size, 1)
    nulls = min(size, int(np.count_nonzero(p >= CUT)) / (1 - CUT))
    return max(nulls - 1, 1) / size
