"""Two groups whose means differ on regions of a lattice: the settings of the NAPA paper."""

from math import sqrt
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge
from scipy import special

from simstudy.generators._contract import Data, Probability, lattice_coords, provides
from simstudy.generators._lattice import box, four_blocks
from simstudy.numerics.arrays import Floats
from simstudy.statistics._two_sample import Moments, compare

VARIANCES = (1.0, 4.0)
UNIT = 1 / sqrt(20)  # of `shift` and `baseline`
WIDEST_BASELINE = 2 * UNIT


@provides("p", "z", "aux", "se", "coords", "samples", "true_prior", "true_posterior")
def two_sample_lattice(
    rng: np.random.Generator,
    dimension: Literal[1, 2, 3] = 1,
    shift: float = 3.0,
    pi0: Probability | None = None,
    background: Probability = 0.05,
    baseline: float | None = None,
    n: Annotated[int, Ge(2)] = 100,
) -> Data:
    """Draw n subjects from N(θβ₁, 1) and n from N(θβ₂, 4) at every site, θ ~ Bernoulli(π).

    β₁ is `baseline` / √20, or else uniform on ±1/√5 at each site, and β₂ - β₁ is `shift` / √20.
    `pi0` replaces π on the regions. Means and variances are drawn from their exact laws, so no
    subject is simulated unless a method asks for the samples.
    """
    prior = region_rate(dimension, pi0, background)
    truth = rng.random(prior.shape) < prior
    uniform = rng.uniform(-WIDEST_BASELINE, WIDEST_BASELINE, prior.shape)
    beta = uniform if baseline is None else baseline * UNIT
    groups = [
        Moments(
            mean=truth * mean + sqrt(variance / n) * rng.standard_normal(prior.shape),
            variance=variance * rng.chisquare(n - 1, prior.shape) / n,
            size=n,
        )
        for mean, variance in zip((beta, beta + shift * UNIT), VARIANCES, strict=True)
    ]
    tests = compare(*groups)
    streams = rng.spawn(2)
    return {
        "truth": truth,
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "se": tests.se,
        "true_prior": prior,
        "true_posterior": lambda: _posterior(prior, tests.aux, shift, baseline, n),
        "coords": lambda: lattice_coords(prior.shape),
        "samples": lambda: tuple(map(_subjects, streams, groups, (n, n))),
    }


def region_rate(dimension: int, pi0: float | None, background: float) -> Floats:
    """Return π on a line of 5000 sites, a 100 x 50 plane or a 20 x 25 x 15 volume."""
    high, low, cube = (0.8, 0.6, 0.7) if pi0 is None else (pi0, pi0, pi0)
    if dimension == 1:
        return four_blocks(high, low, background)
    if dimension == 2:
        rate = np.full((100, 50), background, dtype=float)
        rate[box((20, 40), (10, 30))] = high
        rate[box((60, 80), (10, 30))] = low
        return rate
    rate = np.full((20, 25, 15), background, dtype=float)
    rate[box((5, 15), (5, 15), (1, 10))] = cube
    return rate


def _posterior(prior: Floats, aux: Floats, shift: float, baseline: float | None, n: int) -> Floats:
    """Return P(θ = 1 | aux), taking aux to be normal with variance 1 given the means."""
    first, second = (n / variance for variance in VARIANCES)
    slope = sqrt(first + second)
    centre = slope * (baseline or 0) * UNIT + second * shift * UNIT / slope
    if baseline is None:
        half = slope * WIDEST_BASELINE
        away = np.abs(aux - centre)
        signal = (special.ndtr(half - away) - special.ndtr(-half - away)) / (2 * half)
        signal *= sqrt(2 * np.pi)
    else:
        signal = np.exp(-((aux - centre) ** 2) / 2)
    signal, null = prior * signal, (1 - prior) * np.exp(-(aux**2) / 2)
    return np.divide(signal, signal + null, out=prior.copy(), where=signal + null > 0)


def _subjects(rng: np.random.Generator, group: Moments, n: int) -> Floats:
    """Draw a normal sample given its mean and variance, which are sufficient."""
    noise = rng.standard_normal((n, *group.mean.shape))
    noise -= noise.mean(axis=0)
    return group.mean + noise * np.sqrt(group.variance) / noise.std(axis=0)
