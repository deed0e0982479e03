"""How near a fitted signal rate comes to the true one."""

import numpy as np

from simstudy.methods import Discoveries
from simstudy.numerics.arrays import Floats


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
