"""The Benjamini-Hochberg procedure."""

from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.checks import as_level, as_tested_p


def bh(p: ArrayLike, alpha: float = 0.05, mask: ArrayLike | None = None) -> Discoveries:
    """Reject the k smallest p-values, for the largest k with ``m p(k) / k <= alpha``.

    The false discovery rate is at most `alpha` if the null p-values are uniform and the
    tests are independent or positively dependent.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything and do not count in m.

    Returns
    -------
    Discoveries
        `statistic` is p, and `threshold` the largest p-value rejected.

    References
    ----------
    Benjamini and Hochberg (1995), JRSS B 57, 289-300, equation (1).

    Examples
    --------
    >>> from simstudy import methods
    >>> methods.bh([0.001, 0.02, 0.04, 0.9], alpha=0.05).rejected
    array([ True,  True, False, False])
    """
    p, tested = as_tested_p(p, mask)
    rejected, threshold = step_up(p, int(tested.sum()), as_level(alpha))
    return Discoveries(rejected, statistic=p.copy(), threshold=threshold)
