"""The exact law of a mean of Student's t errors, which an oracle needs."""

from functools import cache

import numpy as np
from scipy import special

from simstudy.numerics.arrays import Floats

# In standard deviations of the mean. The period is long enough that no tail wraps round.
PERIOD, REACH, NODES = 800, 100, 2**15
ROUNDING_NOISE = 1e-15


def t_mean_log_density(u: Floats, df: float, n: int) -> Floats:
    """Return the log density of the mean of n t errors, scaled to variance 1.

    It is constant beyond 100 standard deviations, where it is lost in rounding.
    """
    return np.interp(np.abs(u), *_table(df, n))


@cache
def _table(df: float, n: int) -> tuple[Floats, Floats]:
    """Invert the n-th power of the characteristic function of t."""
    frequency = 2 * np.pi / PERIOD * np.arange(1, NODES // 2 + 1)
    s = frequency * np.sqrt((df - 2) / n)
    of_one = s ** (df / 2) * special.kv(df / 2, s) / (special.gamma(df / 2) * 2 ** (df / 2 - 1))
    density = np.fft.irfft(np.append(1, of_one**n)) * NODES / PERIOD
    nodes = np.arange(REACH * NODES // PERIOD + 1) * PERIOD / NODES
    return nodes, np.log(np.maximum(density[: nodes.size], ROUNDING_NOISE))
