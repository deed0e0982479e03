"""One least-squares regression for each feature, all with the same design."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.numerics.checks import as_numbers
from simstudy.statistics._model_matrix import ModelMatrix, model_matrix
from simstudy.statistics._tails import normal_score, two_sided_p

VALUES_AT_ONCE = 500_000
NEGLIGIBLE = 1e-10  # of an eigenvalue or a leverage, whose scale is 1
ROUNDING = 1e-13  # residuals smaller than this share of the values are rounding errors


@dataclass(frozen=True, eq=False)
class LinearTests:
    """Tests of one coefficient of a linear model, each array shaped like one subject's data.

    Attributes
    ----------
    z, p : ndarray
        The t statistic on the standard normal scale, and its two-sided p-value.
    estimate, se, df : ndarray
        The coefficient, its standard error, and the degrees of freedom of their ratio.
    size : ndarray of int
        How many subjects, or pairs, have a value.
    tested : ndarray of bool
        False where the model fits perfectly, or too many values are missing to estimate the
        coefficient and its error. There z is 0, p is 1, and `estimate`, `se` and `df` are NaN.
    """

    z: Floats
    p: Floats
    estimate: Floats
    se: Floats
    df: Floats
    size: Ints
    tested: Bools


def linear_model(
    values: ArrayLike,
    predictor: ArrayLike | None = None,
    *,
    adjust: ArrayLike | None = None,
    pairs: ArrayLike | None = None,
    robust: bool = False,
) -> LinearTests:
    """Test at every feature whether the values depend on a predictor, given other variables.

    The model is y = a + b · predictor + c · adjust + error, and the test is of b = 0. It is exact
    for independent normal errors of one variance, and equals that of R's ``lm``. Time grows in
    proportion to subjects and to features, and `values` is never copied whole.

    Parameters
    ----------
    values : array_like
        Observations on their own scale, subjects along the first axis. A subject with NaN is left
        out of that feature's regression.
    predictor : array_like, optional
        One number a subject; 1 and 0 compare two groups. Without it the mean is tested against 0,
        at the average of the adjusting variables.
    adjust : array_like, optional
        Subjects by adjusting variables, without an intercept. A factor is a column of 0 and 1 for
        each level but one.
    pairs : array_like, optional
        A label for each subject, each occurring twice. Every pair gets its own intercept, so two
        groups give the paired t-test.
    robust : bool
        Let the error's variance differ between subjects, by the HC2 standard error. The subjects
        on either side of the adjusted predictor's mean get Bell and McCaffrey's degrees of
        freedom, which are combined as Welch does. Two bare groups thus give Welch's test, and
        like that test this one is approximate.

    Returns
    -------
    LinearTests

    References
    ----------
    MacKinnon and White (1985), J. Econometrics 29, 305-325. Bell and McCaffrey (2002), Survey
    Methodology 28, 169-181.

    Examples
    --------
    The groups differ only because they differ in age:

    >>> import numpy as np
    >>> from simstudy.statistics import linear_model
    >>> rng = np.random.default_rng(0)
    >>> patient = np.arange(60) < 30
    >>> age = rng.normal(40 + 15 * patient, 8)
    >>> values = 0.2 * age[:, None] + rng.normal(size=(60, 500))
    >>> int((linear_model(values, patient).p < 0.0001).sum())
    476
    >>> int((linear_model(values, patient, adjust=age).p < 0.0001).sum())
    0
    """
    compact = isinstance(values, np.ndarray) and values.dtype.kind in "biuf"
    array = np.asarray(values) if compact and not np.ma.is_masked(values) else None
    if array is None:
        array = as_numbers(values, "values")
    if array.ndim < 2 or not array.size:
        raise ValueError(f"values must have shape (subjects, features...), not {array.shape}")
    model = model_matrix(len(array), predictor, adjust, pairs)
    flat = array.reshape(len(array), -1)
    estimate, se, df, size = np.empty((4, flat.shape[1]))
    for batch in batches(flat, model):
        fit = _fit(batch, robust)
        for whole, part in zip((estimate, se, df), fit, strict=True):
            whole[batch.features] = part.ravel()
        size[batch.features] = batch.present.sum(axis=1).ravel()
    tested = np.isfinite(se)
    z = np.where(tested, normal_score(estimate / se, df), 0.0)
    fields: tuple[np.ndarray, ...] = (
        z,
        two_sided_p(z),
        estimate,
        se,
        df,
        size.astype(np.int64),
        tested,
    )
    return LinearTests(*(field.reshape(array.shape[1:]) for field in fields))


class Batch(NamedTuple):
    """Some features with their design. Arrays have the axes (design, subject, column).

    Complete features share one design. A feature with missing values has its own, in which the
    rows of absent subjects are zero.
    """

    features: Ints
    y: Floats
    present: Bools
    basis: Floats  # orthonormal columns, or columns of zeros, that span the nuisance variables
    x: Floats  # the predictor, less its projection on `basis`; NaN if nothing is left

    def without_nuisance(self) -> Floats:
        """Return the residuals of the model in which the predictor has no effect."""
        return self.y - self.basis @ (self.basis.mT @ self.y)

    @property
    def unit(self) -> Floats:
        """The predictor's own direction."""
        return self.x / np.sqrt(_squares(self.x))

    @property
    def leverage(self) -> Floats:
        """Each subject's leverage in the full model."""
        return (self.basis**2).sum(axis=2, keepdims=True) + self.unit**2


def batches(values: np.ndarray, model: ModelMatrix) -> Iterator[Batch]:
    """Yield subjects by features in pieces that are small enough to stay in the cache."""
    basis, x = model.basis[None], model.x[None, :, None]
    everyone = np.ones(x.shape, dtype=bool)
    step = max(1, VALUES_AT_ONCE // len(values))
    for start in range(0, values.shape[1], step):
        block = values[:, start : start + step].astype(float)
        if np.isinf(block).any():
            raise ValueError("values must not be infinite")
        y = model.response(block)
        present = ~np.isnan(y)
        complete = present.all(axis=0)
        if complete.any():
            shared = y if complete.all() else y[:, complete]
            yield Batch(start + np.flatnonzero(complete), shared[None], everyone, basis, x)
        gapped, few = np.flatnonzero(~complete), max(1, step // (basis.shape[2] + 1))
        for first in range(0, gapped.size, few):
            part = gapped[first : first + few]
            own = present.T[part, :, None]
            filled = np.where(own, y.T[part, :, None], 0.0)
            yield Batch(start + part, filled, own, *_restricted(basis, x, own))


def _restricted(basis: Floats, x: Floats, present: Bools) -> tuple[Floats, Floats]:
    """Return the design of the subjects who are present. A factor may have lost a level."""
    basis = basis * present
    lengths, axes = np.linalg.eigh(basis.mT @ basis)
    basis = basis @ (axes / np.sqrt(np.where(lengths > NEGLIGIBLE, lengths, np.inf))[:, None])
    left = x * present - basis @ (basis.mT @ x)
    return basis, np.where(_squares(left) > NEGLIGIBLE * _squares(x), left, np.nan)


def _fit(batch: Batch, robust: bool) -> tuple[Floats, Floats, Floats]:
    """Return the estimate, its standard error and the degrees of freedom, or NaN for all."""
    x, spread = batch.x, _squares(batch.x)
    residuals = batch.without_nuisance()
    estimate = x.mT @ residuals / spread
    residuals -= x * estimate
    error = _squares(residuals)
    rank = np.round((batch.basis**2).sum(axis=(1, 2), keepdims=True)) + 1
    df = batch.present.sum(axis=1, keepdims=True) - rank
    usable = (df > 0) & (error > ROUNDING**2 * _squares(batch.y))
    with np.errstate(invalid="ignore", divide="ignore"):
        if robust:
            variance, df = _sandwich(batch, residuals**2)
            variance /= spread
        else:
            variance = error / df / spread
        usable &= variance > ROUNDING * error / spread
        se = np.where(usable, np.sqrt(variance), np.nan)
    return np.where(usable, estimate, np.nan), se, np.where(usable, df, np.nan)


def _sandwich(batch: Batch, squares: Floats) -> tuple[Floats, Floats]:
    """Return the HC2 variance along the predictor's direction, and its degrees of freedom."""
    unit, leverage = batch.unit, batch.leverage
    # A subject who is fitted exactly says nothing of their variance, which matters if they count.
    exact = np.where(unit**2 < NEGLIGIBLE, 0.0, np.nan)
    weights = np.where(leverage < 1 - NEGLIGIBLE, unit**2 / (1 - leverage), exact)
    full = np.concatenate([batch.basis, unit], axis=2)
    parts, uncertainty = [], []
    for side in (weights * (unit > 0), weights * (unit < 0)):
        first = (side * (1 - leverage)).sum(axis=1, keepdims=True)
        second = (side**2 * (1 - 2 * leverage)).sum(axis=1, keepdims=True)
        second += ((full.mT @ (side * full)) ** 2).sum(axis=(1, 2), keepdims=True)
        parts.append(side.mT @ squares)
        uncertainty.append(parts[-1] ** 2 * np.where(first > 0, second / first**2, 0.0))
    variance = parts[0] + parts[1]
    return variance, variance**2 / (uncertainty[0] + uncertainty[1])


def _squares(array: Floats) -> Floats:
    return np.einsum("dsc,dsc->dc", array, array)[:, None]
