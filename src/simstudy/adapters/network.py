"""How the network studies call the library."""

import numpy as np
from numpy.typing import NDArray

from simstudy.methods._aspu import aspu
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._max_test import max_test
from simstudy.statistics._links import link_statistics

Samples = tuple[NDArray, NDArray]


def max_test_on_samples(samples: Samples, alpha: float, ddof: int = 1) -> Discoveries:
    """Start the max test from the subjects, as aSPU does, so that their times can be compared."""
    return max_test(link_statistics(*samples, reference="normal", ddof=ddof).z, alpha)


def aspu_on_samples(
    samples: Samples, alpha: float, rng: np.random.Generator, permutations: int = 100
) -> Discoveries:
    """Run aSPU on a generator's two groups."""
    return aspu(*samples, alpha, permutations=permutations, rng=rng)


def rejected_among(result: Discoveries, names: NDArray, links: list[str]) -> int:
    """Count how many of the named links a method rejects."""
    if unknown := set(links) - set(names):
        raise ValueError(f"there is no link {min(unknown)!r}")
    return int(np.isin(names[result.rejected], links).sum())
