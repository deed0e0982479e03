"""SABHA's weights, with the local signal rate of LAWS."""

from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.signal_rate import FLOOR, spatial_rate
from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.checks import as_level, as_tested_p


def sabha(
    p: ArrayLike,
    alpha: float = 0.05,
    bandwidth: float | None = None,
    mask: ArrayLike | None = None,
    *,
    prior: ArrayLike | None = None,
    leave_one_out: bool = False,
    floor: float = FLOOR,
) -> Discoveries:
    """Apply BH to p (1 - π), where π is the local signal rate as :func:`laws` estimates it.

    This is SABHA as the LAWS paper runs it. Li and Barber's own version fits π by constrained
    likelihood and rejects no p-value above its screening threshold, so their finite-sample bound
    does not carry over. With the true π and independent tests the false discovery rate is at most
    `alpha`.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1]. The shape of the array is the lattice.
    alpha : float
        The nominal false discovery rate.
    bandwidth, mask, prior, leave_one_out, floor
        As in :func:`laws`.

    Returns
    -------
    Discoveries
        `statistic` is p (1 - π), `prior` is π and `weights` is 1 / (1 - π). When π is estimated,
        `fitted` holds ``bandwidth`` and the screening threshold ``tau``.

    References
    ----------
    Li and Barber (2019), JRSS B 81, 45-74. Cai, Sun and Xia (2022), JASA 117, 1370-1383,
    sections 3.2 and 5.2.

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
    >>> methods.sabha(p).count, methods.bh(p).count
    (85, 27)
    """
    alpha = as_level(alpha)
    p, tested = as_tested_p(p, mask)
    rate = spatial_rate(p, tested, bandwidth, prior=prior, leave_one_out=leave_one_out, floor=floor)
    null_rate = 1 - rate.values
    q = p * null_rate
    rejected, threshold = step_up(q, int(tested.sum()), alpha)
    return Discoveries(rejected, q, threshold, 1 / null_rate, rate.values, rate.fitted, rate.notes)
