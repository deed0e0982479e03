"""GAP: grouping by an auxiliary statistic, adjusting by group, and pooling."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.group_search import best_groups
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.signal_rate import screen
from simstudy.numerics.arrays import Floats, Ints
from simstudy.numerics.checks import as_floats, as_level, as_probabilities

MOST_CUTS = 512  # the search is quadratic in the number of cuts


@within_mask("p", "aux")
def gap(
    p: ArrayLike, aux: ArrayLike, alpha: float = 0.05, *, mask: ArrayLike | None = None
) -> Discoveries:
    """Split the tests into three groups by `aux`, weight each by its odds of a signal, apply BH.

    Of all pairs of cuts on a grid with steps of about 0.1, the pair that rejects most is used. The
    false discovery rate is controlled asymptotically if `aux` is independent of the null p-values
    and there are many signals. With few or none it is far above `alpha`.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    aux : array_like
        The auxiliary statistic, on the scale of a z-value. If it fills more than 512 steps of the
        grid, only 512 cuts are tried, and `notes` says so.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is min(p / w, 1), `weights` is w and `prior` the signal rate of each test's
        group. `fitted` holds the two ``cuts``, the groups' ``sizes`` and ``signal_rates``, and
        ``tau``, above which a p-value counts as null.

    References
    ----------
    Xia, Cai and Sun (2020), JASA 115, 1236-1250. The weights are equation (5) of Xia and Li,
    Hypothesis testing for network data with power enhancement.

    Examples
    --------
    Of 5,000 features, 500 have means away from 0, and those differ between the groups.

    >>> import numpy as np
    >>> from simstudy import methods, statistics
    >>> x, y = np.random.default_rng(0).normal(size=(2, 50, 5000))
    >>> x[:, :500] += 1.0
    >>> y[:, :500] += 0.5
    >>> tests = statistics.two_sample(x, y)
    >>> methods.gap(tests.p, tests.aux).count, methods.bh(tests.p).count
    (329, 119)
    """
    alpha = as_level(alpha)
    p = as_probabilities(p)
    aux = as_floats(aux, "aux", shape=p.shape)
    screened = screen(p)
    notes = screened.notes

    scale = math.sqrt(math.log(max(p.size, 2)))
    step = scale / round(10 * scale)
    with np.errstate(over="ignore"):
        level = np.ceil(aux / step)  # the first multiple of the step that is not below aux
    cuts, counts = np.unique(level if p.size else [0.0], return_counts=True)
    if cuts.size > MOST_CUTS:
        notes += (
            f"The auxiliary statistic fills {cuts.size} steps of GAP's grid, so at most "
            f"{MOST_CUTS} cuts were tried. Is it on the scale of a z-value?",
        )
        cuts = _thin(cuts, counts)

    result = best_groups(p, level, np.append(cuts[0] - 1, cuts), screened.tau, alpha)
    fitted = {**result.fitted, "cuts": result.fitted["cuts"] * step, "tau": screened.tau}
    return replace(result, fitted=fitted, notes=notes + result.notes)


def _thin(cuts: Floats, counts: Ints) -> Floats:
    """Spread half of the cuts evenly over the tests, and half over the steps to serve the tails."""
    position = (counts / counts.sum() + 1 / counts.size).cumsum()
    chosen = np.searchsorted(position, np.linspace(position[0], position[-1], MOST_CUTS))
    return cuts[np.unique(chosen)]
