"""Algorithm 1 of Xia and Li: BH on the links, with a ceiling on the threshold."""

import math

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.checks import as_floats, as_level
from simstudy.statistics._tails import two_sided_p


@within_mask("z")
def network_fdr(z: ArrayLike, alpha: float = 0.05, *, mask: ArrayLike | None = None) -> Discoveries:
    """Reject the links that BH rejects, and any other with ``|z| >= sqrt(2 log q)``.

    The false discovery rate is controlled asymptotically if some links differ strongly. If none
    differs, one still passes the ceiling with probability 0.17 for 100 nodes, whatever `alpha` is.
    `notes` says when links were rejected by the ceiling alone. A single link has no ceiling.

    Parameters
    ----------
    z : array_like
        One z-value for each of the q links, standard normal under the null; it may be infinite.
        Give each link once, not a symmetric matrix.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is the two-sided p-value, and `threshold` the largest one rejected.

    References
    ----------
    Xia and Li, Hypothesis testing for network data with power enhancement, Algorithm 1.

    Examples
    --------
    The first 100 of 4,950 links differ.

    >>> import numpy as np
    >>> from simstudy import methods
    >>> z = np.random.default_rng(0).normal(4.0 * (np.arange(4950) < 100))
    >>> found = methods.network_fdr(z)
    >>> found.count, int(found.rejected[:100].sum())
    (77, 75)
    """
    alpha = as_level(alpha)
    z = as_floats(z, "z", finite=False)
    p = two_sided_p(z)
    by_bh, _ = step_up(p, p.size, alpha)
    ceiling = math.sqrt(2 * math.log(z.size)) if z.size > 1 else math.inf
    rejected = by_bh | (np.abs(z) >= ceiling)
    notes: tuple[str, ...] = ()
    if extra := np.count_nonzero(rejected & ~by_bh):
        notes = (
            f"{extra} of {rejected.sum()} rejections are not BH's: they only pass the ceiling "
            f"|z| >= {ceiling:.2f}, which does not depend on alpha.",
        )
    return Discoveries(rejected, p, float(p[rejected].max(initial=0.0)), notes=notes)
