"""AdaPT's working model, fitted by EM to p-values of which some are known only up to 1 - p."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from simstudy.methods._adapt.glm import (
    GAMMA,
    LOGISTIC,
    Regression,
    RegressionFit,
    orthonormal_tiles,
)
from simstudy.methods._shared.spline_kernels import adapt_expectations, moments_of
from simstudy.methods._shared.spline_model import SplineModel
from simstudy.numerics.arrays import Bools, Floats, Ints

SMALLEST_P = 1e-15
MASKED_BELOW = 0.45
MOST_ROUNDS = 10
SETTLED = 1e-4
FLOOR = 1e-5


@dataclass(frozen=True)
class ModelEstimate:
    """The probability of a signal, the mean μ of its -log p, and the regressions behind them."""

    prior: Floats
    mu: Floats
    prior_fit: RegressionFit | None = None
    effect_fit: RegressionFit | None = None


class WorkingModel:
    """A signal's p-value has density p^(1/μ - 1) / μ; logit(prior) and 1 / μ are splines."""

    def __init__(self, p: Floats, splines: SplineModel) -> None:
        clipped = np.clip(p, SMALLEST_P, 1 - SMALLEST_P)
        self.splines = splines
        self.surprise = -np.log(clipped)
        self.near = -np.log(np.minimum(clipped, 1 - clipped))
        self.far = -np.log(np.maximum(clipped, 1 - clipped))
        # adaptMT lists every test twice in its M step, which moves the knots a little.
        self.prior_model = Regression(LOGISTIC, splines.prior.design(splines.columns, copies=2))
        self.effect_model = Regression(GAMMA, splines.effect.design(splines.columns, copies=2))

    def start(self, masked: Bools) -> ModelEstimate:
        """Guess from which tests are masked: one null in ten is not."""
        columns = self.splines.columns
        basis = orthonormal_tiles(self.splines.prior.design(columns))
        evidence = np.where(masked, 1, 1 - 1 / (1 - 2 * MASKED_BELOW))
        effect = Regression(GAMMA, self.splines.effect.design(columns))
        mu = effect.fit(np.where(masked, self.near, self.surprise)).mean
        fitted = (moments_of(basis, evidence) @ basis).ravel()[: masked.size]
        return ModelEstimate(np.clip(fitted, 0, 1), np.maximum(mu, 1))

    def improve(self, estimate: ModelEstimate, masked: Bools) -> ModelEstimate:
        """Run up to ten rounds of EM."""
        near, far = np.where(masked, [self.near, self.far], self.surprise)
        for _ in range(MOST_ROUNDS):
            signal, surprise = adapt_expectations(estimate.prior, estimate.mu, near, far, FLOOR)
            prior_fit = self.prior_model.fit(signal, estimate.prior_fit)
            effect_fit = self.effect_model.fit(surprise, estimate.effect_fit)
            last = estimate
            estimate = ModelEstimate(
                prior_fit.mean, np.maximum(effect_fit.mean, 1), prior_fit, effect_fit
            )
            if _settled(estimate.prior, last.prior) and _settled(estimate.mu, last.mu):
                break
        return estimate

    def local_fdr(self, estimate: ModelEstimate, tests: Ints) -> Floats:
        """Return the local FDR that these tests have if the smaller of p and 1 - p is theirs."""
        prior = np.maximum(estimate.prior[tests], FLOOR)
        rate = 1 / np.maximum(estimate.mu[tests], 1 + FLOOR)
        density = rate * np.exp((1 - rate) * self.near[tests])
        return (prior * rate + 1 - prior) / (prior * density + 1 - prior)


@njit(cache=True)
def _settled(new: Floats, old: Floats) -> bool:
    for m in range(new.size):  # noqa: SIM110, as numba compiles no generator
        if not abs(new[m] - old[m]) < SETTLED:
            return False
    return True
