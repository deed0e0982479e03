"""What a p-value, hidden or not, says about its own test: the alternative of `mirror`'s model."""

import numpy as np
from scipy import special

from simstudy.methods._mirror.masking import Branch, MaskedView, Masking
from simstudy.methods._mirror.neighbours import Singles
from simstudy.numerics.arrays import Floats, Ints

SHIFTS = np.array([1.5, 2, 2.5, 3, 4, 5])
STEP = 0.025
REACH = 320  # steps each side of 0, so z stops at ±8
GRID: Floats = STEP * np.arange(-REACH, REACH + 1.0)
EM_STEPS = 3
PSEUDO_COUNT = 0.5


class Evidence:
    """A signal's z is a mixture of N(μ, 1), with weights fitted to what `view` shows.

    Every test is reduced to a cell: its z on a grid, and whether it is hidden. Densities are
    relative to the null's and are tabulated by cell, so no step evaluates one test by test.
    """

    def __init__(
        self, view: MaskedView, masking: Masking, signed: bool, weights: Floats | None = None
    ) -> None:
        self.signed = signed
        self.cells = _cells(view.p, view.sign) + GRID.size * view.hidden
        twins = np.minimum(2 * special.ndtr(-np.abs(GRID)), masking.cut)

        def on(branch: Branch) -> Floats:
            z = _size(masking.image(twins, branch)) * np.sign(GRID) * branch.direction
            return self._components(z)

        # By branch, the candidates' first: the density of each component at each cell's image.
        self.branches = np.array([self._components(GRID), *map(on, masking.mirrors)])
        hidden = np.tensordot(masking.shares, self.branches, 1)
        self.table = np.concatenate([self.branches[0], hidden])
        size = self.table.shape[1]
        self.weights = np.full(size, 1 / size) if weights is None else weights

    def reveal(self, sites: Ints, p: Floats, sign: Floats) -> None:
        """Show the true p-values and signs of these sites."""
        self.cells[sites] = _cells(p, sign)

    def refit(self, odds: Singles) -> Singles:
        """Update the weights given the prior odds, and return each test's likelihood ratio."""
        for _ in range(EM_STEPS):
            ratio = self.table @ self.weights
            posterior = odds * ratio.astype(np.float32)[self.cells]
            posterior /= 1 + posterior
            signals = np.bincount(self.cells, posterior, ratio.size)
            counts = self.weights * ((signals / ratio) @ self.table) + PSEUDO_COUNT
            self.weights = counts / counts.sum()
        return self.shown_ratios()

    def shown_ratios(self) -> Singles:
        """Return the likelihood ratio of what each test shows."""
        return (self.table @ self.weights).astype(np.float32)[self.cells]

    def ratios(self, sites: Ints) -> Floats:
        """Return the likelihood ratio that hidden sites would have on each branch, a row each."""
        return (self.branches @ self.weights).take(self.cells[sites] - GRID.size, axis=1)

    def _components(self, z: Floats) -> Floats:
        upwards, downwards = (np.exp(np.outer(x, SHIFTS) - SHIFTS**2 / 2) for x in (z, -z))
        return np.hstack([upwards, downwards]) if self.signed else (upwards + downwards) / 2


def _size(p: Floats) -> Floats:
    return np.minimum(-special.ndtri(p / 2), GRID[-1])


def _cells(p: Floats, sign: Floats) -> Ints:
    return np.rint(sign * _size(p) / STEP).astype(np.int64) + REACH
