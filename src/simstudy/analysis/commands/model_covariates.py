"""Side information that says nothing about a null p-value of a linear model.

It comes from the model without the predictor. For normal errors that model's fit and its sum of
squares are sufficient under the null, and so independent of the t statistic.
"""

from typing import NamedTuple

import numpy as np

from simstudy.analysis._subject_data import Design, in_blocks
from simstudy.analysis.commands.covariates import is_centred, is_clear, is_coarse, rounded
from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._linear_model import NEGLIGIBLE, Batch, batches
from simstudy.statistics._model_matrix import ModelMatrix, model_matrix

REWEIGHTINGS = 4
PRIOR_FEATURES = 20  # a subject's variance is shrunk towards 1 as if by so many more features


class Level(NamedTuple):
    """Each feature's covariates, and its mean over that mean's standard error."""

    covariates: dict[str, Floats]
    aux: Floats
    variances_differ: bool


class _Pass(NamedTuple):
    """What one pass over the data gives: for each feature, and `variance` for each subject."""

    mean: Floats
    sd: Floats
    aux: Floats
    leak: Floats  # the covariance of the mean and the estimate, in proportion
    variance: Floats


def null_model_level(values: np.ndarray, design: Design, tested: Bools) -> Level:
    """Return each feature's mean, unless that is tested, and its spread about the null model.

    If the subjects' variances change with the predictor, they are weighted by their precision.
    """
    model = model_matrix(len(values), **design.keywords)
    with np.errstate(invalid="ignore", divide="ignore"):
        plain = found = _one_pass(values, model, np.ones(len(values)), tested)
        mean, sd = rounded(plain.mean, plain.sd, tested)
        if design.predictor is None:
            return Level({"root mean square": sd}, plain.aux, False)
        if design.pairs is not None:
            mean = rounded(_pair_level(values, model, plain.sd, tested), sd, tested)[0]
            return Level({"overall mean": mean, "overall sd": sd}, plain.aux, False)
        differ = is_clear(plain.leak[tested])
        if differ and not is_coarse(sd[tested]):
            scale = np.ones(len(values))
            for _ in range(REWEIGHTINGS):
                scale /= np.sqrt(found.variance)
                found = _one_pass(values, model, scale, tested)
            weighted = rounded(found.mean, found.sd, tested)
            mean = mean if is_centred(mean[tested], sd[tested], len(values)) else weighted[0]
            sd = weighted[1]
    return Level({"overall mean": mean, "overall sd": sd}, found.aux, differ)


def _one_pass(values: np.ndarray, model: ModelMatrix, scale: Floats, tested: Bools) -> _Pass:
    """Fit the model to subjects whose rows are multiplied by `scale`."""
    if model.members is None:
        basis = np.linalg.qr(scale[:, None] * model.basis)[0]
        x = scale * model.x
        model = ModelMatrix(x - basis @ (basis.T @ x), basis)
    columns, start = [], 0
    shares, counts = np.zeros((2, model.x.size))
    for block in in_blocks(values):
        part = np.zeros((4, block.shape[1]))
        for batch in batches(scale[:, None] * block, model):
            used = tested[start + batch.features].reshape(len(batch.y), 1, -1)
            *summaries, share = _summarise(batch, scale[: model.x.size, None] * batch.present)
            part[:, batch.features] = np.where(used, summaries, 0.0).reshape(4, -1)
            known = used & np.isfinite(share)
            shares += np.sum(share, axis=(0, 2), where=known)
            counts += known.sum(axis=(0, 2))
        columns.append(part)
        start += block.shape[1]
    mean, sd, aux, leak = np.hstack(columns)
    return _Pass(mean, sd, aux, leak, (shares + PRIOR_FEATURES) / (counts + PRIOR_FEATURES))


def _summarise(batch: Batch, ones: Floats) -> tuple[Floats, ...]:
    """Return the fields of a pass, the last being each subject's share of each feature's error."""
    unit, free = batch.unit, (1 - batch.leverage) * batch.present
    df = free.sum(axis=1, keepdims=True)
    null = batch.without_nuisance()
    squares = (null - unit * (unit.mT @ null)) ** 2
    error = squares.sum(axis=1, keepdims=True) / df
    weight = (ones**2).sum(axis=1, keepdims=True)
    mean = ones.mT @ batch.y / weight
    sd = np.sqrt((null**2).sum(axis=1, keepdims=True) / (df + 1))
    share = squares / np.where(free > NEGLIGIBLE, free, np.nan) / error
    leak = np.nansum(unit * (share - 1), axis=1, keepdims=True)
    return mean, sd, mean * np.sqrt(weight / error), leak, share


def _pair_level(values: np.ndarray, model: ModelMatrix, sd: Floats, tested: Bools) -> Floats:
    """Return the pairs' mean level, less what it shares with their differences throughout."""
    assert model.members is not None
    parts = []
    for block in in_blocks(values):
        first, second = block[model.members.T]
        absent = np.isnan(first - second)
        level, change = (
            np.ma.array(v, mask=absent) for v in ((first + second) / 2, first - second)
        )
        centred = change - change.mean(axis=0)
        moments = (level, change, level * centred, centred**2)
        parts.append([moment.mean(axis=0).filled(0.0) for moment in moments])
    level, change, covariance, variance = np.hstack(parts)
    shared, own = (moment[tested] / sd[tested] ** 2 for moment in (covariance, variance))
    if not is_clear(shared) or is_coarse(rounded(level, sd, tested)[1][tested]):
        return level
    if is_centred(level[tested], sd[tested], len(values)):
        return level
    return level - shared.sum() / own.sum() * change
