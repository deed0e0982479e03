"""Regressions with a canonical link, made to be refitted as their response changes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simstudy.methods._shared.spline_kernels import (
    empty_tiles,
    gamma_pass,
    logistic_pass,
    moments_of,
    tiled,
    weighted_gram,
)
from simstudy.numerics.arrays import Floats
from simstudy.numerics.elementary import sum_of_logs

MOST_STEPS = 50
MOST_HALVINGS = 40
ROUNDING = 1e-12  # in one observation's log-likelihood
# Newton's decrement is the squared length of a step in standard errors.
CONVERGED = 1e-8
SAME_CURVATURE = 0.1
FAST = 1e-3


@dataclass(frozen=True)
class Family:
    """An exponential family.

    `evaluate` takes a tiled design, its number of columns and coefficients. It returns the means,
    the sum of the cumulants, which is infinite where invalid, and design @ means.
    """

    evaluate: Callable[[Floats, int, Floats], tuple[Floats, float, Floats]]
    link: Callable[[float], float]
    variance: Callable[[Floats], Floats]


def _logistic(tiles: Floats, size: int, coefficients: Floats) -> tuple[Floats, float, Floats]:
    mean, totals, moments, valid = logistic_pass(tiles, coefficients)
    return mean[:size], sum_of_logs(totals[:size]) if valid else np.inf, moments


def _gamma(tiles: Floats, size: int, coefficients: Floats) -> tuple[Floats, float, Floats]:
    mean, moments, valid = gamma_pass(tiles, coefficients, size)
    return mean[:size], sum_of_logs(mean[:size]) if valid else np.inf, moments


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
        self.size = design.shape[1]
        self.tiles = orthonormal_tiles(design)

    def fit(self, response: Floats, start: RegressionFit | None = None) -> RegressionFit:
        """Maximise the likelihood by Newton's method, halving any step that would lower it."""
        target = moments_of(self.tiles, response)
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
                mean, cumulant, moments = self.family.evaluate(self.tiles, self.size, coefficients)
                if step @ target - (cumulant - fit.cumulant) > -ROUNDING * response.size:
                    break
                step = step / 2
            else:
                break
            # The information is costly, and is kept while steps are short and shrink fast.
            stale = decrement > min(SAME_CURVATURE, FAST * previous)
            inverse = self._inverse_information(mean) if stale else fit.inverse_information
            fit = RegressionFit(coefficients, mean, cumulant, moments, inverse)
        return fit

    def _constant(self, level: float) -> RegressionFit:
        coefficients = self.family.link(level) * moments_of(self.tiles, np.ones(self.size))
        mean, cumulant, moments = self.family.evaluate(self.tiles, self.size, coefficients)
        return RegressionFit(coefficients, mean, cumulant, moments, self._inverse_information(mean))

    def _inverse_information(self, mean: Floats) -> Floats:
        information = weighted_gram(self.tiles, self.family.variance(mean))
        ridge = 1e-13 * information.trace() + 1e-100  # means at 0 or 1 carry no information
        information.flat[:: len(information) + 1] += ridge
        return np.asarray(np.linalg.inv(information), dtype=float)


def orthonormal_tiles(design: Floats) -> Floats:
    """Return, tiled, orthonormal rows with the span of these, which may be linearly dependent."""
    tiles = tiled(design)
    squares, directions = np.linalg.eigh(weighted_gram(tiles, np.ones(design.shape[1])))
    kept = squares > 1e-11 * squares[-1]
    turn = (directions[:, kept] / np.sqrt(squares[kept])).T
    return np.matmul(turn, tiles, out=empty_tiles(len(tiles), len(turn)))
