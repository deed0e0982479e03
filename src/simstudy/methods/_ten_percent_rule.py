"""The custom of testing only voxels that are lesioned, and spared, in enough subjects."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._bh import bh
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.numerics.checks import as_probabilities


@within_mask("p", "prevalence")
def ten_percent_rule(
    p: ArrayLike, prevalence: ArrayLike, alpha: float = 0.05, *, mask: ArrayLike | None = None
) -> Discoveries:
    """Apply BH to the voxels whose prevalence lies strictly between 0.1 and 0.9.

    It has BH's guarantee if the null p-values are valid given the prevalence.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    prevalence : array_like
        The share of subjects with a lesion, in [0, 1] and shaped like `p`.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is p, or NaN where left out. `weights` are 0 there, and average 1.

    References
    ----------
    Zheng, McLain, Habiger, Rorden and Fridriksson, "False discovery rate control for
    lesion-symptom mapping with heterogeneous data via weighted p-values", Section 3.2.

    Examples
    --------
    The first voxel is lesioned in too few subjects to be tested.

    >>> from simstudy import methods
    >>> methods.ten_percent_rule([0.001, 0.02, 0.6], prevalence=[0.05, 0.3, 0.5]).rejected
    array([False,  True, False])
    """
    p = as_probabilities(p)
    prevalence = as_probabilities(prevalence, "prevalence", shape=p.shape)
    kept = (prevalence > 0.1) & (prevalence < 0.9)
    count = int(kept.sum())
    weights = np.where(kept, p.size / max(count, 1), 0.0)
    notes = () if count else ("No prevalence lies between 0.1 and 0.9, so nothing is tested.",)
    return replace(bh(p, alpha, kept), weights=weights, notes=notes)
