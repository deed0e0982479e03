"""The evidence of an effect among a test's neighbours, with the test's own noise regressed out."""

from collections.abc import Sequence

import numpy as np

from simstudy.numerics.arrays import Floats, Singles
from simstudy.statistics._model_matrix import ModelMatrix

VALUES_AT_ONCE = 250_000
ROUNDING = 1e-8  # a smaller share of a sum of squares is lost in single precision


def neighbour_scores(
    neighbours: Singles, given: Sequence[Singles], model: ModelMatrix, robust: bool = False
) -> Singles:
    """Return the predictor's t statistic in the regression of `neighbours` on it and on `given`.

    All arrays are subjects by tests, with the model's nuisance variables already regressed out.
    The first of `given` is the test's own data. For normal data and neighbours without an effect,
    the statistic has a t distribution whatever those data are, so it is independent of them under
    any covariance. It is returned on a scale that is nearly standard normal, and is 0 where the
    neighbours hold nothing new.

    If `robust`, subjects count as they do in the HC2 standard error, so that the score stays
    uncorrelated with the test when groups differ in both size and covariance.
    """
    unit = model.x / np.linalg.norm(model.x)
    weights, df = _subject_weights(unit, model.basis, robust)
    scores = np.zeros(neighbours.shape[1], dtype=np.float32)
    left = df - len(given)
    if left < 1:
        return scores
    unit, counts = unit.astype(np.float32), weights.astype(np.float32)
    step = max(1, VALUES_AT_ONCE // len(unit))
    for start in range(0, scores.size, step):
        columns = [array[:, start : start + step] for array in (*given, neighbours)]
        ratio = _effect_over_residual(columns, unit, counts)
        size = np.sqrt((left - 0.5) * np.log1p(ratio**2))  # Wallace's (1959) normal score of t
        scores[start : start + step] = np.copysign(size, ratio)
    return scores


def _subject_weights(unit: Floats, basis: Floats, robust: bool) -> tuple[Floats, float]:
    """Return the weights of the squared residuals, and the degrees of freedom of their sum."""
    subjects = len(unit)
    df = subjects - basis.shape[1] - 1
    if not robust:
        return np.ones(subjects), df
    weights = unit**2 / np.maximum(1 - unit**2 - (basis**2).sum(axis=1), ROUNDING)
    df = df / subjects * weights.sum() ** 2 / (weights**2).sum()
    return weights * df, df


def _effect_over_residual(columns: list[Singles], unit: Singles, counts: Singles) -> Singles:
    """Return t / √df of the last column, by Gram-Schmidt on the residuals of each in turn."""
    done: list[tuple[Singles, Singles, Singles]] = []
    for column in columns:
        effect = unit @ column
        residual = column - unit[:, None] * effect
        whole = counts @ (residual * residual) + effect**2
        inflation = np.ones_like(effect)
        for earlier_effect, earlier_residual, earlier_squares in done:
            slope = counts @ (residual * earlier_residual) / earlier_squares
            residual -= slope * earlier_residual
            effect -= slope * earlier_effect
            inflation += earlier_effect**2 / earlier_squares
        squares = counts @ (residual * residual)
        squares[squares <= ROUNDING * whole] = np.inf
        done.append((effect, residual, squares))
    return effect / np.sqrt(squares * inflation)
