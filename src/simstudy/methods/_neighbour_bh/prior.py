"""The probabilities of a positive and of a negative effect, fitted on the other tests.

The log odds of the two, against no effect, are ``even + odd`` and ``even - odd``. Each part is
linear in its terms: covariates are even, and neighbour scores odd.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simstudy.numerics.arrays import Floats, Ints, Singles

SIGNAL_MEANS = (2.0, 3.0, 4.5)  # a signal's |z| is an equal mixture of normals about these
LARGEST_Z = 8.0
LARGEST_LOG_ODDS = 30.0
INTERCEPT, INTERCEPT_SD = -3.5, 2.0
MOST_STEPS = 30
MOST_HALVINGS = 6
LAST_STEP = 0.25  # the squared length, in standard errors, of a step that ends the climb


class PriorTerm(NamedTuple):
    """One value a test, with a normal prior for its coefficient, cut off at `lowest`."""

    values: np.ndarray
    odd: bool
    centre: float = 0.0
    sd: float = 0.5
    lowest: float = -np.inf


def cross_fitted_prior(z: Floats, terms: Sequence[PriorTerm], folds: Ints) -> Floats:
    """Return 2 by tests: the probability of a positive effect, and that of a negative one.

    A test's slopes are fitted on the other folds. All folds share one intercept, or the fold that
    holds the signals would be given the lowest.
    """
    model = _SignalModel(z, [PriorTerm(np.ones(z.size), False, INTERCEPT, INTERCEPT_SD), *terms])
    overall = model.fit(model.centre, np.ones(z.size, dtype=np.float32), intercept=True)
    odds = np.empty((2, z.size))
    for fold in np.unique(folds):
        held_out = folds == fold
        coefficients = model.fit(overall, (~held_out).astype(np.float32), intercept=False)
        np.copyto(odds, model.odds(coefficients), where=held_out)
    return odds / (1 + odds.sum(axis=0))


class _SignalModel:
    """The penalised likelihood of the z-values, as if they were independent."""

    def __init__(self, z: Floats, terms: Sequence[PriorTerm]) -> None:
        terms = sorted(terms, key=lambda term: term.odd)
        self.evens = sum(not term.odd for term in terms)
        self.values = np.array([term.values for term in terms], dtype=np.float32)
        self.centre = np.array([term.centre for term in terms])
        self.precision = np.array([term.sd**-2 for term in terms])
        self.lowest = np.array([term.lowest for term in terms])
        both = np.clip([z, -z], -LARGEST_Z, LARGEST_Z).astype(np.float32)
        self.ratios = np.mean([np.exp(mu * both - mu**2 / 2) for mu in SIGNAL_MEANS], axis=0)

    def odds(self, coefficients: Floats) -> Singles:
        """Return the odds of either direction."""
        signed = np.array([coefficients, coefficients], dtype=np.float32)
        signed[1, self.evens :] *= -1
        return np.exp(np.clip(signed @ self.values, -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS))

    def fit(self, start: Floats, used: Singles, intercept: bool) -> Floats:
        """Climb from `start` by scoring steps, on the tests where `used` is 1."""
        coefficients = start
        height, surprise = self._evaluate(coefficients, used)
        for _ in range(MOST_STEPS):
            step, length = self._step(coefficients, surprise * used, intercept)
            if length < LAST_STEP:
                return np.maximum(coefficients + step, self.lowest)
            for halvings in range(MOST_HALVINGS):
                trial = np.maximum(coefficients + step / 2**halvings, self.lowest)
                trial_height, trial_surprise = self._evaluate(trial, used)
                if trial_height > height:
                    break
            else:
                break
            coefficients, height, surprise = trial, trial_height, trial_surprise
        return coefficients

    def _evaluate(self, coefficients: Floats, used: Singles) -> tuple[float, Singles]:
        """Return the objective, and each direction's posterior less its prior probability."""
        prior = self.odds(coefficients)
        posterior = prior * self.ratios
        before, after = 1 + prior[0] + prior[1], 1 + posterior[0] + posterior[1]
        likelihood = (used * np.log(after / before)).sum(dtype=float)
        penalty = self.precision @ (coefficients - self.centre) ** 2 / 2
        return likelihood - penalty, posterior / after - prior / before

    def _step(self, at: Floats, surprise: Singles, intercept: bool) -> tuple[Floats, float]:
        """Return a step, by the outer product of the tests' gradients, and its squared length."""
        gradients = np.empty_like(self.values)
        np.multiply(self.values[: self.evens], surprise[0] + surprise[1], gradients[: self.evens])
        np.multiply(self.values[self.evens :], surprise[0] - surprise[1], gradients[self.evens :])
        gradient = gradients.sum(axis=1) - self.precision * (at - self.centre)
        information = gradients @ gradients.T + np.diag(self.precision)
        free = (at > self.lowest) | (gradient > 0)
        free[0] = intercept
        step = np.zeros_like(at)
        step[free] = np.linalg.solve(information[free][:, free], gradient[free])
        return step / max(1.0, np.abs(step).max()), float(gradient @ step)
