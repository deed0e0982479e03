"""Passes over the data that reduce each feature to its residuals, and to a few numbers."""

from typing import NamedTuple

import numpy as np

from simstudy.numerics.arrays import Bools, Floats, Singles
from simstudy.statistics._linear_model import ROUNDING, Batch, batches
from simstudy.statistics._model_matrix import ModelMatrix

LARGEST_VARIANCE_RATIO = 100.0
RATIO_ROUNDS = 5
NEGLIGIBLE = 1e-9


class FeatureSummaries(NamedTuple):
    """One number a feature, for subjects whose variances are in given proportions.

    Attributes
    ----------
    t, df
        The test whose variance is pooled over all subjects. NaN where there is none.
    skewness
        That of the residuals.
    departure
        A z-value for the subjects who count most in the test having more than their variance.
    variance, mean
        Estimated as if there were no effect, which for normal data makes them independent of t.
    plain_variance, plain_mean
        The same, with all subjects counting alike.
    """

    t: Floats
    df: Floats
    skewness: Floats
    departure: Floats
    variance: Floats
    mean: Floats
    plain_variance: Floats
    plain_mean: Floats


def null_residuals(values: np.ndarray, model: ModelMatrix) -> tuple[Singles, Bools]:
    """Return the residuals of the model without the predictor, and which features have any.

    Each feature's residuals have length 1, and are 0 for a missing value. They ignore the labels.
    """
    residuals = np.empty((len(model.x), values.shape[1]), dtype=np.float32)
    varies = np.empty(values.shape[1], dtype=bool)
    for batch in batches(values, model):
        left = batch.without_nuisance()
        squares = _dot(left, left)
        real = squares > ROUNDING**2 * _dot(batch.y, batch.y)
        left /= np.sqrt(np.where(real, squares, np.inf))
        residuals[:, _as_index(batch)] = left.transpose(1, 0, 2).reshape(len(residuals), -1)
        varies[batch.features] = real.ravel()
    return (residuals if varies.all() else residuals.compress(varies, axis=1)), varies


def typical_variances(residuals: Singles, model: ModelMatrix) -> Floats:
    """Return each subject's relative variance: that of their group, over all the features.

    In a general design the two groups are the subjects on either side of the predictor's mean.
    """
    unit = model.x / np.linalg.norm(model.x)
    sides = np.array([unit > 0, unit <= 0])
    df = sides @ (1 - unit**2 - (model.basis**2).sum(axis=1))
    if df.min() < 0.5:
        return np.ones(len(unit))
    along = (sides * unit).astype(np.float32) @ residuals
    effect = along.sum(axis=0)
    squares = np.einsum("gs,st,st->gt", sides.astype(np.float32), residuals, residuals)
    squares = squares - 2 * effect * along + np.outer(sides @ unit**2, effect**2)
    squares = np.maximum(squares, NEGLIGIBLE)
    variances = np.ones(2)
    for _ in range(RATIO_ROUNDS):  # a feature's scale depends on the ratio, and the ratio on that
        variances = (squares / ((1 / variances) @ squares)).mean(axis=1) / df
        variances = np.maximum(variances / variances.max(), 1 / LARGEST_VARIANCE_RATIO)
    return variances @ sides


def summarise(
    values: np.ndarray, kept: Bools, model: ModelMatrix, variances: Floats
) -> FeatureSummaries:
    """Summarise the features that are `kept`, given the subjects' relative variances."""
    table = np.empty((len(FeatureSummaries._fields), values.shape[1]))
    with np.errstate(invalid="ignore", divide="ignore"):
        for batch in batches(values, model):
            parts = np.broadcast_arrays(*_summaries(batch, variances[None, :, None]))
            table[:, batch.features] = [part.ravel() for part in parts]
    return FeatureSummaries(*table[:, kept])


def _summaries(batch: Batch, variances: Floats) -> FeatureSummaries:
    unit, left = batch.unit, batch.without_nuisance()
    size = batch.present.sum(axis=1, keepdims=True)
    df = size - np.round((batch.basis**2).sum(axis=(1, 2), keepdims=True)) - 1
    plain_variance = _dot(left, left) / np.maximum(df + 1, 1)
    plain_mean = batch.y.sum(axis=1, keepdims=True) / size

    effect, effect_variance = unit.mT @ left, _dot(unit**2, variances)
    left -= unit * effect
    left /= np.sqrt(variances)
    squares = left * left
    error = squares.sum(axis=1, keepdims=True)
    has_error = (df > 0) & (error > ROUNDING**2 * _dot(batch.y, batch.y))
    variance = (error + effect**2 / effect_variance) / (df + 1)
    mean = plain_mean - effect * _dot(unit, variances) / (size * effect_variance)
    # Missing values can leave the predictor constant, and then there is no effect to allow for.
    return FeatureSummaries(
        t=np.where(has_error, effect / np.sqrt(effect_variance * error / df), np.nan),
        df=df,
        skewness=np.where(has_error, np.sqrt(size) * _dot(squares, left) / error**1.5, 0.0),
        departure=np.where(has_error, _departure(batch, squares, size), 0.0),
        variance=np.where(np.isfinite(variance), variance, plain_variance),
        mean=np.where(np.isfinite(mean), mean, plain_mean),
        plain_variance=plain_variance,
        plain_mean=plain_mean,
    )


def _departure(batch: Batch, squares: Floats, size: np.ndarray) -> Floats:
    """Return the correlation of the squared residuals with the squared predictor, as a z-value."""
    influence = batch.present * (batch.unit**2 - 1 / size)
    squares = squares / np.maximum(1 - batch.leverage, NEGLIGIBLE)
    spread = _dot(squares, squares) - squares.sum(axis=1, keepdims=True) ** 2 / size
    lengths = np.sqrt(spread * np.maximum(_dot(influence, influence), NEGLIGIBLE**2))
    return np.where(lengths > 0, np.sqrt(size - 1) * (influence.mT @ squares) / lengths, 0.0)


def _dot(first: Floats, second: Floats) -> Floats:
    """Return the sum of the products over the subjects."""
    return np.einsum("dsc,dsc->dc", first, second)[:, None]


def _as_index(batch: Batch) -> slice | np.ndarray:
    """Return the batch's columns, as a slice if they adjoin, since that is much faster."""
    first, last = batch.features[[0, -1]]
    return slice(first, last + 1) if last - first + 1 == batch.features.size else batch.features
