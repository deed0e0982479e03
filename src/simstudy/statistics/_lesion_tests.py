"""Voxel-wise tests of whether a lesion goes with a higher score."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.numerics.checks import as_floats
from simstudy.statistics._voxel_logistic import fit_voxels, lesion_counts

FEWEST_SUBJECTS = 4
UNDERFLOWED_P = 1e-20


@dataclass(frozen=True, eq=False)
class LesionTests:
    """Wald tests, each array shaped like one subject's lesion map.

    An untested voxel has z = 0, p = 1 and the largest `se` of the tested ones.

    Attributes
    ----------
    z, p : ndarray
        The Wald statistic of the score, and its upper tail probability.
    se : ndarray
        The predicted standard error S_m, scaled to the median of the Wald standard errors. It
        depends on how many subjects are lesioned, and hardly on which.
    slope : ndarray
        The log odds ratio of a lesion for one unit of the score.
    prevalence : ndarray
        The share of subjects who are lesioned.
    tested : ndarray of bool
        Where some subjects are lesioned, but not all.
    separated : ndarray of bool
        Where score and lesion size predict the lesion perfectly, so that no finite estimate
        exists. The Wald test has no power there: z is near 0 and `slope` means nothing.
    """

    z: Floats
    p: Floats
    se: Floats
    slope: Floats
    prevalence: Floats
    tested: Bools
    separated: Bools


def lesion_tests(
    lesions: ArrayLike, score: ArrayLike, *, keep_diverged: bool = False
) -> LesionTests:
    """Regress each voxel's lesion status on the score and on the size of the rest of the lesion.

    The model is logistic. Size is the logit of the share of the other tested voxels that are
    lesioned; a share of 0 or 1 is moved inwards by half a voxel. The tests are one-sided, and
    rest on the normal approximation, which is conservative where few subjects are lesioned.

    Parameters
    ----------
    lesions : array_like of bool or of 0 and 1
        Subjects along the first axis, voxels along the others. A C-ordered array of ``bool``
        or ``uint8`` is not copied.
    score : array_like
        One number a subject; higher is worse.
    keep_diverged : bool
        At a few separated voxels the iteration overshoots, and R's ``glm`` reports a z of
        millions. Keep such values, as the WABH authors' program does, instead of z = 0.

    Returns
    -------
    LesionTests

    References
    ----------
    Zheng, McLain, Habiger, Rorden and Fridriksson, "False discovery rate control for
    lesion-symptom mapping with heterogeneous data via weighted p-values", equations (4) and (5).

    Examples
    --------
    Damage to the first of 50 voxels raises the score.

    >>> import numpy as np
    >>> from simstudy import statistics
    >>> rng = np.random.default_rng(0)
    >>> lesions = rng.random((200, 50)) < 0.3
    >>> score = rng.normal(1.0 * lesions[:, 0])
    >>> tests = statistics.lesion_tests(lesions, score)
    >>> np.flatnonzero(tests.p < 0.001)
    array([0])
    """
    lesions, shape = _as_lesions(lesions)
    y, unit = _standardised(score, subjects := len(lesions))
    counts, sizes = lesion_counts(lesions)
    prevalence = counts / subjects
    tested = (counts > 0) & (counts < subjects)
    voxels = np.flatnonzero(tested)

    z, se, slope = np.zeros(counts.size), np.ones(counts.size), np.zeros(counts.size)
    separated = np.zeros(counts.size, dtype=bool)
    if voxels.size:
        sizes -= np.sum(counts == subjects)
        estimate, wald_se, r_squared, converged = fit_voxels(
            lesions, voxels, y, *_size_covariates(sizes, voxels.size), bool(keep_diverged)
        )
        z[voxels] = estimate / wald_se
        slope[voxels] = estimate / unit
        separated[voxels] = ~converged
        predicted = _predicted_se(r_squared, prevalence[voxels], subjects, wald_se) / unit
        se[:] = predicted.max()
        se[voxels] = predicted
    p = np.where(tested, special.ndtr(-z), 1.0)
    p[p == 0] = UNDERFLOWED_P
    arrays: list[np.ndarray] = [z, p, se, slope, prevalence, tested, separated]
    return LesionTests(*(array.reshape(shape) for array in arrays))


def _as_lesions(lesions: ArrayLike) -> tuple[NDArray[np.uint8], tuple[int, ...]]:
    """Return subjects by voxels, and the shape of one subject."""
    array = np.asarray(lesions)
    if array.ndim < 2 or array.dtype.kind not in "biuf":
        raise ValueError("lesions must be an array of 0 and 1, with subjects along the first axis")
    if len(array) < FEWEST_SUBJECTS:
        raise ValueError(f"the regression needs {FEWEST_SUBJECTS} subjects, not {len(array)}")
    if array.dtype != bool:
        for subject, values in enumerate(array):
            if (other := values[(values != 0) & (values != 1)]).size:
                raise ValueError(f"lesions must be 0 or 1: found {other[0]} in subject {subject}")
    flat = np.ascontiguousarray(array, dtype=None if array.itemsize == 1 else np.uint8)
    return flat.reshape(len(array), array[0].size).view(np.uint8), array.shape[1:]


def _standardised(score: ArrayLike, subjects: int) -> tuple[Floats, float]:
    """Return the score with mean 0 and standard deviation 1, and its own standard deviation."""
    score = as_floats(score, "score")
    if score.shape != (subjects,):
        raise ValueError(f"score has shape {score.shape}, but there are {subjects} subjects")
    if score.min() == score.max():
        raise ValueError("every subject has the same score")
    largest = np.abs(score).max()
    y = score / largest
    return (y - y.mean()) / y.std(ddof=1), largest * y.std(ddof=1)


def _size_covariates(sizes: Ints, voxels: int) -> tuple[Floats, Floats]:
    """Return each subject's covariate at a voxel where they are spared, and where lesioned."""
    others = max(voxels - 1, 1)
    spared, lesioned = special.logit(np.clip([sizes, sizes - 1], 0.5, others - 0.5) / others)
    return spared - spared.mean(), lesioned - spared.mean()


def _predicted_se(r_squared: Floats, prevalence: Floats, subjects: int, wald_se: Floats) -> Floats:
    unexplained = np.maximum(1 - r_squared, np.finfo(float).eps)
    predicted = np.sqrt(unexplained / ((subjects - 1) * prevalence * (1 - prevalence)))
    typical = np.median(wald_se)
    return predicted * (typical / np.median(predicted)) if np.isfinite(typical) else predicted
