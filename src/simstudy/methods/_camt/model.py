"""CAMT's mixture: null with probability π, and otherwise of density (1 - k) p^-k."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from simstudy.methods._shared.spline_kernels import camt_pass, tiled
from simstudy.numerics.arrays import Floats
from simstudy.numerics.elementary import exp_in_place, sum_of_logs

SMALLEST_P = 1e-15
LARGEST_PREDICTOR = 709.7827  # beyond it exp overflows: a wall at which the search often ends
LEAST_NULL = 0.1
DIFFERENCE_STEP = 1e-6  # of R's nlm, relative to each coefficient


@dataclass(frozen=True)
class Likelihood:
    """The designs for logit π and logit k, one column a test, and -log p."""

    null_design: Floats
    effect_design: Floats
    surprise: Floats

    @classmethod
    def of(cls, p: Floats, null_design: Floats, effect_design: Floats) -> "Likelihood":
        """Keep the p-values away from 0 and 1."""
        return cls(null_design, effect_design, -np.log(np.clip(p, SMALLEST_P, 1 - SMALLEST_P)))

    def negative(self, coefficients: Floats) -> tuple[float, Callable[[], Floats]]:
        """Return minus the log-likelihood, and a function for its gradient."""
        value, gradient, _ = self._evaluate(coefficients, 0.0)
        return value, lambda: gradient

    def negative_as_in_r(self, coefficients: Floats) -> tuple[float, Callable[[], Floats]]:
        """Like `negative`, but the gradient is infinite where R's finite differences overflow."""
        steps = DIFFERENCE_STEP * np.maximum(np.abs(coefficients), 1)
        reach = self._largest_entry * steps.max()
        value, gradient, near_the_wall = self._evaluate(coefficients, reach)
        if near_the_wall:
            predictors = self._predictors(coefficients)
            designs = self.null_design, self.effect_design
            parts = np.split(steps, [len(self.null_design)])
            for values, design, step in zip(predictors, designs, parts, strict=True):
                highest = values.argmax()
                if values[highest] + (design[:, highest] * step).max() > LARGEST_PREDICTOR:
                    gradient = np.full(coefficients.size, np.inf)
        return value, lambda: gradient

    def parameters(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """Return π, raised to 0.1 and with an exact 1 replaced by 0.9999, and k."""
        odds = np.exp(self._predictors(coefficients))
        null, k = odds / (1 + odds)
        return np.where(null == 1, 0.9999, np.maximum(null, LEAST_NULL)), k

    def start(self, p: Floats) -> Floats:
        """Return the coefficients of a constant π and a constant k."""
        null = _bootstrap_null_share(p)
        coefficients = np.zeros(len(self.null_design) + len(self.effect_design))
        coefficients[[0, len(self.null_design)]] = special.logit([null, self._constant_k(null)])
        return coefficients

    @cached_property
    def _tiles(self) -> tuple[Floats, Floats]:
        return tiled(self.null_design), tiled(self.effect_design)

    @cached_property
    def _largest_entry(self) -> float:
        return max(self.null_design.max(), self.effect_design.max())

    def _evaluate(self, coefficients: Floats, reach: float) -> tuple[float, Floats, bool]:
        """Return minus the log-likelihood, its gradient, and if the wall is within `reach`."""
        limits = LARGEST_PREDICTOR - reach, LARGEST_PREDICTOR
        density, gradient, passed = camt_pass(*self._tiles, self.surprise, coefficients, limits)
        if passed == 2:
            return np.inf, np.full(coefficients.size, np.nan), False
        return -sum_of_logs(density), -gradient, passed == 1

    def _predictors(self, coefficients: Floats) -> Floats:
        predictors = np.empty((2, self.surprise.size))
        split = len(self.null_design)
        np.matmul(coefficients[:split], self.null_design, out=predictors[0])
        np.matmul(coefficients[split:], self.effect_design, out=predictors[1])
        return predictors

    def _constant_k(self, null: float) -> float:
        from scipy.optimize import brentq

        def score(k: float) -> float:
            signal = (1 - null) * exp_in_place(k * self.surprise)
            return np.sum(signal * ((1 - k) * self.surprise - 1) / (null + (1 - k) * signal))

        return brentq(score, 0.01, 0.99, xtol=1e-8) if score(0.01) * score(0.99) < 0 else 0.75


def _bootstrap_null_share(p: Floats) -> float:
    """Return Storey's estimate at the cut of least estimated squared error, within [0.01, 0.99]."""
    cuts = np.arange(1, 20) / 20
    above = np.array([np.count_nonzero(p >= cut) for cut in cuts])
    expected = p.size * (1 - cuts)
    shares = above / expected
    error = above * (1 - above / p.size) / expected**2 + (shares - np.quantile(shares, 0.1)) ** 2
    return float(np.clip(shares[error.argmin()], 0.01, 0.99))
