"""Locally adaptive weighting and screening."""

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.signal_rate import FLOOR, SignalRate, spatial_rate
from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.arrays import Floats
from simstudy.numerics.bandwidths import plug_in_bandwidth
from simstudy.numerics.checks import as_level, as_tested_p


def laws(
    p: ArrayLike,
    alpha: float = 0.05,
    bandwidth: float | None = None,
    mask: ArrayLike | None = None,
    *,
    prior: ArrayLike | None = None,
    leave_one_out: bool = False,
    floor: float = FLOOR,
) -> Discoveries:
    """Weight each p-value by the odds of a signal in its neighbourhood.

    The local signal rate π is estimated from the kernel-weighted share of large p-values. The
    k smallest values of q = p (1 - π) / π are rejected, for the largest k with
    ``q(k) Σπ / k <= alpha``.

    The false discovery rate is controlled asymptotically, if π varies smoothly, dependence is
    weak and there are signals. With no signal at all it can reach 0.4 at level 0.05, because a
    small p-value raises its own weight. `leave_one_out` removes that excess.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1]. The shape of the array is the lattice.
    alpha : float
        The nominal false discovery rate.
    bandwidth : float, optional
        The standard deviation of the Gaussian kernel, in sites. The default depends on the shape
        alone: the cross-validation bandwidth of each axis, averaged.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything and are nobody's neighbours.
    prior : float or array_like, optional
        Known probabilities of a signal, used in place of the estimate: the oracle procedure.
    leave_one_out : bool
        Estimate π at each site without that site's own p-value.
    floor : float
        π is kept within [floor, 1 - floor].

    Returns
    -------
    Discoveries
        `statistic` is q, `prior` is π and `weights` its odds. When π is estimated, `fitted` holds
        ``bandwidth`` and the screening threshold ``tau``.

    References
    ----------
    Cai, Sun and Xia (2022), JASA 117, 1370-1383, equation (4.5) and Algorithm 1.

    Examples
    --------
    Weak signals fill a square of 400 sites.

    >>> import numpy as np
    >>> from scipy import stats
    >>> from simstudy import methods
    >>> signal = np.zeros((50, 50), bool)
    >>> signal[10:30, 10:30] = True
    >>> z = np.random.default_rng(0).normal(2.0 * signal)
    >>> p = 2 * stats.norm.sf(abs(z))
    >>> found = methods.laws(p, leave_one_out=True)
    >>> found.count, methods.bh(p).count
    (184, 27)
    >>> int(found.rejected[~signal].sum())  # false discoveries
    9
    """
    alpha = as_level(alpha)
    p, tested = as_tested_p(p, mask)
    rate = spatial_rate(p, tested, bandwidth, prior=prior, leave_one_out=leave_one_out, floor=floor)
    return weight_by_odds(p, rate, alpha)


def weight_by_odds(p: Floats, rate: SignalRate, alpha: float) -> Discoveries:
    """Apply the decision rule of LAWS. NaN marks an untested site."""
    odds = rate.values / (1 - rate.values)
    # Not capped at 1: with π at its floor everywhere, a cap would reject every site.
    q = p / odds
    expected_signals = float(np.sum(rate.values, where=~np.isnan(p)))
    rejected, threshold = step_up(q, expected_signals, alpha)
    return Discoveries(rejected, q, threshold, odds, rate.values, rate.fitted, rate.notes)


def laws_plug_in(p: Floats, alpha: float, mask: ArrayLike | None = None) -> Discoveries:
    """Run LAWS with NAPA's spatial bandwidth, as the NAPA paper's comparisons do."""
    return laws(p, alpha, plug_in_bandwidth(p.shape), mask)
