"""Null p-values that pile up above the candidates: the null of `mirror`'s working model.

Tests on low counts, and one-sided tests of effects in the other direction, give too many large
p-values. Those among the mirrors have small twins, which a uniform null would take for signals.
"""

import numpy as np

from simstudy.methods._mirror.masking import LARGEST_CANDIDATE, Branch, MaskedView, Masking
from simstudy.methods._mirror.neighbours import Singles
from simstudy.numerics.arrays import Floats, Ints

WIDTHS = (0.02, 0.1)  # of the intervals, which tile (0.3, 1] once for each
CELLS = 150  # of equal width, for the shown p-values and again for the twins
EM_STEPS = 10
PSEUDO_COUNT = 0.05

_TILINGS = [
    np.linspace(LARGEST_CANDIDATE, 1, round((1 - LARGEST_CANDIDATE) / w) + 1) for w in WIDTHS
]
STARTS = np.concatenate([edges[:-1] for edges in _TILINGS])
ENDS = np.concatenate([edges[1:] for edges in _TILINGS])


class Piles:
    """A piled p-value is a mixture of uniforms on short intervals, fitted to what `view` shows.

    As in `Evidence`, every test is reduced to a cell, and densities are tabulated by cell.
    """

    def __init__(self, view: MaskedView, masking: Masking) -> None:
        self.cells = _cells(np.where(view.hidden, view.p / masking.cut, view.p))
        self.cells += CELLS * view.hidden
        self.branches = np.array([*map(_densities, (Branch(0, masking.cut), *masking.mirrors))])
        hidden = np.tensordot(masking.shares, self.branches, 1)
        self.table = np.concatenate([_densities(Branch(0, 1)), hidden])
        self.weights = np.full(STARTS.size, 1 / STARTS.size)

    def reveal(self, sites: Ints, p: Floats) -> None:
        """Show the true p-values of these sites."""
        self.cells[sites] = _cells(p)

    def refit(self, odds: Singles) -> Singles:
        """Update the weights, and return each test's density in a pile.

        `odds` times that density must be the test's posterior odds of lying in a pile.
        """
        for _ in range(EM_STEPS):
            density = self.table @ self.weights
            shares = odds / (1 + odds * density.astype(np.float32)[self.cells])
            totals = np.bincount(self.cells, shares, density.size)
            counts = self.weights * (totals @ self.table) + PSEUDO_COUNT
            self.weights = counts / counts.sum()
        return (self.table @ self.weights).astype(np.float32)[self.cells]

    def ratios(self, sites: Ints) -> Floats:
        """Return the density that hidden sites would have on each branch, a row each."""
        return (self.branches @ self.weights).take(self.cells[sites] - CELLS, axis=1)


def _densities(branch: Branch) -> Floats:
    """Return each interval's mean density over each cell of a branch."""
    edges = np.linspace(branch.start, branch.end, CELLS + 1)[:, None]
    below = np.clip((edges - STARTS) / (ENDS - STARTS), 0, 1)
    return np.diff(below, axis=0) / np.diff(edges, axis=0)


def _cells(share: Floats) -> Ints:
    return np.minimum((share * CELLS).astype(np.int64), CELLS - 1)
