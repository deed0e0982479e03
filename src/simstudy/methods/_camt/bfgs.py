"""BFGS with the line search and stopping rules of R's ``nlm`` (Dennis and Schnabel, 1983).

CAMT's likelihood has no usable maximum, so its answer is wherever this search stops. Another
optimiser is another method.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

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
        relative_gradient = np.abs(here.gradient) * np.maximum(np.abs(here.x), 1)
        if relative_gradient.max() <= TOLERANCE * max(abs(here.value), 1):
            return here, iteration
        direction = -inverse @ here.gradient
        direction *= longest / max(longest, float(np.linalg.norm(direction)))
        there = _line_search(objective, here, direction)
        if there is None:
            return here, iteration + 1
        step, change = there.x - here.x, there.gradient - here.gradient
        here = there
        if _relative_size(step, here.x) <= TOLERANCE:
            return here, iteration + 1
        if not np.isfinite(here.gradient).all():
            raise FloatingPointError("the gradient is not finite")

        curvature = step @ change
        if curvature > LEAST_CURVATURE * np.sqrt((step @ step) * (change @ change)):
            if not scaled:
                inverse *= (step @ step) / curvature
                scaled = True
            projection = np.eye(start.size) - np.outer(step, change / curvature)
            inverse = projection @ inverse @ projection.T + np.outer(step, step / curvature)
    return here, MOST_ITERATIONS


def _relative_size(step: Floats, x: Floats) -> float:
    return float((np.abs(step) / np.maximum(np.abs(x), 1)).max())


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
