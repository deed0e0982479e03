"""What the LAWS and NAPA papers record besides FDR and power."""

import numpy as np

from simstudy.methods import Discoveries, bh
from simstudy.numerics.arrays import Bools, Floats


def rate_bias_on_shape(result: Discoveries, true_prior: Floats) -> float | None:
    """Return the mean of estimated minus true signal rate where the true rate is raised."""
    raised = true_prior > true_prior.min()
    if result.prior is None or not raised.any():
        return None
    return float(np.mean((result.prior - true_prior)[raised]))


def posterior_error(result: Discoveries, true_posterior: Floats) -> float | None:
    """Return the root mean squared error of the estimated probability of a signal."""
    if result.prior is None:
        return None
    return float(np.sqrt(np.mean((result.prior - true_posterior) ** 2)))


def share_of_bh(result: Discoveries, p: Floats, mask: Bools, alpha: float) -> float | None:
    """Return the share of BH's discoveries that a method makes too, if BH makes any."""
    by_bh = bh(p, alpha, mask=mask).rejected
    return float(result.rejected[by_bh].mean()) if by_bh.any() else None
