"""`mirror`'s working models. They only order the tests, so they may be wrong."""

import numpy as np

from simstudy.methods._mirror.evidence import Evidence
from simstudy.methods._mirror.masking import MaskedView, Masking
from simstudy.methods._mirror.piles import Piles
from simstudy.methods._mirror.prior import Prior
from simstudy.numerics.arrays import Floats, Ints

# Signals and piles compete for the same twins, which takes several turns to settle.
FIRST_TURNS, TURNS = 6, 3


class UniformNullModel:
    """A test is a signal, with the odds that `prior` gives, or has a uniform p-value."""

    def __init__(self, evidence: Evidence, prior: Prior) -> None:
        self.evidence, self.prior = evidence, prior

    def reveal(self, sites: Ints, p: Floats, sign: Floats) -> None:
        """Show the true p-values and signs of these sites."""
        self.evidence.reveal(sites, p, sign)

    def refit(self) -> None:
        """Improve the fit to what can be seen now."""
        self.prior.refit(self.evidence.refit(self.prior.odds))

    def densities(self, hidden: Ints) -> Floats:
        """Return the density of hidden tests on each branch, a row each, up to a factor a test."""
        return 1 + self.prior.odds[hidden] * self.evidence.ratios(hidden)


class PiledNullModel:
    """A null is uniform or lies in a pile, with odds that a second prior gives.

    The fit starts afresh, since one that has taken a pile for signals does not let go of it.
    """

    def __init__(self, view: MaskedView, masking: Masking, signed: bool, like: Prior) -> None:
        self.evidence, self.prior = Evidence(view, masking, signed), like.unfitted()
        self._piles, self._pile_prior = Piles(view, masking), like.unfitted()
        self.refit(FIRST_TURNS)

    def reveal(self, sites: Ints, p: Floats, sign: Floats) -> None:
        """Show the true p-values and signs of these sites."""
        self.evidence.reveal(sites, p, sign)
        self._piles.reveal(sites, p)

    def refit(self, turns: int = TURNS) -> None:
        """Improve the fit of the piles given the signals, then of the signals given the piles."""
        prior, pile_prior = self.prior, self._pile_prior
        for _ in range(turns):
            signal = prior.odds * self.evidence.shown_ratios()
            piled = self._piles.refit(pile_prior.odds / (1 + signal * (1 + pile_prior.odds)))
            pile_prior.refit(((piled + signal) / (1 + signal)).astype(np.float32))
            null = (1 + pile_prior.odds * piled) / (1 + pile_prior.odds)
            ratios = self.evidence.refit((prior.odds / null).astype(np.float32))
            prior.refit((ratios / null).astype(np.float32))

    def densities(self, hidden: Ints) -> Floats:
        """Return the density of hidden tests on each branch, a row each, up to a factor a test."""
        odds = self._pile_prior.odds[hidden]
        null = (1 + odds * self._piles.ratios(hidden)) / (1 + odds)
        return null + self.prior.odds[hidden] * self.evidence.ratios(hidden)
