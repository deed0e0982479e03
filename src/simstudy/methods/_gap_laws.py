"""GAP followed by LAWS, the baseline that the NAPA paper sets against its joint kernel."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._gap import gap
from simstudy.methods._laws import weight_by_odds
from simstudy.methods._shared.signal_rate import spatial_rate
from simstudy.numerics.bandwidths import plug_in_bandwidth
from simstudy.numerics.checks import as_floats, as_level, as_tested_p


def gap_laws(
    p: ArrayLike,
    aux: ArrayLike,
    alpha: float = 0.05,
    mask: ArrayLike | None = None,
    *,
    bandwidth: float | None = None,
) -> Discoveries:
    """Reweight the weighted p-values of :func:`gap` by the local odds of :func:`laws`.

    The odds are estimated from the unweighted p-values. The combination has no guarantee. It is
    conservative in the paper's settings, and far above the level when there is no signal.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1]. The shape of the array is the lattice.
    aux : array_like
        The auxiliary statistic, on the scale that :func:`gap` takes.
    alpha : float
        The nominal false discovery rate, of both stages.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.
    bandwidth : float, optional
        The spatial bandwidth, in sites. The default is that of :func:`napa`.

    Returns
    -------
    Discoveries
        `statistic` is GAP's weighted p-value, which is capped at 1, over the local odds. `prior`
        is the local signal rate and `weights` the product of both stages' weights. `fitted` holds
        ``tau`` and ``bandwidth``.

    References
    ----------
    Ma, Xia and Li, NAPA: neighborhood-assisted and posterior-adjusted two-sample inference,
    section 5.

    Examples
    --------
    Two groups of 30 images differ on a square of 225 sites.

    >>> import numpy as np
    >>> from simstudy import methods, statistics
    >>> x, y = np.random.default_rng(0).normal(size=(2, 30, 40, 40))
    >>> x[:, 10:25, 10:25] += 0.6
    >>> tests = statistics.two_sample(x, y)
    >>> methods.gap_laws(tests.p, tests.aux).count, methods.bh(tests.p).count
    (153, 25)
    """
    alpha = as_level(alpha)
    p, tested = as_tested_p(p, mask)
    aux = as_floats(aux, "aux", shape=p.shape, mask=tested)
    rate = spatial_rate(p, tested, plug_in_bandwidth(p.shape) if bandwidth is None else bandwidth)
    grouped = gap(p[tested], aux[tested], alpha)
    q, group_weights = np.full((2, *p.shape), np.nan)
    q[tested], group_weights[tested] = grouped.statistic, grouped.weights
    result = weight_by_odds(q, rate, alpha)
    return replace(
        result,
        weights=group_weights * result.weights,
        notes=tuple(dict.fromkeys(grouped.notes + result.notes)),
    )
