"""The CARS paper's oracle, which knows the law of every pair of statistics."""

from typing import NamedTuple

import numpy as np
from scipy import special

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.thresholds import running_mean_rule
from simstudy.numerics.arrays import Bools, Floats, Ints


class PairMixture(NamedTuple):
    """What an oracle knows: the pair built with the true variances, and each block's law."""

    z: Floats
    aux: Floats
    sizes: Ints
    z_means: Floats
    aux_means: Floats
    non_null: Bools


def cars_oracle(pair_mixture: PairMixture, alpha: float) -> Discoveries:
    """Rank by the true probability of the null given the pair. Exact for normal noise."""
    z, aux, sizes, z_means, aux_means, non_null = pair_mixture
    present = sizes > 0
    squared_distance = (z - z_means[present, None]) ** 2 + (aux - aux_means[present, None]) ** 2
    # In logs, since under heavy tails every block's density can underflow.
    posterior = special.softmax(np.log(sizes[present, None]) - squared_distance / 2, axis=0)
    statistic = posterior[~non_null[present]].sum(axis=0)
    rejected, threshold = running_mean_rule(statistic, alpha)
    return Discoveries(rejected, statistic, threshold)
