"""BFGS with the line search and stopping rules of R's ``nlm`` (Dennis and Schnabel, 1983).

CAMT's likelihood has no usable maximum, so its answer is wherever this search stops. Another
optimiser is another method.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats

MOST_ITERATIONS = 100
TOLERANCE = 1e-6
ARMIJO = 1e-4
LEAST_CURVATURE = 1.5e-8

# The value, which is infinite where invalid, and a function that gives the gradient there.
Objective = Callable[[Floats], tuple[float, Callable[[], Floats]]]


@dataclass(frozen=True)
class Iterate:
    """A place that the search has reached."""

    x: Floats
    value: float
    gradient: Floats


def minimise(objective: Objective, start: Floats) -> tuple[Iterate, int]:
    """Return where the search stops, and after how many iterations.

    Raises FloatingPointError if it would have to go on from an infinite gradient.
    """
    value, gradient = objective(start)
    here = Iterate(start, value, gradient())
    longest = 1000 * max(1.0, float(np.linalg.norm(start)))
    inverse = np.eye(start.size)
    scaled = False
    for iteration in range(MOST_ITERATIONS):
        if _is_stationary(here.x, here.value, here.gradient):
            return here, iteration
        direction = -(inverse @ here.gradient)
        direction *= longest / max(longest, math.sqrt(direction @ direction))
        there = _line_search(objective, here, direction)
        if there is None:
            return here, iteration + 1
        step, change = there.x - here.x, there.gradient - here.gradient
        here = there
        if _relative_size(step, here.x) <= TOLERANCE:
            return here, iteration + 1
        if not np.isfinite(here.gradient).all():
            raise FloatingPointError("the gradient is not finite")
        scaled |= _update_inverse(inverse, step, change, not scaled)
    return here, MOST_ITERATIONS


@njit(cache=True)
def _is_stationary(x: Floats, value: float, gradient: Floats) -> bool:
    steep = 0
    for j in range(x.size):
        steep += not abs(gradient[j]) * max(abs(x[j]), 1.0) <= TOLERANCE * max(abs(value), 1.0)
    return steep == 0


@njit(cache=True)
def _relative_size(step: Floats, x: Floats) -> float:
    largest = 0.0
    for j in range(x.size):
        largest = max(largest, abs(step[j]) / max(abs(x[j]), 1.0))
    return largest


@njit(cache=True, error_model="numpy")
def _update_inverse(inverse: Floats, step: Floats, change: Floats, rescale: bool) -> bool:
    """Make the BFGS update of the inverse Hessian, or return False if the curvature is too low."""
    curvature, length, turn = (step * change).sum(), (step**2).sum(), (change**2).sum()
    if not curvature > LEAST_CURVATURE * np.sqrt(length * turn):
        return False
    scale, pulled = length / curvature if rescale else 1.0, np.zeros(step.size)
    for i in range(step.size):
        for j in range(step.size):
            inverse[i, j] *= scale
            pulled[i] += inverse[i, j] * (change[j] / curvature)
    along = (1 + (pulled * change).sum()) / curvature
    for i in range(step.size):
        for j in range(step.size):
            inverse[i, j] += along * (step[i] * step[j]) - (
                step[i] * pulled[j] + pulled[i] * step[j]
            )
    return True


def _line_search(objective: Objective, here: Iterate, direction: Floats) -> Iterate | None:
    """Shorten the full step until it meets Armijo's rule, or give up."""
    slope = float(here.gradient @ direction)
    length = 1.0
    earlier: tuple[float, float] | None = None
    while slope < 0:
        x = here.x + length * direction
        value, gradient = objective(x)
        if value <= here.value + ARMIJO * slope * length:
            return Iterate(x, value, gradient())
        if length * _relative_size(direction, here.x) < TOLERANCE:
            break
        if not np.isfinite(value):
            length, earlier = 0.1 * length, None
            continue
        bend = (value - here.value - slope * length) / length**2
        if earlier is None:
            proposal = -slope / (2 * bend)
        else:
            proposal = _cubic_minimum(slope, (length, bend), earlier)
        earlier = length, bend
        length = min(max(proposal, 0.1 * length), 0.5 * length)
    return None


def _cubic_minimum(slope: float, last: tuple[float, float], earlier: tuple[float, float]) -> float:
    """Return the first turning point of slope t + b t² + a t³, given b + a t at two lengths."""
    a = (last[1] - earlier[1]) / (last[0] - earlier[0])
    b = last[1] - a * last[0]
    denominator = b + max(b * b - 3 * a * slope, 0.0) ** 0.5
    return -slope / denominator if denominator > 0 else np.inf
