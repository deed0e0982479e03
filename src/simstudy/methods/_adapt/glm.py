"""Regressions with a canonical link, made to be refitted as their response changes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats
from simstudy.numerics.elementary import exp_in_place, sum_of_logs

MOST_STEPS = 50
MOST_HALVINGS = 40
ROUNDING = 1e-12  # in one observation's log-likelihood
# Newton's decrement is the squared length of a step in standard errors.
CONVERGED = 1e-8
SAME_CURVATURE = 0.1
FAST = 1e-3
BLOCK = 512  # columns that stay in the cache together


@dataclass(frozen=True)
class Family:
    """An exponential family, as functions of the linear predictor and of the mean."""

    mean_and_cumulant: Callable[[Floats], tuple[Floats, float]]
    link: Callable[[float], float]
    variance: Callable[[Floats], Floats]


def _logistic(predictor: Floats) -> tuple[Floats, float]:
    if predictor.max() > 700:
        return predictor, np.inf
    odds = exp_in_place(np.maximum(predictor, -700, out=predictor))
    total = 1 + odds
    return np.divide(odds, total, out=odds), sum_of_logs(total)


def _gamma(predictor: Floats) -> tuple[Floats, float]:
    if predictor.max() >= 0:
        return predictor, np.inf
    mean = np.divide(-1, predictor, out=predictor)
    return mean, sum_of_logs(mean)


LOGISTIC = Family(_logistic, lambda mean: np.log(mean / (1 - mean)), lambda mean: mean * (1 - mean))
GAMMA = Family(_gamma, lambda mean: -1 / mean, np.square)


@dataclass(frozen=True)
class RegressionFit:
    """Coefficients, with all that a refit can reuse because no response enters it."""

    coefficients: Floats
    mean: Floats
    cumulant: float
    moments: Floats
    inverse_information: Floats


class Regression:
    """A family and a design, whose rows are the columns of the model and span the constant."""

    def __init__(self, family: Family, design: Floats) -> None:
        self.family = family
        self.design = orthonormal_rows(design)

    def fit(self, response: Floats, start: RegressionFit | None = None) -> RegressionFit:
        """Maximise the likelihood by Newton's method, halving any step that would lower it."""
        target = self.design @ response
        fit = start or self._constant(response.mean())
        decrement = np.inf
        for _ in range(MOST_STEPS):
            score = target - fit.moments
            step = fit.inverse_information @ score
            previous, decrement = decrement, step @ score  # type: ignore[assignment]
            if decrement < CONVERGED:
                break
            for _ in range(MOST_HALVINGS):
                coefficients = fit.coefficients + step
                mean, cumulant = self.family.mean_and_cumulant(coefficients @ self.design)
                if step @ target - (cumulant - fit.cumulant) > -ROUNDING * response.size:
                    break
                step = step / 2
            else:
                break
            # The information is costly, and is kept while steps are short and shrink fast.
            stale = decrement > min(SAME_CURVATURE, FAST * previous)
            inverse = self._inverse_information(mean) if stale else fit.inverse_information
            fit = RegressionFit(coefficients, mean, cumulant, self.design @ mean, inverse)
        return fit

    def _constant(self, level: float) -> RegressionFit:
        coefficients = self.family.link(level) * self.design.sum(axis=1)
        mean, cumulant = self.family.mean_and_cumulant(coefficients @ self.design)
        return RegressionFit(
            coefficients, mean, cumulant, self.design @ mean, self._inverse_information(mean)
        )

    def _inverse_information(self, mean: Floats) -> Floats:
        information = _weighted_gram(self.design, self.family.variance(mean))
        ridge = 1e-13 * information.trace() + 1e-100  # means at 0 or 1 carry no information
        return np.linalg.inv(information + ridge * np.eye(len(information)))


def orthonormal_rows(design: Floats) -> Floats:
    """Return orthonormal rows with the span of these, which may be linearly dependent."""
    squares, directions = np.linalg.eigh(design @ design.T)
    kept = squares > 1e-11 * squares[-1]
    return (directions[:, kept] / np.sqrt(squares[kept])).T @ design


@njit(cache=True, fastmath=True)
def _weighted_gram(rows: Floats, weights: Floats) -> Floats:
    """Return rows * weights @ rows.T, four entries at a time. BLAS is slow for so few rows."""
    count, size = rows.shape
    gram = np.zeros((count + 3, count))
    for start in range(0, size, BLOCK):
        for j in range(0, count, 4):
            j1, j2, j3 = min(j + 1, count - 1), min(j + 2, count - 1), min(j + 3, count - 1)
            for i in range(j, count):
                a = b = c = d = 0.0
                for m in range(np.uint64(start), np.uint64(min(start + BLOCK, size))):
                    weighted = weights[m] * rows[i, m]
                    a += weighted * rows[j, m]
                    b += weighted * rows[j1, m]
                    c += weighted * rows[j2, m]
                    d += weighted * rows[j3, m]
                gram[j, i] += a
                gram[j + 1, i] += b
                gram[j + 2, i] += c
                gram[j + 3, i] += d
    for i in range(count):
        for j in range(i):
            gram[i, j] = gram[j, i]
    return gram[:count]
