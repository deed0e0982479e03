"""What each feature says by itself: its test, and the summaries that say nothing about that."""

from typing import NamedTuple

import numpy as np

from simstudy.numerics.arrays import Bools, Floats, Singles
from simstudy.statistics._linear_model import ROUNDING, Batch, batches
from simstudy.statistics._model_matrix import ModelMatrix
from simstudy.statistics._tails import normal_score

LARGEST_VARIANCE_RATIO = 100.0
# A summary that varies less than this share of what chance alone gives has been normalised away.
NORMALISED = 0.4


class FeatureSummaries(NamedTuple):
    """One number a feature. A covariate is None if it says nothing."""

    pooled_z: Floats  # by a variance that is pooled over all subjects, in their typical proportions
    log_variance: Floats | None
    mean: Floats | None


def null_residuals(values: np.ndarray, model: ModelMatrix) -> tuple[Singles, Bools]:
    """Return the residuals of the model without the predictor, and which features have any.

    Each feature's residuals have length 1, and are 0 for a missing value. They ignore the labels.
    """
    residuals = np.empty((len(model.x), values.shape[1]), dtype=np.float32)
    varies = np.empty(values.shape[1], dtype=bool)
    for batch in batches(values, model):
        left = batch.without_nuisance()
        squares = _sum(left, left)
        real = squares > ROUNDING**2 * _sum(batch.y, batch.y)
        left /= np.sqrt(np.where(real, squares, np.inf))
        columns = left.transpose(1, 0, 2).reshape(len(residuals), -1)
        residuals[:, _as_index(batch)] = columns
        varies[batch.features] = real.ravel()
    return (residuals if varies.all() else residuals.compress(varies, axis=1)), varies


def typical_variances(residuals: Singles, model: ModelMatrix) -> Floats:
    """Return each subject's relative variance: that of their group, over all the features.

    In a general design the two groups are the subjects on either side of the predictor's mean.
    """
    unit = model.x / np.linalg.norm(model.x)
    effects = unit.astype(np.float32) @ residuals
    squares = np.einsum("st,st->s", residuals, residuals)
    squares = squares - 2 * unit * (residuals @ effects) + unit**2 * (effects @ effects)
    room = 1 - unit**2 - (model.basis**2).sum(axis=1)
    variances = np.ones(len(unit))
    for side in (unit > 0, unit <= 0):
        if room[side].sum() > 0.5 and squares[side].sum() > 0:
            variances[side] = squares[side].sum() / room[side].sum() * room.sum() / squares.sum()
    return np.maximum(variances, variances.max() / LARGEST_VARIANCE_RATIO)


def summarise(
    values: np.ndarray, kept: Bools, model: ModelMatrix, variances: Floats, has_intercept: bool
) -> FeatureSummaries:
    """Return the pooled test, the variance and the mean of the features that are `kept`.

    Variance and mean are estimated as if there were no effect, from subjects whose variances are
    in the given proportions. For normal data, that makes them independent of a null t statistic.
    """
    table = np.empty((6, values.shape[1]))
    with np.errstate(invalid="ignore", divide="ignore"):
        for batch in batches(values, model):
            table[:, batch.features] = _summaries(batch, variances[None, :, None])
        t, df, variance, mean, plain_variance, plain_mean = table[:, kept]
        pooled_z = np.nan_to_num(normal_score(t, df))
        spreads = np.log(plain_variance).std() / np.sqrt(2 / len(variances))
        levels = plain_mean.std() / np.sqrt(np.median(plain_variance) / len(variances))
    return FeatureSummaries(
        pooled_z,
        np.log(variance) if spreads > NORMALISED else None,
        mean if has_intercept and levels > NORMALISED else None,
    )


def allowing_for_skew(z: Floats, residuals: Singles, model: ModelMatrix) -> Floats:
    """Shrink z where shuffling gives it a long tail, as with a rare lesion and a skewed score.

    The tail is that of a gamma distribution with the skewness that z has over the shuffles,
    by Wilson and Hilferty's cube root.
    """
    unit = model.x / np.linalg.norm(model.x)
    cubes = np.einsum("st,st,st->t", residuals, residuals, residuals)
    skewness = np.maximum(np.sqrt(len(unit)) * (unit**3).sum() * cubes * np.sign(z), 0)
    root = np.cbrt(1 + skewness * np.abs(z) / 2)
    shrunk = 3 * np.abs(z) / (root**2 + root + 1) + skewness / 6
    return np.copysign(np.minimum(shrunk, np.abs(z)), z)


def _summaries(batch: Batch, variances: Floats) -> list[Floats]:
    unit, left = batch.unit, batch.without_nuisance()
    size = batch.present.sum(axis=1, keepdims=True)
    df = size - np.round((batch.basis**2).sum(axis=(1, 2), keepdims=True)) - 1
    plain_variance = _sum(left, left) / (df + 1)
    plain_mean = batch.y.sum(axis=1, keepdims=True) / size
    effect, effect_variance = unit.mT @ left, _sum(unit**2, variances)
    left -= unit * effect
    error = _sum(left, left / variances)
    t = effect / np.sqrt(effect_variance * error / df)
    variance = (error + effect**2 / effect_variance) / (df + 1)
    mean = plain_mean - effect * _sum(unit, variances) / (size * effect_variance)
    # Missing values can leave the predictor constant, and then there is nothing to allow for.
    variance = np.where(np.isnan(variance), plain_variance, variance)
    mean = np.where(np.isnan(mean), plain_mean, mean)
    parts = t, np.broadcast_to(df, t.shape), variance, mean, plain_variance, plain_mean
    return [part.ravel() for part in parts]


def _sum(first: Floats, second: Floats) -> Floats:
    """Return the sum of the products over the subjects."""
    return np.einsum("dsc,dsc->dc", first, second)[:, None]


def _as_index(batch: Batch) -> slice | np.ndarray:
    """Return the batch's columns, as a slice if they adjoin, since that is much faster."""
    first, last = batch.features[[0, -1]]
    return slice(first, last + 1) if last - first + 1 == batch.features.size else batch.features
