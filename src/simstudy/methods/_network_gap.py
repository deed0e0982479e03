"""Algorithm 2 of Xia and Li: GAP with a grid that suits the links of networks."""

import math

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.group_search import FLOOR, best_groups
from simstudy.methods._shared.masks import within_mask
from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_floats, as_level
from simstudy.statistics._tails import two_sided_p

REACH = 16  # cuts stay within this multiple of √(log q)


@within_mask("z", "aux")
def network_gap(
    z: ArrayLike,
    aux: ArrayLike,
    alpha: float = 0.05,
    *,
    storey_cutoff: float = 0.1,
    floor: float = FLOOR,
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Test every link, with p-values weighted within three groups of the auxiliary statistic.

    This is :func:`gap` with a fixed Storey cut-off and a grid that starts at the least `aux`. The
    false discovery rate is controlled asymptotically if `aux` is independent of the null `z` and
    many links differ. With few it is far above `alpha`, and with none it can be close to 1.

    Parameters
    ----------
    z : array_like
        One z-value for each of the q links, standard normal under the null; it may be infinite.
        Give each link once, not a symmetric matrix.
    aux : array_like
        The auxiliary statistic of :func:`simstudy.statistics.link_statistics`; it may be infinite.
        No cut is tried beyond ±16 √(log q).
    alpha : float
        The nominal false discovery rate.
    storey_cutoff : float
        A group's share of nulls is estimated from its p-values above this.
    floor : float
        A group's signal rate is kept within [floor, 1 - floor]. The paper prints 1e-5. With 0.01
        the method finds exactly the links of the paper's Table 4; that value was fitted to them.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is min(p / w, 1), `weights` is w and `prior` the signal rate of each link's
        group. `fitted` holds the two ``cuts`` and the groups' ``sizes`` and ``signal_rates``.

    References
    ----------
    Xia and Li, Hypothesis testing for network data with power enhancement, Algorithm 2 and
    equation (5).

    Examples
    --------
    >>> import numpy as np
    >>> from simstudy import methods
    >>> rng = np.random.default_rng(0)
    >>> differs = np.arange(4950) < 500
    >>> z, aux = rng.normal(3 * differs), rng.normal(3 * differs)
    >>> methods.network_gap(z, aux).count, methods.network_fdr(z).count
    (382, 240)
    """
    alpha = as_level(alpha)
    storey_cutoff = as_level(storey_cutoff, "storey_cutoff")
    floor = as_level(floor, "floor")
    if floor >= 0.5:
        raise ValueError(f"floor must be below 0.5, not {floor!r}")
    z = as_floats(z, "z", finite=False)
    aux = as_floats(aux, "aux", shape=z.shape, finite=False)
    return best_groups(two_sided_p(z), aux, _grid(aux), storey_cutoff, alpha, floor)


def _grid(aux: Floats) -> Floats:
    links = max(aux.size, 2)
    nodes = (1 + math.sqrt(1 + 8 * links)) / 2
    scale = math.sqrt(math.log(links))
    step = scale / round(10 * math.sqrt(math.log(nodes)))
    span = (aux.min(), aux.max()) if aux.size else (0.0, 0.0)
    least, greatest = np.clip(span, -REACH * scale, REACH * scale)
    # Two clipped ends are a whole number of steps apart, which rounding must not shorten.
    return least + step * np.arange(-1, math.floor((greatest - least) / step + 1e-9) + 1)
