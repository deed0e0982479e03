"""Monotone minimum weights: the test sizes that maximise power at a given marginal FDR."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numba import njit
from scipy import special

from simstudy.methods._wabh.brent import brent_minimum
from simstudy.methods._wabh.normal_tail import upper_tail
from simstudy.numerics.arrays import Floats

LEAST_LOG_RATIO = 1e-5  # keeps the effect size positive
LEAST_PRIOR = 1e-100
WIDEST_SE_RATIO = 1e100
FAR_FROM_UNDERFLOW = 1e-100
NEGLIGIBLE = 750.0  # a ratio of exp(-750) is 0 in double precision


@dataclass(frozen=True)
class Weights:
    """Weights with mean 1, the η and u behind them, and log(implied FDR / alpha)."""

    values: Floats
    eta: float
    u: float
    residual: float


class SizeProblem:
    """Equations (3) and (6) of the paper, as functions of u = λ (1 - α) / (1 + λ α).

    A test rejects where z exceeds y = g / 2 + log(u (1 - prior) / prior) / g, and g = η / se is
    the mean of z under the alternative. Unless `eta` is given, it is the largest for which
    weights fall with se at a prior of `tau`.
    """

    def __init__(
        self, se: Floats, prior: Floats, alpha: float, tau: float, eta: float | None = None
    ) -> None:
        self.alpha, self.eta = alpha, eta
        self.least_se = float(se.min())
        self.log_tau_odds = math.log(tau / (1 - tau))
        self.prior = np.clip(prior, LEAST_PRIOR, 1 - 1e-16)
        self.null = 1 - self.prior
        self.log_null_odds = np.log(self.null / self.prior)
        self.relative_power = np.maximum(self.least_se / se, 1 / WIDEST_SE_RATIO)
        self.relative_se = 1 / self.relative_power

    def robust_root(self) -> Weights:
        """Solve for u by bracketing, in logarithms where the tails would underflow."""
        from scipy.optimize import brentq

        @cache
        def residual(log_u: float) -> float:
            sizes, miss = self._plainly(log_u)  # far faster, and as exact unless all is tiny
            return miss if sizes.max() > FAR_FROM_UNDERFLOW else self._residual_in_logs(log_u)

        log_u = highest = math.log((1 - self.alpha) / self.alpha)
        lowest = self.log_tau_odds + LEAST_LOG_RATIO if self.eta is None else math.log(LEAST_PRIOR)
        if lowest < highest and residual(lowest) <= 0:
            log_u = lowest
        elif lowest < highest and residual(highest) < 0:
            log_u = brentq(residual, lowest, highest, xtol=1e-10)
        return self._weights(_relative_tails(self._cuts(log_u)[0]), log_u, residual(log_u))

    def published_search(self) -> Weights | None:
        """Minimise the squared residual over λ, as the authors' code does, root or not."""

        def log_u(multiplier: float) -> float:
            return math.log(multiplier * (1 - self.alpha) / (1 + multiplier * self.alpha))

        for power in range(1, 100):
            limit = 10.0**power
            best = brent_minimum(lambda x: self._plainly(log_u(x))[1] ** 2, 1e-5, limit)
            if best <= 0.95 * limit:
                sizes, miss = self._plainly(log_u(best))
                return (
                    self._weights(sizes / sizes.max(), log_u(best), miss) if sizes.any() else None
                )
        return None

    def _largest_g(self, log_u: float) -> float:
        if self.eta is not None:
            return self.eta / self.least_se
        return math.sqrt(2 * max(log_u - self.log_tau_odds, LEAST_LOG_RATIO))

    def _cuts(self, log_u: float) -> Floats:
        """Return y and y - g, whose upper tails are each test's size and power."""
        largest = self._largest_g(log_u)
        return _cuts(self.log_null_odds, self.relative_se, self.relative_power, log_u, largest)

    def _plainly(self, log_u: float) -> tuple[Floats, float]:
        sizes, powers = map(upper_tail, self._cuts(log_u))
        false, true = float(self.null @ sizes), float(self.prior @ powers)
        return sizes, math.log(false / (false + true) / self.alpha) if false else math.inf

    def _residual_in_logs(self, log_u: float) -> float:
        for_size, for_power = self._cuts(log_u)
        true_to_false = _log_tail_sum(self.prior, for_power) - _log_tail_sum(self.null, for_size)
        return float(-np.logaddexp(0, true_to_false)) - math.log(self.alpha)

    def _weights(self, sizes: Floats, log_u: float, residual: float) -> Weights:
        eta = self._largest_g(log_u) * self.least_se
        return Weights(sizes / sizes.mean(), eta, math.exp(log_u), residual)


@njit(cache=True, error_model="numpy")
def _cuts(
    log_null_odds: Floats, relative_se: Floats, relative_power: Floats, log_u: float, largest: float
) -> Floats:
    cuts = np.empty((2, relative_se.size))
    for m in range(relative_se.size):
        half_g = largest / 2 * relative_power[m]
        centre = (log_null_odds[m] + log_u) * relative_se[m] * (1 / largest)
        cuts[0, m], cuts[1, m] = centre + half_g, centre - half_g
    return cuts


def _relative_tails(cuts: Floats) -> Floats:
    """Return the upper tails over the largest, using logarithms only for those that underflow."""
    tails, least = upper_tail(cuts), float(cuts.min())
    faint = np.flatnonzero((tails == 0) & (cuts <= _last_to_count(least)))
    tails /= tails.max() or 1.0
    tails[faint] = np.exp(special.log_ndtr(-cuts[faint]) - special.log_ndtr(-least))
    return tails


def _log_tail_sum(factors: Floats, cuts: Floats) -> float:
    """Return log Σ factor * upper tail."""
    counted = cuts <= _last_to_count(float(cuts.min()))
    logs = special.log_ndtr(-cuts[counted])
    largest = logs.max()
    return largest + math.log(factors[counted] @ np.exp(logs - largest))


def _last_to_count(least: float) -> float:
    """Return a cut beyond which a tail is negligible beside that of the `least` cut."""
    return math.hypot(max(least, 0.0), math.sqrt(2 * NEGLIGIBLE))
