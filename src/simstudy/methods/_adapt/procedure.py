"""Adaptive p-value thresholding."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._adapt.model import MASKED_BELOW, ModelEstimate, WorkingModel
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.sorting import stable_order
from simstudy.methods._shared.spline_model import spline_model
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.checks import as_level, as_probabilities

FITS = 5


@dataclass(frozen=True)
class FirstFit:
    """The model before any test is unmasked. There is none without tests."""

    p: Floats
    model: WorkingModel | None
    estimate: ModelEstimate

    @property
    def prior(self) -> Floats:
        """The probability of a signal."""
        return self.estimate.prior.reshape(self.p.shape)


@within_mask("p", "covariates", "effect_covariates")
def adapt(
    p: ArrayLike,
    covariates: ArrayLike,
    alpha: float = 0.05,
    *,
    effect_covariates: ArrayLike | None = None,
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Hide which of p and 1 - p was seen, and reveal the least promising tests until few are large.

    Tests outside (0.45, 0.55) start masked. A two-groups model, refitted five times, orders
    their unmasking. The procedure stops when (1 + masked above 0.5) / (masked below 0.5) is at
    most `alpha`, and rejects the latter. The model has the splines of :func:`camt`; this is
    ``adapt_glm`` of the ``adaptMT`` package with ``nfits = 5``.

    The false discovery rate is at most `alpha` in finite samples, however wrong the model, if
    the null p-values are independent and uniform given the covariates. The procedure rejects
    either nothing or at least 1 / `alpha` tests, and many p-values at 1 cost it its power.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    covariates : array_like
        What the probability of a signal depends on: shaped like `p`, or with one more axis for
        several.
    alpha : float
        The nominal false discovery rate.
    effect_covariates : array_like, optional
        What the strength of a signal depends on, if not `covariates`.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `prior` and ``fitted["mu"]``, the mean of a signal's -log p, are those of the first fit.

    References
    ----------
    Lei and Fithian (2018), JRSS B 80, 649-679.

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
    >>> methods.adapt(p, covariate).count > methods.bh(p).count
    True
    """
    alpha = as_level(alpha)
    return adapt_from_fit(fit_adapt(p, covariates, effect_covariates), alpha)


def fit_adapt(p: ArrayLike, covariates: ArrayLike, effect_covariates: ArrayLike | None) -> FirstFit:
    """Check the input and fit the model for the first time."""
    p = as_probabilities(p)
    splines = spline_model(p.shape, covariates, effect_covariates)
    if p.size == 0:
        return FirstFit(p, None, ModelEstimate(np.empty(0), np.empty(0)))
    model, masked = WorkingModel(p.ravel(), splines), _masked_at_first(p)
    return FirstFit(p, model, model.improve(model.start(masked), masked))


@within_mask()
def adapt_from_fit(
    adapt_fit: FirstFit, alpha: float, *, mask: ArrayLike | None = None
) -> Discoveries:
    """Unmask, and refit, until the estimated false discovery proportion is at most `alpha`."""
    shape, size = adapt_fit.p.shape, adapt_fit.p.size
    rejected = np.zeros(size, dtype=bool)
    notes: tuple[str, ...] = ()
    if adapt_fit.model is not None:
        rejected = _unmask(adapt_fit.p.ravel(), adapt_fit.model, adapt_fit.estimate, alpha)
        notes = adapt_fit.model.splines.notes
    if size * alpha < 1:
        notes += (f"AdaPT cannot reject fewer than 1 / alpha tests, and there are {size}.",)
    fitted = {"mu": adapt_fit.estimate.mu.reshape(shape)}
    return Discoveries(rejected.reshape(shape), prior=adapt_fit.prior, fitted=fitted, notes=notes)


def _masked_at_first(p: Floats) -> Bools:
    return ((p <= MASKED_BELOW) | (p >= 1 - MASKED_BELOW)).ravel()


def _unmask(p: Floats, model: WorkingModel, estimate: ModelEstimate, alpha: float) -> Bools:
    masked, small = _masked_at_first(p), p < 0.5
    batch = np.count_nonzero(masked) // FITS
    for fit in range(FITS):
        if fit:
            estimate = model.improve(estimate, masked)
        tests = np.flatnonzero(masked)
        queue = tests[stable_order(-model.local_fdr(estimate, tests))]
        # Entry j counts what is still masked once j tests of the queue are revealed.
        below = np.cumsum(small[queue][::-1])[::-1]
        above = np.arange(queue.size, 0, -1) - below
        stops = np.flatnonzero((1 + above) / np.maximum(below, 1) <= alpha)
        if stops.size and (stops[0] <= batch or fit == FITS - 1):
            masked[queue[: stops[0]]] = False
            return masked & small
        masked[queue[:batch]] = False
    return np.zeros(p.size, dtype=bool)
