"""One group of subjects, drawn in no more detail than the methods ask for."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from simstudy.numerics.arrays import Floats
from simstudy.statistics._two_sample import Moments

LAG_CORRELATIONS = (1.0, 0.5, 0.4)


class Group(NamedTuple):
    """Three views of the same subjects: all, the first n // 2 and the rest, and each one."""

    moments: Moments
    halves: Callable[[], tuple[Moments, Moments]]
    samples: Callable[[], Floats]


def observed_group(values: Floats) -> Group:
    """Return the views of subjects that are already drawn, along the first axis."""

    def summarise(part: Floats) -> Moments:
        return Moments(part.mean(axis=0), part.var(axis=0, ddof=1), len(part))

    half = len(values) // 2
    return Group(
        summarise(values),
        lambda: (summarise(values[:half]), summarise(values[half:])),
        lambda: values,
    )


def normal_group(rng: np.random.Generator, mean: Floats, sd: float, n: int) -> Group:
    """Draw the moments of n normal subjects, and each finer view on demand given the coarser."""
    whole = Moments(
        mean + sd / np.sqrt(n) * rng.standard_normal(mean.size),
        sd**2 / (n - 1) * rng.chisquare(n - 1, mean.size),
        n,
    )
    for_halves, for_samples = rng.spawn(2)

    @cache
    def halves() -> tuple[Moments, Moments]:
        return _split(for_halves, whole)

    @cache
    def samples() -> Floats:
        return np.concatenate([_subjects(for_samples, half) for half in halves()])

    return Group(whole, halves, samples)


def _split(rng: np.random.Generator, whole: Moments) -> tuple[Moments, Moments]:
    """Draw the moments of the two halves, given those of the whole.

    The sum of squares is that within each half plus that between them. For normal data the shares
    of the three do not depend on their total (Cochran), so a fresh draw can be rescaled to it.
    """
    n, m = int(whole.size), whole.mean.size
    n1, n2 = n // 2, n - n // 2
    within1, within2 = rng.chisquare(n1 - 1, m), rng.chisquare(n2 - 1, m)
    between = rng.standard_normal(m)
    scale = (n - 1) * whole.variance / (within1 + within2 + between**2)
    gap = between * np.sqrt(scale * n / (n1 * n2))
    return (
        Moments(whole.mean + gap * n2 / n, scale * within1 / (n1 - 1), n1),
        Moments(whole.mean - gap * n1 / n, scale * within2 / (n2 - 1), n2),
    )


def _subjects(rng: np.random.Generator, given: Moments) -> Floats:
    """Draw normal subjects that have exactly these moments."""
    residuals = rng.standard_normal((int(given.size), given.mean.size))
    residuals -= residuals.mean(axis=0)
    return given.mean + residuals * np.sqrt(given.variance / residuals.var(axis=0, ddof=1))


def t_noise(rng: np.random.Generator, df: float, shape: tuple[int, int]) -> Floats:
    """Draw from Student's t by Bailey's polar formula, which vectorises where numpy's does not."""
    radius = np.sqrt(df * np.expm1(2 / df * rng.standard_exponential(shape)))
    return radius * np.cos(np.float32(2 * np.pi) * rng.random(shape, dtype=np.float32))


def dependent_noise(rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
    """Draw independent N(0, 1) rows whose entries are correlated with their near neighbours."""
    from scipy.linalg import cholesky_banded

    m = shape[1]
    bands = cholesky_banded(np.outer(LAG_CORRELATIONS, np.ones(m))[:m], lower=True)
    independent = rng.standard_normal(shape)
    noise = np.zeros(shape)
    for lag, band in enumerate(bands):
        noise[:, lag:] += band[: m - lag] * independent[:, : m - lag]
    return noise
