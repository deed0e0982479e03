"""The voxel-wise logistic regressions of :func:`lesion_tests`, with further variables."""

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray
from scipy import special

from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.statistics import _lesion_tests as unadjusted
from simstudy.statistics._lesion_tests import LesionTests
from simstudy.statistics._model_matrix import model_matrix

MOST_UPDATES = 50
MOST_HALVINGS = 30
TOLERANCE = 1e-10
ALIASED = 1e-13  # a column with less than this share of its own variation is left out
PERFECT_FIT = 1e-4  # a smaller deviance means separation
UNBOUNDED = 50  # a larger standard error, for one standard deviation of the score, does too


def adjusted_lesion_tests(lesions: ArrayLike, score: ArrayLike, adjust: ArrayLike) -> LesionTests:
    """Regress each voxel's lesion status on the score, the lesion's size and `adjust`.

    `adjust` is subjects by variables, without an intercept. A level of a factor in which nobody
    is lesioned at a voxel has no finite coefficient there, but the score still has one.
    """
    lesions, shape = unadjusted._as_lesions(lesions)
    y, unit = unadjusted._standardised(score, subjects := len(lesions))
    # An orthonormal basis gives the same fit as the variables, whatever their units.
    basis = model_matrix(subjects, y, adjust).basis * np.sqrt(subjects)
    counts = lesions.sum(axis=0, dtype=np.int32)
    prevalence = counts / subjects
    tested = (counts > 0) & (counts < subjects)
    voxels = np.flatnonzero(tested)

    z, se, slope = np.zeros(counts.size), np.ones(counts.size), np.zeros(counts.size)
    separated = np.zeros(counts.size, dtype=bool)
    if voxels.size:
        sizes = np.array([np.count_nonzero(row) for row in lesions]) - np.sum(counts == subjects)
        spared, lesioned = unadjusted._size_covariates(sizes, voxels.size)
        design = np.ascontiguousarray(np.vstack([basis.T, spared, y]))
        estimate, wald_se, r_squared, converged = _fit_voxels(lesions, voxels, design, lesioned)
        z[voxels] = np.where(converged, estimate / wald_se, 0.0)
        slope[voxels] = estimate / unit
        separated[voxels] = ~converged
        predicted = (
            unadjusted._predicted_se(r_squared, prevalence[voxels], subjects, wald_se) / unit
        )
        se[:] = predicted.max()
        se[voxels] = predicted
    p = np.where(tested, special.ndtr(-z), 1.0)
    p[p == 0] = unadjusted.UNDERFLOWED_P
    return LesionTests(
        *(a.reshape(shape) for a in (z, p, se, slope, prevalence, tested, separated))
    )


@njit(cache=True, error_model="numpy")
def _fit_voxels(
    lesions: NDArray[np.uint8], voxels: Ints, design: Floats, size_if_lesioned: Floats
) -> tuple[Floats, Floats, Floats, Bools]:
    """Fit each voxel. The rows of `design` are variables; the last two are size and score."""
    slope, se, r_squared = np.zeros((3, voxels.size))
    converged = np.zeros(voxels.size, dtype=np.bool_)
    own, status = design.copy(), np.full(design.shape[1], -1.0)
    for m in range(voxels.size):
        previous = status
        status = lesions[:, voxels[m]].astype(np.float64)
        if (status == previous).all():  # neighbours are often damaged in the same subjects
            slope[m], se[m], r_squared[m] = slope[m - 1], se[m - 1], r_squared[m - 1]
            converged[m] = converged[m - 1]
            continue
        own[-2] = np.where(status > 0, size_if_lesioned, design[-2])
        slope[m], se[m], r_squared[m], converged[m] = _fit(status, own)
    return slope, se, r_squared, converged


@njit(cache=True, error_model="numpy")
def _fit(status: Floats, design: Floats) -> tuple[float, float, float, bool]:
    """Maximise the likelihood by Newton's method, halving any step that overshoots."""
    subjects, share = status.size, status.mean()
    linear, fitted = np.full(subjects, np.log(share / (1 - share))), np.empty(subjects)
    deviance = _deviance(status, linear, fitted)
    slope, r_squared, precision = 0.0, 0.0, 0.0
    for update in range(MOST_UPDATES):
        step, precision, fall = _newton_step(design, status, fitted)
        if update == 0:  # the weights are equal, so this is least squares
            r_squared = 1 - precision / (share * (1 - share) * (subjects - 1))
        if deviance < PERFECT_FIT or not precision > UNBOUNDED**-2:
            break
        if fall < TOLERANCE * (deviance + 0.1):
            return slope + step[-1], precision**-0.5, r_squared, True
        change, length = step @ design, 1.0
        for _ in range(MOST_HALVINGS):
            lower = _deviance(status, linear + length * change, fitted)
            if lower <= deviance:
                break
            length /= 2
        linear += length * change
        slope, deviance = slope + length * step[-1], lower
    return slope, max(precision, 1e-300) ** -0.5, r_squared, False


@njit(cache=True, error_model="numpy")
def _deviance(status: Floats, linear: Floats, fitted: Floats) -> float:
    """Return the deviance, and write the probabilities into `fitted`."""
    total = 0.0
    for i in range(status.size):
        odds = np.exp(-abs(linear[i]))
        fitted[i] = (1.0 if linear[i] > 0 else odds) / (1 + odds)
        total += np.log1p(odds) + max(linear[i], 0.0) - status[i] * linear[i]
    return 2 * total


@njit(cache=True, error_model="numpy")
def _newton_step(design: Floats, status: Floats, fitted: Floats) -> tuple[Floats, float, float]:
    """Return the step, 1 / variance of the last coefficient, and the predicted fall in deviance."""
    information = (design * (fitted * (1 - fitted))) @ design.T
    gradient = design @ (status - fitted)
    size = gradient.size
    least = ALIASED * np.diag(information)
    step, fall = np.zeros(size), 0.0
    # Gaussian elimination that skips aliased columns, as lesion size is if it is in `adjust` too.
    for j in range(size):
        if information[j, j] > least[j]:
            fall += gradient[j] ** 2 / information[j, j]
            for k in range(j + 1, size):
                factor = information[j, k] / information[j, j]
                gradient[k] -= factor * gradient[j]
                for column in range(k, size):
                    information[k, column] -= factor * information[j, column]
    for j in range(size - 1, -1, -1):
        if information[j, j] > least[j]:
            step[j] = (gradient[j] - (information[j] * step).sum()) / information[j, j]
    return step, information[-1, -1], fall
