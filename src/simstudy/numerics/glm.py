"""Regressions with a canonical link, made to be refitted as their response changes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simstudy.numerics.arrays import Floats

MOST_STEPS = 50
MOST_HALVINGS = 40
# Newton's decrement is the squared length of a step in standard errors.
CONVERGED = 1e-4
SAME_CURVATURE = 1.0


@dataclass(frozen=True)
class Family:
    """An exponential family, as functions of the linear predictor and of the mean."""

    mean_and_cumulant: Callable[[Floats], tuple[Floats, float]]
    link: Callable[[float], float]
    variance: Callable[[Floats], Floats]


def _logistic(predictor: Floats) -> tuple[Floats, float]:
    if predictor.max() > 700:
        return predictor, np.inf
    odds = np.exp(np.maximum(predictor, -700, out=predictor), out=predictor)
    total = 1 + odds
    return np.divide(odds, total, out=odds), np.log(total, out=total).sum()


def _gamma(predictor: Floats) -> tuple[Floats, float]:
    if predictor.max() >= 0:
        return predictor, np.inf
    mean = np.divide(-1, predictor, out=predictor)
    return mean, np.log(mean).sum()


LOGISTIC = Family(_logistic, lambda mean: np.log(mean / (1 - mean)), lambda mean: mean * (1 - mean))
GAMMA = Family(_gamma, lambda mean: -1 / mean, np.square)


@dataclass(frozen=True)
class Fit:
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
        self._single = self.design.astype(np.float32)

    def fit(self, response: Floats, start: Fit | None = None) -> Fit:
        """Maximise the likelihood by Newton's method, halving any step that would lower it."""
        target = self.design @ response
        fit = start or self._constant(response.mean())
        for _ in range(MOST_STEPS):
            score = target - fit.moments
            step = fit.inverse_information @ score
            decrement = step @ score
            for _ in range(MOST_HALVINGS):
                coefficients = fit.coefficients + step
                mean, cumulant = self.family.mean_and_cumulant(coefficients @ self.design)
                if step @ target - (cumulant - fit.cumulant) > -CONVERGED / 100:
                    break
                step = step / 2
            else:
                break
            moved = decrement > SAME_CURVATURE
            inverse = self._inverse_information(mean) if moved else fit.inverse_information
            fit = Fit(coefficients, mean, cumulant, self.design @ mean, inverse)
            if decrement < CONVERGED:
                break
        return fit

    def _constant(self, level: float) -> Fit:
        coefficients = self.family.link(level) * self.design.sum(axis=1)
        mean, cumulant = self.family.mean_and_cumulant(coefficients @ self.design)
        return Fit(
            coefficients, mean, cumulant, self.design @ mean, self._inverse_information(mean)
        )

    def _inverse_information(self, mean: Floats) -> Floats:
        # Single precision is enough for the direction; the score decides where the steps end.
        deviation = np.sqrt(np.maximum(self.family.variance(mean), 1e-20).astype(np.float32))
        weighted = self._single * deviation
        information = (weighted @ weighted.T).astype(float)
        ridge = 1e-7 * information.trace()
        return np.linalg.inv(information + ridge * np.eye(len(information)))


def orthonormal_rows(design: Floats) -> Floats:
    """Return orthonormal rows with the span of these, which may be linearly dependent."""
    squares, directions = np.linalg.eigh(design @ design.T)
    kept = squares > 1e-11 * squares[-1]
    return (directions[:, kept] / np.sqrt(squares[kept])).T @ design
