"""The order in which `mirror` reveals the hidden tests."""

from collections.abc import Iterator

import numpy as np

from simstudy.methods._mirror.evidence import Evidence
from simstudy.methods._mirror.masking import maskings
from simstudy.methods._mirror.prior import Prior
from simstudy.numerics.arrays import Floats, Ints

PILOT_FITS = 3
KEPT_SHARE = 0.5  # of the hidden tests, from one fit to the next
# Expected discoveries, in multiples of the fewest that the wide masking can make.
ENOUGH, PLENTY = 2, 8


class Ordering:
    """Chooses a masking, then orders the hidden tests from the most promising to the least.

    The guarantee rests on this class: `p` and `sign` reach the working model only through
    `Masking.hide`, or once a test has been revealed.
    """

    def __init__(self, p: Floats, sign: Floats | None, prior: Prior, alpha: float) -> None:
        signed = sign is not None
        self._p, self._sign = p, np.ones(p.size) if sign is None else sign
        self._prior = prior

        wide, narrow, pilot = maskings(alpha)
        view = pilot.hide(p, self._sign)
        first = Evidence(view, pilot, signed)
        for _ in range(PILOT_FITS):
            prior.refit(first.refit(prior.odds))
        near, far = _expected_discoveries(first, prior, np.flatnonzero(view.hidden), alpha)
        margin = (near + far) * alpha * wide.zeta
        self.masking = wide if margin >= (ENOUGH if far >= 0.5 else PLENTY) else narrow

        self._view = self.masking.hide(p, self._sign)
        self._evidence = Evidence(self._view, self.masking, signed, first.weights)

    def rounds(self) -> Iterator[tuple[Ints, int]]:
        """Yield the hidden tests in order, and how many of them stay hidden until the next fit."""
        evidence, prior = self._evidence, self._prior
        hidden = np.flatnonzero(self._view.hidden)
        while hidden.size:
            prior.refit(evidence.refit(prior.odds))
            densities = 1 + prior.odds[hidden] * evidence.ratios(hidden)
            mirror_odds = evidence.shares[1:] @ densities[1:] / densities[0]
            # The masked value decides between tests that share a cell and a prior.
            hidden = hidden[
                np.argsort(np.log(mirror_odds) + 1e-6 * self._view.p[hidden], stable=True)
            ]
            kept = int(KEPT_SHARE * hidden.size)
            yield hidden, kept
            hidden, shown = hidden[:kept], hidden[kept:]
            evidence.reveal(shown, self._p[shown], self._sign[shown])


def _expected_discoveries(pilot: Evidence, prior: Prior, hidden: Ints, alpha: float) -> Floats:
    """Return how many rejections the fit expects among narrow candidates, and among wide ones only.

    These are the pilot's first two branches. Each test counts on each with its probability of
    lying there, and they are taken in order of local fdr while the mean of that is within alpha.
    """
    densities = 1 + prior.odds[hidden] * pilot.ratios(hidden)
    chances = pilot.shares[:2, None] * densities[:2] / (pilot.shares @ densities)
    branch, site = np.nonzero(densities[:2] > 1 / (0.5 + alpha))  # spares sorting the hopeless
    chance, local_fdr = chances[branch, site], 1 / densities[branch, site]
    order = np.argsort(local_fdr, stable=True)
    taken = order[(chance * (local_fdr - alpha))[order].cumsum() <= 0]
    return np.bincount(branch[taken], chance[taken], 2).astype(float)
