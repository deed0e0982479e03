"""What location and covariates say about a test: the prior of `mirror`'s working model."""

import copy
from collections.abc import Sequence

import numpy as np
from scipy import special

from simstudy.methods._mirror.neighbours import Neighbours, Singles
from simstudy.numerics.arrays import Bools, Floats

RAMPS = 14  # for each covariate
START = -3.0  # the log odds of a signal before any fit
NEIGHBOUR_START = -1.5  # the log odds under which a neighbour's evidence is weighed
LOG_ODDS_RANGE = (-15, 8)
NEWTON_STEPS = 2
PENALTY_STEP = 4  # the largest factor by which a refit changes a penalty

# For each kind of term: its first ridge penalty, the least, the most, and a factor on the
# estimate. Location has a large factor since each pair of neighbours enters the likelihood twice.
INTERCEPT = (0.05, 0.05, 0.05, 1)
LOCATION = (5, 1, 1000, 3)
COVARIATE = (0.25, 0.05, 100, 1)


class Prior:
    """Log odds of a signal that add a term for location and a broken line for each covariate.

    The location term weighs the logits of the neighbours' mean evidence at every scale, so no
    bandwidth is chosen, and the link sharpens the edges that the kernels blur. Each term has a
    ridge penalty estimated from the data, which removes it if it is useless.
    """

    def __init__(self, tested: Bools, covariates: Sequence[Floats], spatial: bool) -> None:
        count = int(tested.sum())
        self.neighbours = Neighbours(tested) if spatial else None
        scales = len(self.neighbours.bandwidths) if self.neighbours else 0
        self._location, self._covariates = slice(1, 1 + scales), slice(1 + scales, None)
        ones = np.ones((1 + scales, count), dtype=np.float32)
        self._design = np.concatenate([ones, *map(ramps, covariates)])
        kinds = np.array([INTERCEPT, LOCATION, *[COVARIATE] * len(covariates)])
        self._first, self._least, self._most, self._factors = kinds.T
        self._terms = np.repeat(range(len(kinds)), [1, scales, *[RAMPS] * len(covariates)])
        self._start()

    def unfitted(self) -> "Prior":
        """Return a new prior on the same side information."""
        other = copy.copy(self)
        other._design = self._design.copy()
        other._start()
        return other

    def _start(self) -> None:
        self._penalties = self._first
        self._coefficients = np.zeros(len(self._design))
        self.odds = self._odds(self._coefficients)

    def refit(self, ratios: Singles) -> None:
        """Climb the penalised likelihood, given each test's likelihood ratio for a signal."""
        if self.neighbours and self.neighbours.bandwidths.size:
            self._design[self._location] = self._local_evidence(self.neighbours, ratios)
        ridge = self._penalties[self._terms]

        def objective(coefficients: Floats) -> tuple[float, Singles]:
            odds = self._odds(coefficients)
            fit = np.log((1 + odds * ratios) / (1 + odds)).sum(dtype=float)
            return fit - ridge @ coefficients**2 / 2, odds

        best, self.odds = objective(self._coefficients)
        for _ in range(NEWTON_STEPS):
            # Posterior minus prior. Outer products of the scores stand in for the Hessian, which
            # need not be definite in a mixture.
            residuals = 1 / (1 + self.odds) - 1 / (1 + self.odds * ratios)
            scores = self._design * residuals
            covariance = np.linalg.inv(scores @ scores.T + np.diag(ridge))
            step = covariance @ (self._design @ residuals - ridge * self._coefficients)
            for length in 3.0 ** -np.arange(4):
                trial = self._coefficients + length * step
                value, odds = objective(trial)
                if value > best:
                    best, self.odds, self._coefficients = value, odds, trial
                    break
        self._update_penalties(1 - ridge * covariance.diagonal())

    def _odds(
        self, coefficients: Floats, rows: slice = slice(None), start: float = START
    ) -> Singles:
        log_odds = coefficients[rows].astype(np.float32) @ self._design[rows] + start
        return np.exp(np.clip(log_odds, *LOG_ODDS_RANGE))

    def _local_evidence(self, neighbours: Neighbours, ratios: Singles) -> Singles:
        # A neighbour's evidence leaves location out, or a site's own would return through it.
        odds = ratios * self._odds(self._coefficients, self._covariates, NEIGHBOUR_START)
        means = np.clip(neighbours.averages(odds / (1 + odds)), 1e-6, 1 - 1e-6)
        logits = np.log(means / (1 - means))
        logits -= logits.mean(axis=1, keepdims=True)
        return logits / (np.sqrt(np.mean(logits**2, axis=1, keepdims=True)) + 1e-4)

    def _update_penalties(self, freedom: Floats) -> None:
        """Take a step of MacKay's rule: a term's degrees of freedom over its squared length."""
        old = self._penalties
        used = np.bincount(self._terms, freedom, old.size)
        length = np.bincount(self._terms, self._coefficients**2, old.size)
        new = np.clip(
            self._factors * used / (length + 1e-12), old / PENALTY_STEP, old * PENALTY_STEP
        )
        self._penalties = np.clip(new, self._least, self._most)


def ramps(values: Floats) -> Singles:
    """Return centred rows that each rise from 0 to 1 over one stretch of a covariate.

    The stretches are equal on the scale of the normal scores of the ranks. Only the order of the
    values matters, and a handful of extreme values can have odds of their own.
    """
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    scores = special.ndtri((counts.cumsum() - counts / 2) / values.size)
    position = (scores / max(np.abs(scores).max(), 1) + 1) * RAMPS / 2
    rows = position.astype(np.float32)[which] - np.arange(RAMPS, dtype=np.float32)[:, None]
    np.clip(rows, 0, 1, out=rows)
    return rows - rows.mean(axis=1, keepdims=True)
