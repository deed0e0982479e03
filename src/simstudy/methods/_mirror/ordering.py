"""The order in which `mirror` reveals the hidden tests."""

from collections.abc import Iterator

import numpy as np

from simstudy.methods._mirror.evidence import Evidence
from simstudy.methods._mirror.masking import Masking, maskings
from simstudy.methods._mirror.model import PiledNullModel, UniformNullModel
from simstudy.methods._mirror.prior import Prior
from simstudy.numerics.arrays import Floats, Ints

PILOT_FITS = 3
KEPT_SHARE = 0.5  # of the hidden tests, from one fit to the next
# Expected discoveries, in multiples of the fewest that the wide masking can make.
ENOUGH, PLENTY = 2, 8
# The excess of hidden mirrors that gives the null its piles: in standard errors, and as a share of
# those expected, since among many tests any small misfit is significant.
STANDARD_ERRORS, LEAST_EXCESS = 4, 0.5


class Ordering:
    """Chooses a masking, then orders the hidden tests from the most promising to the least.

    The guarantee rests on this class: `p` and `sign` reach the working model only through
    `Masking.hide`, or once a test has been revealed. After the masking is chosen, the number of
    hidden mirrors is known too, as it is to the stopping rule.
    """

    def __init__(self, p: Floats, sign: Floats | None, prior: Prior, alpha: float) -> None:
        self._signed = sign is not None
        self._p, self._sign = p, np.ones(p.size) if sign is None else sign

        wide, narrow, pilot = maskings(alpha)
        view = pilot.hide(p, self._sign)
        first = UniformNullModel(Evidence(view, pilot, self._signed), prior)
        for _ in range(PILOT_FITS):
            first.refit()
        near, far = _expected_discoveries(first, pilot, np.flatnonzero(view.hidden), alpha)
        margin = (near + far) * alpha * wide.zeta
        self.masking = wide if margin >= (ENOUGH if far >= 0.5 else PLENTY) else narrow

        self._view = self.masking.hide(p, self._sign)
        evidence = Evidence(self._view, self.masking, self._signed, first.evidence.weights)
        self.model: UniformNullModel | PiledNullModel = UniformNullModel(evidence, prior)

    def rounds(self) -> Iterator[tuple[Ints, int]]:
        """Yield the hidden tests in order, and how many of them stay hidden until the next fit."""
        hidden = np.flatnonzero(self._view.hidden)
        while hidden.size:
            self.model.refit()
            odds = self._mirror_odds(hidden)
            if isinstance(self.model, UniformNullModel) and self._too_many_mirrors(hidden, odds):
                self.model = PiledNullModel(
                    self._view, self.masking, self._signed, self.model.prior
                )
                odds = self._mirror_odds(hidden)
            # The masked value decides between tests that share a cell and a prior.
            hidden = hidden[np.argsort(np.log(odds) + 1e-6 * self._view.p[hidden], stable=True)]
            kept = int(KEPT_SHARE * hidden.size)
            yield hidden, kept
            self._reveal(hidden[kept:])
            hidden = hidden[:kept]

    def _mirror_odds(self, hidden: Ints) -> Floats:
        shares, densities = self.masking.shares, self.model.densities(hidden)
        return shares[1:] @ densities[1:] / (shares[0] * densities[0])

    def _too_many_mirrors(self, hidden: Ints, odds: Floats) -> bool:
        """Whether far more mirrors are hidden than the model expects, so that some fool it."""
        chances = odds / (1 + odds)
        excess = np.count_nonzero(self._p[hidden] > self.masking.cut) - chances.sum()
        error = np.sqrt(1 + chances @ (1 - chances))
        return bool(excess > max(STANDARD_ERRORS * error, LEAST_EXCESS * chances.sum()))

    def _reveal(self, sites: Ints) -> None:
        p, sign, view = self._p[sites], self._sign[sites], self._view
        view.p[sites], view.sign[sites], view.hidden[sites] = p, sign, False
        self.model.reveal(sites, p, sign)


def _expected_discoveries(
    model: UniformNullModel, pilot: Masking, hidden: Ints, alpha: float
) -> Floats:
    """Return how many rejections the fit expects among narrow candidates, and among wide ones only.

    These are the pilot's first two branches. Each test counts on each with its probability of
    lying there, and they are taken in order of local fdr while the mean of that is within alpha.
    """
    densities = model.densities(hidden)
    chances = pilot.shares[:2, None] * densities[:2] / (pilot.shares @ densities)
    branch, site = np.nonzero(densities[:2] > 1 / (0.5 + alpha))  # spares sorting the hopeless
    chance, local_fdr = chances[branch, site], 1 / densities[branch, site]
    order = np.argsort(local_fdr, stable=True)
    taken = order[(chance * (local_fdr - alpha))[order].cumsum() <= 0]
    return np.bincount(branch[taken], chance[taken], 2).astype(float)
