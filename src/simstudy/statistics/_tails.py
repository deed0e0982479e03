"""Conversions between z-values, t-values and p-values that stay accurate in the tails."""

import numpy as np
from scipy import special

from simstudy.numerics.arrays import Floats

SMALLEST_TAIL = 1e-300


def two_sided_p(z: Floats) -> Floats:
    """Return 2 Φ(-|z|)."""
    return 2 * special.ndtr(-np.abs(z))


def normal_score(t: Floats, df: Floats | float) -> Floats:
    """Return the z-value with the same tail probability as a t-value."""
    tail = np.maximum(special.stdtr(df, -np.abs(t)), SMALLEST_TAIL)
    return -np.sign(t) * special.ndtri(tail)
