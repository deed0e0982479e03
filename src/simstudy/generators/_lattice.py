"""Normal signals that cluster on a lattice: the settings of the LAWS paper."""

from typing import Literal

import numpy as np

from simstudy.generators._contract import Data, Probability, lattice_coords, provides
from simstudy.numerics.arrays import Floats
from simstudy.statistics._tails import two_sided_p

Shape = Literal["blocks", "triangles", "double_triangle", "rectangle", "cube", "donut_square"]


@provides("p", "z", "coords", "true_prior")
def lattice_signals(
    rng: np.random.Generator,
    shape: Shape = "blocks",
    mu: float = 2.5,
    pi0: Probability | None = None,
    background: Probability | None = None,
) -> Data:
    """Draw z ~ N(mu θ, 1) at every site, with θ ~ Bernoulli(π) and π high on a shape.

    `pi0` replaces π on the shape (its peak, for triangles) and `background` replaces π off it.
    """
    prior = signal_rate(shape, pi0, background)
    truth = rng.random(prior.shape) < prior
    z = rng.standard_normal(prior.shape) + mu * truth
    return {
        "truth": truth,
        "z": z,
        "p": two_sided_p(z),
        "true_prior": prior,
        "coords": lambda: lattice_coords(prior.shape),
    }


def signal_rate(shape: Shape, pi0: float | None = None, background: float | None = None) -> Floats:
    """Return π. Coordinates start at 1 and ranges include both ends."""
    high, low = (0.9, 0.6) if pi0 is None else (pi0, pi0)
    if background is None:
        background = 0.0 if shape == "donut_square" else 0.01
    s1, s2 = np.ogrid[1:201, 1:201]

    if shape == "blocks":
        return four_blocks(high, low, background)
    if shape == "triangles":
        s = np.arange(1, 5001)
        peaks = {1100: high, 2100: high, 3100: low, 4100: low}
        tents = [peak * (1 - np.abs(s - centre) / 100) for centre, peak in peaks.items()]
        return np.maximum(background, np.max(tents, axis=0))
    if shape == "double_triangle":
        left, right = ((s2 >= 100) & (s2 <= 150 - 1.25 * np.abs(s1 - c)) for c in (60, 140))
        return np.select([left, right], [high, low], background)
    if shape == "rectangle":
        rate = np.full((200, 200), background, dtype=float)
        rate[box((20, 60), (40, 90))] = high
        rate[box((61, 100), (40, 90))] = low
        return rate
    if shape == "cube":
        rate = np.full((20, 25, 30), background, dtype=float)
        rate[box((6, 15), (8, 17), (8, 22))] = 0.8 if pi0 is None else pi0
        return rate
    if shape == "donut_square":
        squared_radius = (s1 - 60) ** 2 + (s2 - 140) ** 2
        inside = (squared_radius >= 20**2) & (squared_radius <= 40**2)
        inside[box((124, 180), (20, 76))] = True
        return np.where(inside, 1.0 if pi0 is None else pi0, background).astype(float)
    raise ValueError(f"unknown shape {shape!r}")


def four_blocks(high: float, low: float, background: float) -> Floats:
    """Return π on a line of 5000 sites, with two blocks of 200 at each of two heights."""
    rate = np.full(5000, background, dtype=float)
    for first, height in ((1001, high), (2001, high), (3001, low), (4001, low)):
        rate[box((first, first + 199))] = height
    return rate


def box(*ranges: tuple[int, int]) -> tuple[slice, ...]:
    """Return the index of a box given by 1-based ranges that include both ends."""
    return tuple(slice(first - 1, last) for first, last in ranges)
