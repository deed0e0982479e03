"""The estimated CARS statistic ``q(aux) φ(z) / f(z, aux)`` and the densities in it."""

from functools import cached_property

import numpy as np

from simstudy.methods._shared.local_fdr import LocalFdr, null_probability
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.density import kernel_sum, normal_density
from simstudy.numerics.density_bandwidths import normal_reference_bandwidth

MEDIAN_NULL_SIZE = 0.6744897501960817  # the |z| whose p-value is 0.5
FEWEST_FOR_BANDWIDTH = 50


class CarsModel:
    """The pieces of the statistic for one data set. Equation numbers are the paper's."""

    def __init__(self, primary: LocalFdr, aux: Floats, tau: float, v: float) -> None:
        self.z, self.aux, self.v = primary.sample, aux, v
        self.notes: list[str] = []
        self.screened, self.correction = self._screen(primary, tau)
        likely = self._likely_signals(primary)
        self.h_z = normal_reference_bandwidth(self.z[likely])
        self.h_aux = normal_reference_bandwidth(aux[likely])
        self._null_sum = kernel_sum([aux[self.screened]], [aux], [self.h_aux])

    def statistic(self, density: Floats, guarded: bool) -> Floats:
        """Return (3.12) for the joint `density` at each point.

        A point's own kernel always counts in f, which makes any isolated point look like a
        signal. The guard counts it in q too, and blurs φ as much as the kernel blurs f.
        """
        null_sum, null_sd = self._null_sum, 1.0
        if guarded:
            null_sum = null_sum + ~self.screened / (self.h_aux * np.sqrt(2 * np.pi))
            null_sd = np.hypot(1, self.h_z)
        q = null_sum / (self.z.size * self.correction)  # (A.6)
        return null_probability(q * normal_density(self.z, null_sd), density)

    def regular_density(self) -> Floats:
        """Return the kernel estimate (3.10)."""
        return self._joint_density(self.z, self.aux)

    def sparse_density(self) -> Floats:
        """Return (5.1): the known density where both means are 0, and kernels for the rest."""
        secondary, nonzero = self._secondary, self.nonzero
        density = (1 - secondary.non_null_share) * normal_density(self.z) * normal_density(self.aux)
        if nonzero.any():
            truly_nonzero = 1 - secondary.values[nonzero].mean()
            density += truly_nonzero * self._joint_density(self.z[nonzero], self.aux[nonzero])
        return density

    @cached_property
    def nonzero(self) -> Bools:
        """The features whose auxiliary statistic shows a mean other than 0."""
        return self._secondary.values < self.v

    @cached_property
    def _secondary(self) -> LocalFdr:
        return LocalFdr(self.aux)

    def _joint_density(self, z: Floats, aux: Floats) -> Floats:
        return kernel_sum([z, aux], [self.z, self.aux], [self.h_z, self.h_aux]) / self.z.size

    def _screen(self, primary: LocalFdr, tau: float) -> tuple[Bools, float]:
        """Return the features taken to be null, and the chance that a null is among them."""
        screened, chance = primary.values > tau, primary.null_chance_above(tau)
        if screened.sum() >= 2 and chance > 0:
            return screened, chance
        screened = np.abs(self.z) < MEDIAN_NULL_SIZE
        if screened.any():
            self.notes.append(
                f"Too few local fdr values exceed {tau:g}, so nulls were screened by p > 0.5."
            )
            return screened, 0.5
        # An empty set would make q zero and reject everything, on no evidence.
        self.notes.append(
            "No p-value exceeds 0.5, so nulls could not be screened. The null density of aux was "
            "estimated from all features, which is conservative."
        )
        return ~screened, 1.0

    def _likely_signals(self, primary: LocalFdr) -> Bools:
        """Return the features that set the bandwidths: accuracy matters most among them."""
        likely = primary.values < 0.5
        if likely.sum() < FEWEST_FOR_BANDWIDTH:
            likely = np.abs(self.z) >= MEDIAN_NULL_SIZE
        return likely if likely.sum() >= 2 else np.ones_like(likely)
