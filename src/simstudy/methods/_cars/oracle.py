"""The CARS paper's oracle, which knows the law of every pair of statistics."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.thresholds import running_mean_rule
from simstudy.numerics.arrays import Bools, Floats, Ints


def normal_log_density(z_error: Floats, aux_error: Floats) -> Floats:
    """Return the log density of the pair's errors under normal noise, up to a constant."""
    return -(z_error**2 + aux_error**2) / 2


class PairMixture(NamedTuple):
    """What an oracle knows: the pair built with the true variances, and each block's law."""

    z: Floats
    aux: Floats
    sizes: Ints
    z_means: Floats
    aux_means: Floats
    non_null: Bools
    log_density: Callable[[Floats, Floats], Floats] = normal_log_density


def cars_oracle(pair_mixture: PairMixture, alpha: float) -> Discoveries:
    """Rank by the true probability of the null given the pair."""
    z, aux, sizes, z_means, aux_means, non_null, log_density = pair_mixture
    present = sizes > 0
    log_likelihood = log_density(z - z_means[present, None], aux - aux_means[present, None])
    # In logs, since far from every block all the densities can underflow.
    posterior = special.softmax(np.log(sizes[present, None]) + log_likelihood, axis=0)
    statistic = posterior[~non_null[present]].sum(axis=0)
    rejected, threshold = running_mean_rule(statistic, alpha)
    fitted = {  # what the two screenings of CARS would find if they made no mistake
        "screened": int(sizes[~non_null].sum()),
        "nonzero": int(sizes[(z_means != 0) | (aux_means != 0)].sum()),
    }
    return Discoveries(rejected, statistic, threshold, fitted=fitted)
