"""Weighted adaptive BH with monotone minimum weights."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.thresholds import step_up
from simstudy.methods._wabh.weights import SizeProblem, Weights
from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_floats, as_level, as_probabilities

INCONCLUSIVE_WEIGHT = 0.1
SOLVED = 0.01  # the largest residual that counts as a root

Search = Literal["root", "published"]


@within_mask("p", "se", "prior")
def wabh(
    p: ArrayLike,
    se: ArrayLike,
    prior: ArrayLike,
    alpha: float = 0.05,
    tau: float = 0.9,
    *,
    search: Search = "root",
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Weight each p-value by how likely its signal is, and by how well its test would show one.

    The weights are proportional to the test sizes that maximise the expected true discoveries
    for a common effect size. That size is the largest for which, at a prior of `tau`, a smaller
    standard error never gets a smaller weight. BH is applied to p / weight at level
    ``alpha / mean(1 - prior)``, and rejects no weighted p-value above `alpha`.

    The false discovery rate is controlled asymptotically under weak dependence, if `se` and
    `prior` are independent of the null p-values and `prior` does not overstate the signals. A
    prior fitted to the same p-values, as in the paper, has no such guarantee.

    Parameters
    ----------
    p : array_like
        One-sided p-values in [0, 1], of any shape.
    se : array_like
        Positive standard errors, shaped like `p`. Their unit does not matter.
    prior : float or array_like
        The probability that each hypothesis is non-null.
    alpha : float
        The nominal false discovery rate.
    tau : float
        Between 0 and 1. Larger values concentrate the weight on fewer tests, which suits
        studies of low power.
    search : {"root", "published"}
        "root" solves the paper's equation (3). "published" is the authors' program: a local
        minimiser that can stop far from the root, and no cap of `alpha` on the threshold.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is min(1, p / `weights`). `fitted` holds the effect size ``eta`` in the unit
        of `se`, the ``residual`` log(implied FDR / alpha), ``pi0``, and ``inconclusive``: the
        tests that were not rejected and whose weight is below 0.1, so were hardly tested.

    References
    ----------
    Zheng, McLain, Habiger, Rorden and Fridriksson, "False discovery rate control for
    lesion-symptom mapping with heterogeneous data via weighted p-values", Algorithm 1 and
    equations (3) and (6).

    Examples
    --------
    The tests differ in precision, and an earlier study says where signals are likely.

    >>> import numpy as np
    >>> from scipy import stats
    >>> from simstudy import methods
    >>> rng = np.random.default_rng(0)
    >>> se = rng.uniform(0.4, 0.8, 4000)
    >>> prior = np.where(np.arange(4000) < 400, 0.9, 0.01)
    >>> signal = rng.random(4000) < prior
    >>> p = stats.norm.sf(rng.normal(signal / se))
    >>> methods.wabh(p, se, prior).count, methods.bh(p).count
    (155, 27)
    """
    p, alpha, tau = as_probabilities(p), as_level(alpha), as_level(tau, "tau")
    se = as_floats(se, "se", shape=p.shape)
    if (se <= 0).any():
        raise ValueError(f"se must be positive: found {se.min()}")
    everywhere = np.full(p.shape, prior) if np.ndim(prior) == 0 else prior
    prior = as_probabilities(everywhere, "prior", shape=p.shape)
    if search not in ("root", "published"):
        raise ValueError(f"search must be 'root' or 'published', not {search!r}")
    if p.size == 0:
        return weighted_bh(p, Weights(p.copy(), np.nan, np.nan, 0.0), prior, alpha)

    problem = SizeProblem(se.ravel(), prior.ravel(), alpha, tau)
    if search == "root":
        return weighted_bh(p, problem.robust_root(), prior, alpha)
    if weights := problem.published_search():
        return weighted_bh(p, weights, prior, alpha, capped=False)
    note = "The published search failed, so the weights are those of the root."
    return weighted_bh(p, problem.robust_root(), prior, alpha, notes=(note,))


def weighted_bh(
    p: Floats,
    weights: Weights,
    prior: Floats,
    alpha: float,
    *,
    capped: bool = True,
    notes: tuple[str, ...] = (),
) -> Discoveries:
    """Apply the decision rule of WABH. A weight of 0 gives a weighted p-value of 1."""
    w = weights.values.reshape(p.shape)
    q = np.divide(p, w, out=np.ones(p.shape), where=p < w)
    nulls = float(np.sum(1 - prior))
    eligible = q <= alpha if capped else q < 1
    rejected, threshold = step_up(np.where(eligible, q, np.nan), nulls, alpha)
    if abs(weights.residual) > SOLVED:
        implied = alpha * np.exp(weights.residual)
        notes += (f"The weights suit a level of {implied:.2g}; the test is still at {alpha:g}.",)
    fitted = {
        "eta": weights.eta,
        "residual": weights.residual,
        "pi0": nulls / max(p.size, 1),
        "inconclusive": (w < INCONCLUSIVE_WEIGHT) & ~rejected,
    }
    return Discoveries(rejected, q, threshold, w, prior.copy(), fitted, notes)
