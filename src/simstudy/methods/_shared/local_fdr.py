"""The local false discovery rate of one statistic, on which adaptive z and CARS are built."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._shared.jin_cai import non_null_share
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.checks import as_floats
from simstudy.numerics.density import kernel_sum, normal_density
from simstudy.numerics.density_bandwidths import silverman_bandwidth

SMALLEST_DENSITY = 1e-300
LARGEST_STATISTIC = 1e100  # beyond this, squares would overflow
MOST_TIED = 0.05


class LocalFdr:
    """``min(1, (1 - π) φ(x) / g(x))``, with Jin and Cai's π and a kernel density g."""

    def __init__(self, sample: Floats) -> None:
        self.sample = sample
        self.non_null_share = non_null_share(sample)
        self.bandwidth = silverman_bandwidth(sample)
        self.values = self.at(sample)

    def at(self, x: Floats) -> Floats:
        """Evaluate the fitted curve."""
        density = kernel_sum([self.sample], [x], [self.bandwidth]) / self.sample.size
        return null_probability((1 - self.non_null_share) * normal_density(x), density)

    def null_chance_above(self, tau: float) -> float:
        """Return the probability that a N(0, 1) value has a local fdr above `tau`."""
        nodes = np.linspace(-8, 8, 8001)
        mass = normal_density(nodes)
        return float(mass @ (self.at(nodes) > tau) / mass.sum())


def null_probability(null_density: Floats, density: Floats) -> Floats:
    """Return the ratio of the two, at most 1."""
    density = np.maximum(density, SMALLEST_DENSITY)
    return np.minimum(null_density, density) / density


@dataclass(frozen=True, eq=False)
class PrimaryFit:
    """Which z-values are tested, and their local fdr: None if none is."""

    tested: Bools
    local_fdr: LocalFdr | None
    notes: tuple[str, ...]

    def expand(self, values: Floats | float) -> Floats:
        """Put values of the tested features in their places, with NaN between them."""
        full = np.full(self.tested.shape, np.nan)
        full[self.tested] = values
        return full


def fit_primary(z: ArrayLike) -> PrimaryFit:
    """Fit the local fdr to the z-values that are not exactly 0.

    Constant features have z = 0. Left in, they would form a spike that the null density cannot
    explain, and be rejected for it.
    """
    z = as_floats(z, "z")
    tested = z != 0
    sample = bounded(z[tested])
    notes = []
    if sample.size < z.size:
        notes.append(
            f"{z.size - sample.size} of {z.size} features have z = 0 exactly, as constant "
            "features do. They were set aside and are not rejected."
        )
    if sample.size == 0:
        return PrimaryFit(tested, None, tuple(notes))
    tied = np.unique_counts(sample).counts.max()
    if tied > max(10, MOST_TIED * sample.size):
        notes.append(
            f"{tied} of {sample.size} z-values are equal. The density estimate assumes continuous "
            "statistics and may take such a spike for signal."
        )
    return PrimaryFit(tested, LocalFdr(sample), tuple(notes))


def bounded(statistic: Floats) -> Floats:
    """Pull in values so large that arithmetic on them would overflow."""
    return np.clip(statistic, -LARGEST_STATISTIC, LARGEST_STATISTIC)
