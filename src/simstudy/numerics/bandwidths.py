"""Two bandwidth rules for a lattice, each applied to the points 1..n of every axis.

Those points are evenly spaced, so a sum over all pairs is a sum over lags: lag k occurs n - k
times. Lags at which the kernel has died out are skipped, which leaves O(n^0.8) terms.
"""

from collections.abc import Callable
from functools import cache
from math import pi, sqrt

import numpy as np
from numpy.polynomial.hermite_e import hermeval

from simstudy.numerics.arrays import Floats


def cross_validation_bandwidth(shape: tuple[int, ...]) -> float:
    """Return the bandwidth of LAWS: complete cross-validation, averaged over the axes."""
    return _mean_over_axes(_cross_validation, shape)


def plug_in_bandwidth(shape: tuple[int, ...]) -> float:
    """Return the spatial bandwidth of NAPA: the two-stage plug-in, averaged over the axes."""
    return _mean_over_axes(_plug_in, shape)


def _mean_over_axes(rule: Callable[[int], float], shape: tuple[int, ...]) -> float:
    bandwidths = [rule(n) for n in shape if n > 1]
    # A single site has no neighbour, so any bandwidth gives the same answer.
    return sum(bandwidths) / len(bandwidths) if bandwidths else 1.0


@cache
def _cross_validation(n: int) -> float:
    """Minimise the criterion of Jones and Kappenman (1992), as ``kedd::h.ccv`` does in R."""
    from scipy.optimize import minimize_scalar

    def criterion(h: float) -> float:
        u, pairs = _lags(n, h, reach=12)
        square = u * u
        wide = np.exp(-square / 4)
        narrow = wide * wide * ((square - 10) * square - 1) / (8 * sqrt(2 * pi))
        between = pairs @ (wide / (2 * sqrt(pi)) + narrow) / (n - 1)
        return float(1 / (2 * sqrt(pi)) + between) / h

    oversmoothed = 1.144 * _spread(n) * n**-0.2
    best = minimize_scalar(
        criterion,
        bounds=(0.1 * oversmoothed, oversmoothed),
        method="bounded",
        options={"xatol": 1e-6 * oversmoothed},
    )
    return float(best.x)


@cache
def _plug_in(n: int) -> float:
    """Follow Wand and Jones (1995), section 3.6.1, as ``ks::hpi`` does in R after binning."""
    scale = min(_spread(n), (n - 1) / 2.698)  # the second is the interquartile range / 1.349

    def psi(order: int, pilot: float) -> float:
        u, pairs = _lags(n, scale * pilot, reach=10)
        hermite = [0] * order + [1]
        total = n * hermeval(0.0, hermite) + pairs @ (hermeval(u, hermite) * np.exp(-u * u / 2))
        return float(total) / (sqrt(2 * pi) * n**2 * pilot ** (order + 1))

    pilot_6 = (2**5.5 / (7 * n)) ** (1 / 9)
    pilot_4 = (-3 * sqrt(2 / pi) / (n * psi(6, pilot_6))) ** (1 / 7)
    return scale * (2 * sqrt(pi) * n * psi(4, pilot_4)) ** -0.2


def _spread(n: int) -> float:
    """Return the standard deviation of 1..n."""
    return sqrt(n * (n + 1) / 12)


def _lags(n: int, h: float, reach: float) -> tuple[Floats, Floats]:
    """Return the positive lags within `reach` bandwidths, over h, and their ordered pairs."""
    lags = np.arange(1.0, min(n - 1, int(reach * h)) + 1)
    return lags / h, 2 * (n - lags)
