"""`mirror` for a study whose own p-values are too small to carry its guarantee."""

import numpy as np
from scipy import special

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._mirror.procedure import mirror
from simstudy.numerics.arrays import Floats


def mirror_on_t(z: Floats, aux: Floats, alpha: float, n: int, signed: bool = False) -> Discoveries:
    """Run `mirror` on :func:`t_p_values`, in place of the NAPA paper's normal ones."""
    return mirror(t_p_values(z, n), aux, alpha, sign=z if signed else None)


def t_p_values(z: Floats, n: int) -> Floats:
    """Return two-sided p-values for two groups of n, from a statistic whose variances divide by n.

    With n - 1 degrees of freedom they are valid for normal data whatever the two variances.
    """
    return 2 * special.stdtr(n - 1, -np.abs(z) * np.sqrt((n - 1) / n))
