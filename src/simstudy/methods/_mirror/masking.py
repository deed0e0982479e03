"""Hide whether a p-value is small, while showing how small it would be if it were."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simstudy.numerics.arrays import Bools, Floats

LARGEST_CANDIDATE = 0.3
# Short of 1, where conservative tests pile up p-values that would pass for strong signals.
LARGEST_MIRROR = 0.9


class Branch(NamedTuple):
    """An interval of p-values, laid linearly over the candidates with `start` on 0.

    A branch that runs downwards also shows the opposite sign. A cluster of positive effects then
    has its mirrors among the negative z-values, where few of its signals fall.
    """

    start: float
    end: float

    @property
    def width(self) -> float:
        """The probability that a uniform p-value falls on this branch."""
        return abs(self.end - self.start)

    @property
    def direction(self) -> int:
        """What a sign is multiplied by."""
        return 1 if self.end > self.start else -1


class MaskedView(NamedTuple):
    """All that a fit may know. A hidden test shows the p-value and sign of its candidate twin."""

    p: Floats
    sign: Floats
    hidden: Bools


@dataclass(frozen=True)
class Masking:
    """The candidates, p ≤ `cut`, and the branches that cannot be told from them."""

    cut: float
    mirrors: tuple[Branch, ...]

    @property
    def zeta(self) -> float:
        """How many null mirrors stand for one null candidate."""
        return sum(branch.width for branch in self.mirrors) / self.cut

    @property
    def shares(self) -> Floats:
        """A hidden uniform p-value's chance of being a candidate, then of being on each branch."""
        widths = np.array([self.cut, *(branch.width for branch in self.mirrors)])
        return widths / widths.sum()

    def hide(self, p: Floats, sign: Floats) -> MaskedView:
        """Replace every mirror by its twin among the candidates."""
        view = MaskedView(p.copy(), sign.copy(), p <= self.cut)
        for branch in self.mirrors:
            sites = np.flatnonzero((p > min(branch)) & (p <= max(branch)))
            view.p[sites] = np.abs(p[sites] - branch.start) * (self.cut / branch.width)
            view.sign[sites] *= branch.direction
            view.hidden[sites] = True
        return view

    def image(self, twin: Floats, branch: Branch) -> Floats:
        """Return the p-values on `branch` that have these twins."""
        return branch.start + (branch.end - branch.start) * twin / self.cut


class Maskings(NamedTuple):
    """Two maskings to test with, and a third to choose between them.

    What `pilot` shows can be computed from what either of the others shows, so the choice gives
    away nothing that the chosen masking hides.
    """

    wide: Masking
    narrow: Masking
    pilot: Masking


def maskings(alpha: float) -> Maskings:
    """Return the maskings for a level. The narrow one has ζ = 1/α: it can reject a single test."""
    low, high = LARGEST_CANDIDATE, LARGEST_MIRROR
    wide = Masking(low, (Branch(high, low),))
    share = min(alpha * wide.zeta, 0.5)
    cut, fold = share * low, high - share * (high - low)
    mirrors = (Branch(high, fold), Branch(fold, low))
    return Maskings(wide, Masking(cut, mirrors), Masking(cut, (Branch(cut, low), *mirrors)))
