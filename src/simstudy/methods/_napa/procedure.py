"""Neighbourhood-assisted and posterior-adjusted testing."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._laws import weight_by_odds
from simstudy.methods._napa.joint_grid import PAIRS_PER_CELL, SlabGrid, choose_grid, grid_sums
from simstudy.methods._napa.joint_kernel import Sites, exact_sums, pair_count
from simstudy.methods._shared.signal_rate import rate_from_sums, screen, spatial_rate
from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.numerics.bandwidths import plug_in_bandwidth
from simstudy.numerics.checks import as_floats, as_level, as_positive, as_tested_p

ALWAYS_EXACT = 20_000  # sites
LARGEST_RHO = 0.99
NARROWEST_KERNEL = 0.01  # in sites; a neighbour's weight has long been 0 by then


def napa(
    p: ArrayLike,
    aux: ArrayLike,
    alpha: float = 0.05,
    mask: ArrayLike | None = None,
    *,
    bandwidth: float | None = None,
    leave_one_out: bool = False,
    algorithm: Literal["auto", "exact", "grid"] = "auto",
    aux_spread: Literal["gaps", "values"] = "gaps",
) -> Discoveries:
    """Weight each p-value by the odds of a signal among sites near it in location and in `aux`.

    This is :func:`laws` with a bivariate Gaussian kernel in the distance between two sites and
    the gap between their auxiliary statistics.

    The false discovery rate is controlled asymptotically, if `aux` is independent of p under the
    null and there are signals. In the paper's settings it is 0.05 to 0.07 at level 0.05. With no
    signal at all it is above 0.5, and still above the level with `leave_one_out`.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1]. The shape of the array is the lattice.
    aux : array_like
        The auxiliary statistic, on any scale, such as ``statistics.two_sample(x, y).aux``.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything and are nobody's neighbours.
    bandwidth : float, optional
        The spatial bandwidth, in sites. The default depends on the shape alone: the plug-in
        bandwidth of each axis, averaged.
    leave_one_out : bool
        Estimate the signal rate at each site without that site's own p-value.
    algorithm : {"auto", "exact", "grid"}
        Sum over all nearby pairs, or approximate the sums on a grid in linear time. "auto" is
        exact up to 20,000 tests, and beyond that wherever it is the faster.
    aux_spread : {"gaps", "values"}
        The sample whose spread sets the bandwidth in `aux`, which the paper leaves open: the gaps
        to the first site's `aux`, or `aux` itself. The second gives a wider kernel and a lower
        false discovery rate; only the first gives the paper's real-data count.

    Returns
    -------
    Discoveries
        `prior` is the estimated posterior probability of a signal, `weights` its odds and
        `statistic` p over the odds. `fitted` holds ``tau``, ``bandwidth``, ``aux_bandwidth``,
        ``rho`` and the ``algorithm`` used.

    References
    ----------
    Ma, Xia and Li, NAPA: neighborhood-assisted and posterior-adjusted two-sample inference,
    equations (3.5) and (5.8) and Algorithm 1.

    Examples
    --------
    Two groups of 30 images differ on a square of 225 sites.

    >>> import numpy as np
    >>> from simstudy import methods, statistics
    >>> x, y = np.random.default_rng(0).normal(size=(2, 30, 40, 40))
    >>> x[:, 10:25, 10:25] += 0.6
    >>> tests = statistics.two_sample(x, y)
    >>> methods.napa(tests.p, tests.aux).count, methods.bh(tests.p).count
    (182, 25)
    """
    alpha = as_level(alpha)
    p, tested = as_tested_p(p, mask)
    aux = as_floats(aux, "aux", shape=p.shape, mask=tested)[tested]
    h = plug_in_bandwidth(p.shape) if bandwidth is None else as_positive(bandwidth, "bandwidth")
    if algorithm not in ("auto", "exact", "grid"):
        raise ValueError(f"algorithm must be 'auto', 'exact' or 'grid', not {algorithm!r}")
    if aux_spread not in ("gaps", "values"):
        raise ValueError(f"aux_spread must be 'gaps' or 'values', not {aux_spread!r}")

    if aux.size == 0 or aux.min() == aux.max():
        rate = spatial_rate(p, tested, h, leave_one_out=leave_one_out)
        fitted = {**rate.fitted, "aux_bandwidth": 0.0, "rho": 0.0, "algorithm": "exact"}
        notes = (*rate.notes, "The auxiliary statistic is constant, so NAPA reduces to LAWS.")
        return weight_by_odds(p, replace(rate, fitted=fitted, notes=notes), alpha)

    screened = screen(p)
    position = _positions(tested)
    level, aux_bandwidth, rho = _scale_aux(aux, position, aux_spread)
    order = np.argsort(level)
    sites = Sites(
        position.take(order, axis=1),
        level[order],
        screened.passed[tested][order],
        max(h, NARROWEST_KERNEL),
        rho,
    )
    grid = _grid_to_use(sites, algorithm)
    passed_sum, mass = np.empty((2, aux.size))
    passed_sum[order], mass[order] = exact_sums(sites) if grid is None else grid_sums(sites, grid)
    rate = rate_from_sums(
        screened,
        tested,
        passed_sum,
        mass,
        leave_one_out=leave_one_out,
        bandwidth=h,
        aux_bandwidth=aux_bandwidth,
        rho=rho,
        algorithm="exact" if grid is None else "grid",
    )
    return weight_by_odds(p, rate, alpha)


def _positions(tested: Bools) -> Ints:
    """Return the tested sites' coordinates, from 0, on the axes along which they differ."""
    lines = [line - line.min() for line in np.nonzero(tested)]
    return np.array([line for line in lines if line.any()])


def _scale_aux(aux: Floats, position: Ints, spread: str) -> tuple[Floats, float, float]:
    """Return `aux` in bandwidths, its bandwidth and ρ, all measured from the first site."""
    # A power of two rescales without rounding, and keeps the squares from overflowing.
    _, exponent = np.frexp(np.abs(aux).max())
    shift = np.ldexp(aux, -exponent)
    shift -= shift[0]
    gap = np.abs(shift)
    distance = np.sqrt(sum((line - line[0]) ** 2 for line in position))
    normal_scale = (4 / (3 * aux.size)) ** 0.2 * (gap if spread == "gaps" else shift).std(ddof=1)
    rho = np.clip(np.corrcoef(gap, distance)[0, 1], -LARGEST_RHO, LARGEST_RHO)
    return shift / normal_scale, float(np.ldexp(normal_scale, exponent)), float(rho)


def _grid_to_use(sites: Sites, algorithm: str) -> SlabGrid | None:
    if algorithm == "exact" or (algorithm == "auto" and sites.level.size <= ALWAYS_EXACT):
        return None
    grid = choose_grid(sites)
    if algorithm == "auto":
        return grid if grid and PAIRS_PER_CELL * grid.cells < pair_count(sites) else None
    if grid is None:
        raise ValueError(
            f"with bandwidth {sites.bandwidth:.3g} and rho {sites.rho:.2f}, a grid on this lattice "
            "would take too much memory; use algorithm='exact'"
        )
    return grid
