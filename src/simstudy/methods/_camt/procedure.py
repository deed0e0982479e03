"""Covariate-adaptive multiple testing."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._adaptive_bh import null_share
from simstudy.methods._bh import bh
from simstudy.methods._camt.bfgs import minimise
from simstudy.methods._camt.model import SMALLEST_P, Likelihood
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.spline_model import spline_model
from simstudy.numerics.arrays import Floats, Ints
from simstudy.numerics.checks import as_level, as_probabilities

FEWEST_TESTS = 100
HYBRID_RANKS = 500
COLLAPSED = 1e-3  # a log-likelihood this near 0 is that of no signal at all


@dataclass(frozen=True)
class CamtFit:
    """P-values with their null probabilities π, and their k unless no model was fitted."""

    p: Floats
    null: Floats
    k: Floats | None
    fitted: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def prior(self) -> Floats:
        """The probability of a signal."""
        return 1 - self.null


@within_mask("p", "covariates", "effect_covariates")
def camt(
    p: ArrayLike,
    covariates: ArrayLike,
    alpha: float = 0.05,
    *,
    effect_covariates: ArrayLike | None = None,
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Rank by the local FDR of a mixture whose two parameters depend on covariates.

    A test is null with probability π, and otherwise its p-value has density (1 - k) p^-k. The
    logits of π and k are sums of natural splines with 5 columns: one for each covariate and,
    for up to three covariates, one for each product of two. False discoveries are estimated by
    mirroring p to 1 - p and, among the first 500, also from the model.

    The false discovery rate is controlled asymptotically. With few or weak signals the model
    overfits and the rate can be several times `alpha`. As in the ``CAMT`` package, the
    likelihood is climbed by at most 100 BFGS steps, which stop short of its maximum and amplify
    rounding: a few decisions can differ between machines. Under 100 tests the result is BH.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    covariates : array_like
        What π depends on: shaped like `p`, or with one more axis for several.
    alpha : float
        The nominal false discovery rate.
    effect_covariates : array_like, optional
        What k depends on, if not `covariates`.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is the local FDR and `prior` is 1 - π. `fitted` holds ``k``,
        ``log_likelihood`` and ``iterations``.

    References
    ----------
    Zhang and Chen (2022), JASA 117, 411-427.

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
    >>> methods.camt(p, covariate).count > methods.bh(p).count
    True
    """
    alpha = as_level(alpha)
    return camt_from_fit(fit_camt(p, covariates, effect_covariates), alpha)


def fit_camt(p: ArrayLike, covariates: ArrayLike, effect_covariates: ArrayLike | None) -> CamtFit:
    """Check the input and fit the mixture."""
    p = as_probabilities(p)
    model = spline_model(p.shape, covariates, effect_covariates)
    if p.size < FEWEST_TESTS:
        note = f"CAMT needs {FEWEST_TESTS} tests; this is plain BH, with a constant prior."
        return CamtFit(p, np.full(p.shape, null_share(p)), None, notes=(note,))

    designs = model.prior.design(model.columns), model.effect.design(model.columns)
    likelihood = Likelihood.of(p.ravel(), *designs)
    end, iterations = minimise(likelihood.negative, likelihood.start(p))
    null, k = (values.reshape(p.shape) for values in likelihood.parameters(end.x))
    notes = model.notes
    if abs(end.value) < COLLAPSED:
        notes += ("CAMT's fit ended at a model without signals, so its prior says little.",)
    return CamtFit(p, null, k, {"log_likelihood": -end.value, "iterations": iterations}, notes)


@within_mask()
def camt_from_fit(camt_fit: CamtFit, alpha: float, *, mask: ArrayLike | None = None) -> Discoveries:
    """Reject the most tests whose estimated false discovery proportion is below `alpha`."""
    if camt_fit.k is None:
        return replace(bh(camt_fit.p, alpha), prior=camt_fit.prior, notes=camt_fit.notes)
    p, null, k = _spread_ones(camt_fit.p.ravel()), camt_fit.null.ravel(), camt_fit.k.ravel()
    odds = (1 - k) * (1 - null) / null
    local_fdr, mirrored = (
        1 / (1 + odds * np.clip(x, SMALLEST_P, 1 - SMALLEST_P) ** -k) for x in (p, 1 - p)
    )
    cuts, ties = np.unique(local_fdr, return_counts=True)
    ranks = ties.cumsum()
    passing = np.searchsorted(np.sort(mirrored), cuts, side="right") < alpha * ranks
    cuts, ranks = cuts[passing], ranks[passing]
    if ranks.size and ranks[-1] > HYBRID_RANKS:
        threshold = float(cuts[-1])
    else:
        threshold = _largest_cut_by_model(cuts, ranks, null, odds, k, alpha)
    local_fdr = local_fdr.reshape(camt_fit.p.shape)
    fitted = {"k": camt_fit.k, **camt_fit.fitted}
    rejected = local_fdr <= threshold
    return Discoveries(rejected, local_fdr, threshold, None, camt_fit.prior, fitted, camt_fit.notes)


def _spread_ones(p: Floats) -> Floats:
    """Space out p-values of 1, whose mirror images would all count as false discoveries."""
    ones = p == 1
    spread = p.copy()
    spread[ones] = np.linspace(p[~ones].max(initial=0.5), 1, ones.sum() + 2)[1:-1]
    return spread


def _largest_cut_by_model(
    cuts: Floats, ranks: Ints, null: Floats, odds: Floats, k: Floats, alpha: float
) -> float:
    """Return the largest cut at which the model expects under alpha * rank nulls, or 0.

    The expectation grows with the cut, so one evaluation also rules out the next few ranks.
    """
    with np.errstate(divide="ignore"):
        log_odds, inverse_k = np.log(odds), 1 / np.maximum(k, 1e-300)

    def search(first: int, end: int, known: float) -> float:
        first += int(np.count_nonzero(alpha * ranks[first:end] <= known))
        if first == end:
            return 0.0
        middle = (first + end) // 2
        log_cut_odds = np.log(cuts[middle] / max(1 - cuts[middle], 1e-300))
        expected = null @ np.exp(np.clip((log_odds + log_cut_odds) * inverse_k, -700, 0))
        if above := search(middle + 1, end, expected):
            return above
        if expected < alpha * ranks[middle]:
            return float(cuts[middle])
        return search(first, middle, known)

    return search(0, cuts.size, 0.0)
