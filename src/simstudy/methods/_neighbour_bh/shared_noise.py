"""Noise that many tests share, which must not pass for a pattern of effects."""

import numpy as np

from simstudy.numerics.arrays import Floats, Ints, Singles
from simstudy.statistics._model_matrix import ModelMatrix

MOST_FACTORS = 8
MOST_TESTS = 4000  # enough to find the factors, and to compare the subjects
ROBUST_ROUNDS = 8
ROBUST_SCALE = 1.5  # of the Cauchy loss, in units of z
LEAST_OWN_VARIANCE = 0.05
NEGLIGIBLE = 1e-6


def sampled_errors(residuals: Singles, model: ModelMatrix, ranks: Ints) -> Floats:
    """Return evenly spaced tests' residuals with the predictor removed too, each of length 1."""
    unit = model.x / np.linalg.norm(model.x)
    errors = residuals[:, ranks % -(-ranks.size // MOST_TESTS) == 0].astype(float)
    errors -= np.outer(unit, unit @ errors)
    squares = np.einsum("st,st->t", errors, errors)
    return errors / np.sqrt(np.where(squares > NEGLIGIBLE, squares, np.inf))


def inflation_by_noisy_subjects(errors: Floats, model: ModelMatrix) -> float:
    """Return the factor, at least 1, by which least squares understates the standard errors.

    It is large when subjects who are noisy throughout have extreme values of the predictor.
    This is the HC2 standard error over the usual one, with both pooled over the tests.
    """
    unit = model.x / np.linalg.norm(model.x)
    free = np.maximum(1 - unit**2 - (model.basis**2).sum(axis=1), NEGLIGIBLE)
    squares = np.einsum("st,st->s", errors, errors)
    usual = max(squares.sum(), NEGLIGIBLE) / free.sum()
    return float(np.sqrt(max(unit**2 @ (squares / free) / usual, 1)))


def without_factors(z: Floats, residuals: Singles, errors: Floats, model: ModelMatrix) -> Floats:
    """Return z less the part that the noise's leading principal components explain.

    When such a factor happens to follow the predictor, it moves a test and the other folds alike,
    and a prior that is fitted on those folds rewards the test for its own noise. The factors'
    sizes come from a robust regression across the tests, so that effects are mostly left in.
    """
    factors = _leading_factors(errors, df=len(model.x) - model.basis.shape[1] - 1)
    if not len(factors):
        return z
    unit = model.x / np.linalg.norm(model.x)
    left = 1 - (unit.astype(np.float32) @ residuals) ** 2
    loadings = factors.astype(np.float32) @ residuals / np.sqrt(np.maximum(left, NEGLIGIBLE))
    weights = np.ones(z.size)
    for _ in range(ROBUST_ROUNDS):
        weighted = loadings * weights
        sizes = np.linalg.solve(weighted @ loadings.T + np.eye(len(factors)), weighted @ z)
        own = z - sizes @ loadings
        weights = 1 / (1 + (own / ROBUST_SCALE) ** 2)
    # The prior expects both noise of variance 1 and effects of their usual size: meet halfway.
    return own / np.maximum(1 - (loadings**2).sum(axis=0), LEAST_OWN_VARIANCE) ** 0.25


def _leading_factors(errors: Floats, df: int) -> Floats:
    """Return, as rows over the subjects, the components that independent noise would not have."""
    subjects, tests = errors.shape
    wide = subjects <= tests
    values, vectors = np.linalg.eigh(errors @ errors.T if wide else errors.T @ errors)
    edge = (1 + np.sqrt(tests / max(df, 1))) ** 2  # of the Marchenko-Pastur law
    leading = np.flatnonzero(values > edge)[-MOST_FACTORS:]
    vectors = vectors[:, leading]
    return (vectors if wide else errors @ vectors / np.sqrt(values[leading])).T
