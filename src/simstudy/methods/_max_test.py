"""The global test of Xia and Li, on the largest squared z-value."""

import math

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.numerics.arrays import Samples
from simstudy.numerics.checks import as_floats, as_level
from simstudy.statistics._links import link_statistics


@within_mask("z")
def max_test(z: ArrayLike, alpha: float = 0.05, *, mask: ArrayLike | None = None) -> Discoveries:
    """Test whether any link differs, referring max z² - 2 log q + log log q to its Gumbel limit.

    The size tends to `alpha` as the number of links q and the groups grow, if the links are weakly
    dependent. A single link gets its two-sided normal p-value, and no link the p-value 1.

    Parameters
    ----------
    z : array_like
        One z-value for each link, standard normal under the null; it may be infinite. Give each
        link once, not a symmetric matrix.
    alpha : float
        The nominal size.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `rejected` has shape ``()``. `fitted` holds ``p_value`` and the ``largest`` size of a z.

    References
    ----------
    Xia and Li, Hypothesis testing for network data with power enhancement, section 3.2.

    Examples
    --------
    One link of 4,950 differs strongly.

    >>> import numpy as np
    >>> from simstudy import methods
    >>> z = np.random.default_rng(0).normal(size=4950)
    >>> bool(methods.max_test(z).rejected)
    False
    >>> z[0] = 6
    >>> bool(methods.max_test(z).rejected)
    True
    """
    alpha = as_level(alpha)
    z = as_floats(z, "z", finite=False)
    largest = float(np.abs(z).max(initial=0.0))
    if z.size > 1:
        centred = largest * largest - 2 * math.log(z.size) + math.log(math.log(z.size))
        p_value = -math.expm1(-math.exp(-centred / 2) / math.sqrt(math.pi))
    else:
        p_value = math.erfc(largest / math.sqrt(2))
    fitted = {"p_value": p_value, "largest": largest}
    return Discoveries(np.array(p_value <= alpha), fitted=fitted)


def max_test_on_samples(samples: Samples, alpha: float, ddof: int = 1) -> Discoveries:
    """Start the max test from the subjects, as aSPU does, so that their times can be compared."""
    return max_test(link_statistics(*samples, reference="normal", ddof=ddof).z, alpha)
