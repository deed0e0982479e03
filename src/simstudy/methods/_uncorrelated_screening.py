"""Uncorrelated screening: BH on each side of a cut on the auxiliary statistic."""

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.numerics.arrays import Floats, Ints
from simstudy.numerics.checks import as_floats, as_level, as_probabilities


@within_mask("p", "aux")
def uncorrelated_screening(
    p: ArrayLike,
    aux: ArrayLike,
    alpha: float = 0.05,
    *,
    cuts: ArrayLike | None = None,
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Split the tests by ``|aux| > λ``, run BH in each part, and keep the λ that rejects most.

    The smallest λ wins a tie. Control of the false discovery rate is asymptotic, and needs many
    signals and `aux` independent of p under the null. With few signals the rate is above `alpha`:
    each of the two parts spends all of it, and choosing λ from the data is not paid for.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    aux : array_like
        The auxiliary statistic, on the standard normal scale.
    alpha : float
        The nominal false discovery rate.
    cuts : float or array_like, optional
        The values of λ to try. The default is 0, 0.1, ..., 4 times √(ln m).
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `fitted` holds λ as ``cut``, and the largest p-value rejected on each side of it as
        ``threshold_above`` and ``threshold_below``, which are 0 if there is none.

    References
    ----------
    Liu (2014), as described in section 4.3 of Cai, Sun and Wang (2019), JRSS B 81, 187-234.

    Examples
    --------
    >>> from simstudy import methods
    >>> p, aux = [0.02, 0.03, 0.5, 0.9], [4, 5, 0, 1]
    >>> methods.uncorrelated_screening(p, aux, cuts=2).rejected
    array([ True,  True, False, False])
    """
    p = as_probabilities(p)
    size = np.abs(as_floats(aux, "aux", shape=p.shape))
    alpha = as_level(alpha)
    if cuts is None:
        cuts = np.arange(41) / 10 * np.sqrt(np.log(max(p.size, 1)))
    cuts = np.unique(as_floats(np.atleast_1d(cuts), "cuts"))
    if cuts.size == 0 or cuts[0] < 0:
        raise ValueError("cuts must hold at least one value, and none below 0")
    below = np.searchsorted(np.sort(size, axis=None), cuts, side="right")
    # BH never rejects a p-value above alpha, so the search can leave those out.
    small = p <= alpha
    order = np.argsort(p[small])
    counts, thresholds = _step_up_both_sides(
        p[small][order], size[small][order], cuts, np.column_stack([below, p.size - below]), alpha
    )
    best = np.argmax(counts.sum(axis=1))
    low, high = thresholds[best].tolist()
    # A threshold of 0 rejects nothing more, since BH always rejects p = 0.
    rejected = p <= np.where(size > cuts[best], high, low)
    fitted = {"cut": float(cuts[best]), "threshold_above": high, "threshold_below": low}
    return Discoveries(rejected, fitted=fitted)


def screening_on_signed_aux(p: Floats, aux: Floats, alpha: float) -> Discoveries:
    """Split by ``aux > λ``, as section 4.3 of the CARS paper reads to the letter."""
    return uncorrelated_screening(p, np.maximum(aux, 0), alpha)


@njit(cache=True)
def _step_up_both_sides(
    ordered_p: Floats, size: Floats, cuts: Floats, tests: Ints, alpha: float
) -> tuple[Ints, Floats]:
    """Return BH's count and threshold below and above each cut, given the `tests` on each side."""
    ranks = np.zeros(tests.shape, dtype=np.int64)
    counts = np.zeros(tests.shape, dtype=np.int64)
    thresholds = np.zeros(tests.shape)
    for i in range(ordered_p.size):
        for cut in range(cuts.size):
            side = int(size[i] > cuts[cut])
            ranks[cut, side] += 1
            if tests[cut, side] * ordered_p[i] <= alpha * ranks[cut, side]:
                counts[cut, side] = ranks[cut, side]
                thresholds[cut, side] = ordered_p[i]
    return counts, thresholds
