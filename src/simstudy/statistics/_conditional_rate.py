"""The share of signals among the tests that have a given auxiliary statistic."""

import numpy as np
from numpy.typing import ArrayLike

from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_floats, as_level, as_positive, as_probabilities
from simstudy.numerics.density import kernel_sum
from simstudy.numerics.density_bandwidths import silverman_bandwidth


def conditional_signal_rate(
    p: ArrayLike,
    aux: ArrayLike,
    *,
    at: ArrayLike | None = None,
    tau: float = 0.5,
    bandwidth: float | None = None,
) -> Floats:
    """Estimate the probability of a signal as a function of the auxiliary statistic.

    This is Storey's estimate within a Gaussian window: one minus the window's share of p-values
    above `tau`, divided by ``1 - tau``, and at least 0. It needs `aux` to be independent of the
    null p-values. It errs low, since some signals have a p-value above `tau` too.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    aux : array_like
        The auxiliary statistic or covariate of each test, on any scale.
    at : array_like, optional
        The values of `aux` at which to estimate. By default those of the tests.
    tau : float
        P-values above this count as null. A larger one has less bias and more variance.
    bandwidth : float, optional
        The window's standard deviation, on the scale of `aux`. The default is Silverman's.

    Returns
    -------
    ndarray
        Shaped like `at`. It is NaN where no test is within 6 bandwidths.

    References
    ----------
    Cai, Sun and Wang (2019), JRSS B 81, 187-234, equation (4.3).

    Examples
    --------
    >>> from simstudy.statistics import conditional_signal_rate
    >>> p, aux = [0.2, 0.7, 0.001, 0.002], [0, 0, 10, 10]
    >>> conditional_signal_rate(p, aux, at=[0, 10], bandwidth=1).round(2)
    array([0., 1.])
    """
    p, tau = as_probabilities(p), as_level(tau, "tau")
    aux = as_floats(aux, "aux", shape=p.shape)
    at = aux if at is None else as_floats(at, "at")
    if p.size == 0:
        return np.full(at.shape, np.nan)
    h = (
        silverman_bandwidth(aux.ravel())
        if bandwidth is None
        else as_positive(bandwidth, "bandwidth")
    )
    large, total = (kernel_sum([among], [at.ravel()], [h]) for among in (aux[p > tau], aux.ravel()))
    is_near = total * h > np.exp(-(6**2) / 2) / np.sqrt(2 * np.pi)
    share = np.divide(large, total, out=np.full(total.shape, np.nan), where=is_near)
    return np.clip(1 - share / (1 - tau), 0, 1).reshape(at.shape)
