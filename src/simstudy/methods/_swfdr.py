"""Boca and Leek's false discovery rate with a null proportion that depends on covariates."""

from functools import cache

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.thresholds import bh_adjusted
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.checks import as_floats, as_level, as_probabilities

CUTS = np.arange(1, 20) / 20
SPLINE_DEGREES_OF_FREEDOM = 18


@within_mask("p", "covariates")
def swfdr(
    p: ArrayLike, covariates: ArrayLike, alpha: float = 0.05, *, mask: ArrayLike | None = None
) -> Discoveries:
    """Reject where the BH-adjusted p-value times a regression estimate of π0 is below `alpha`.

    For each cut λ = 0.05, ..., 0.95, the indicator of p >= λ is regressed linearly on the
    covariates and divided by 1 - λ. A test's π0 is the end of a smoothing spline with 18 degrees
    of freedom through its 19 estimates. This is the ``swfdr`` package's ``lm_qvalue`` with
    ``type = "linear"`` and ``smooth.df = 18``, as the WABH paper calls it.

    There is no guarantee. Where the regression reaches π0 = 0, as it can at outlying covariates,
    a test is rejected whatever its p-value; `notes` counts such rejections.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    covariates : array_like
        Shaped like `p`, or with one more axis for several. They enter linearly, with an intercept.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is the q-value, and `prior` is 1 - π0.

    References
    ----------
    Boca and Leek (2018), PeerJ 6, e6035.

    Examples
    --------
    Signals occur only where the covariate is large.

    >>> import numpy as np
    >>> from scipy import stats
    >>> from simstudy import methods
    >>> rng = np.random.default_rng(0)
    >>> covariate = rng.random(4000)
    >>> signal = rng.random(4000) < 0.6 * (covariate > 0.7)
    >>> p = stats.norm.sf(rng.normal(2.0 * signal))
    >>> methods.swfdr(p, covariate).count, methods.bh(p).count
    (233, 147)
    """
    p = as_probabilities(p)
    covariates = as_floats(covariates, "covariates")
    alpha = as_level(alpha)
    if p.shape not in (covariates.shape, covariates.shape[:-1]):
        raise ValueError(
            f"covariates has shape {covariates.shape}, but the tests have shape {p.shape}; "
            "several covariates go along a further, last axis"
        )
    if p.size == 0:
        return Discoveries(np.zeros(p.shape, dtype=bool), p.copy(), 0.0, prior=p.copy())

    null_share = _null_share(p.ravel(), covariates.reshape(p.size, -1)).reshape(p.shape)
    q = null_share * bh_adjusted(p.ravel()).reshape(p.shape)
    rejected = q < alpha
    notes: tuple[str, ...] = ()
    if doubtful := np.count_nonzero(rejected & (p > alpha)):
        notes = (f"{doubtful} rejections have p above alpha, and rest on a fitted π0 near 0.",)
    threshold = float(q[rejected].max(initial=0.0))
    return Discoveries(rejected, q, threshold, prior=1 - null_share, notes=notes)


def _null_share(p: Floats, covariates: Floats) -> Floats:
    return np.clip(_smoothed_fits(p, _centred_basis(covariates), _spline_end_weights()), 0, 1)


@njit(cache=True, fastmath={"reassoc", "contract"})
def _smoothed_fits(p: Floats, basis: Floats, weights: Floats) -> Floats:
    """Regress each indicator on the orthonormal `basis`, and sum the estimates with `weights`."""
    smoothed, fitted = np.zeros(p.size), np.empty(p.size)
    for j, cut in enumerate(CUTS):
        above = 0
        for m in range(p.size):
            above += p[m] >= cut
        fitted[:] = above / p.size
        for row in range(len(basis)):
            slope = 0.0
            for m in range(p.size):
                slope += basis[row, m] * (p[m] >= cut)
            for m in range(p.size):
                fitted[m] += slope * basis[row, m]
        weight, scale = weights[j], 1 / (1 - cut)
        for m in range(p.size):
            smoothed[m] += weight * min(max(fitted[m] * scale, 0.0), 1.0)
    return smoothed


def _centred_basis(covariates: Floats) -> Floats:
    """Return orthonormal rows that span the centred covariates, whatever their units and rank."""
    rows = np.ascontiguousarray(covariates.T)
    varying = rows[rows.min(axis=1) < rows.max(axis=1)]
    varying /= np.abs(varying).max(axis=1, keepdims=True)
    centred = varying - varying.mean(axis=1, keepdims=True)
    vectors, lengths, _ = np.linalg.svd(centred.T / np.linalg.norm(centred, axis=1), False)
    return np.ascontiguousarray(vectors.T[lengths > 1e-7])


@cache
def _spline_end_weights() -> Floats:
    """Return the last row of the cubic smoothing spline's hat matrix on equally spaced points."""
    size = CUTS.size
    differences = np.diff(np.eye(size), 2, axis=0)
    overlaps = (4 * np.eye(size - 2) + np.eye(size - 2, k=1) + np.eye(size - 2, k=-1)) / 6
    roughness, shapes = np.linalg.eigh(differences.T @ np.linalg.solve(overlaps, differences))
    penalty = 0.0
    for _ in range(20):  # Newton's method; the trace is convex and falls with the penalty
        kept = 1 / (1 + penalty * roughness)
        penalty += (kept.sum() - SPLINE_DEGREES_OF_FREEDOM) / (roughness @ kept**2)
    return shapes @ (kept * shapes[-1])


def swfdr_on_position_and_se(
    p: Floats, coords: Floats, se: Floats, mask: Bools, alpha: float
) -> Discoveries:
    """Run :func:`swfdr` with the covariates that the WABH paper gives it."""
    return swfdr(p, np.concatenate([coords, se[..., None]], axis=-1), alpha, mask=mask)
