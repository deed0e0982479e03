"""Rule-of-thumb bandwidths for kernel densities of statistics whose null is N(0, 1)."""

import numpy as np

from simstudy.numerics.arrays import Floats

ROUNDING_NOISE = 1e-12


def silverman_bandwidth(x: Floats) -> float:
    """Return Silverman's bandwidth for a density in one dimension, R's ``bw.nrd0``."""
    lower, _, upper = _quartiles(x)
    return 0.9 * _smallest_spread(_sd(x), (upper - lower) / 1.34) * x.size ** (-1 / 5)


def normal_reference_bandwidth(x: Floats) -> float:
    """Return one axis's bandwidth for a density in two dimensions, as R's np package has it."""
    lower, median, upper = _quartiles(x)
    mad = _quartiles(np.abs(x - median))[1]
    spread = _smallest_spread(_sd(x), (upper - lower) / 1.3489795003921634, 1.4826 * mad)
    return 1.059224 * spread * x.size ** (-1 / 6)


def _smallest_spread(*spreads: float) -> float:
    """Pass over spreads that ties made zero. If all are, use the null's."""
    return float(min((s for s in spreads if s > ROUNDING_NOISE), default=1.0))


def _sd(x: Floats) -> float:
    return float(x.std(ddof=1)) if x.size > 1 else 0.0


def _quartiles(x: Floats) -> Floats:
    # Several times quicker than np.quantile, with the same values.
    return np.interp(np.array([0.25, 0.5, 0.75]) * (x.size - 1), np.arange(x.size), np.sort(x))
