"""What the spatial studies need beyond the library's own functions."""

import numpy as np

from simstudy import methods
from simstudy.methods import Discoveries
from simstudy.numerics.arrays import Floats
from simstudy.numerics.bandwidths import plug_in_bandwidth


def laws_plug_in(p: Floats, alpha: float) -> Discoveries:
    """Run LAWS with NAPA's spatial bandwidth, as the NAPA paper's comparisons do."""
    return methods.laws(p, alpha, plug_in_bandwidth(p.shape))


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
