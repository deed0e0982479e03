"""NAPA's kernel on location and auxiliary statistic, summed exactly over nearby pairs.

The weight between two sites is exp(-(a² - 2ρab + b²) / 2(1 - ρ²)), where a is their distance and
b the gap between their auxiliary statistics, both in bandwidths. It does not factorise.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Bools, Floats, Ints

REACH = 7.0  # if a or b is larger, the weight is below 3e-11 whatever ρ is
NARROWEST_TILE = 8  # in sites; narrower tiles leave runs too short to vectorise
TILED_AXES = 3


@dataclass(frozen=True)
class Sites:
    """Lattice sites in ascending order of their auxiliary statistic, and the kernel on them."""

    position: Ints  # shape (axes, sites), counted from 0
    level: Floats  # the auxiliary statistic, in bandwidths
    marked: Bools
    bandwidth: float
    rho: float


def exact_sums(sites: Sites, wanted: Bools | None = None) -> tuple[Floats, Floats]:
    """Return each site's weight from the marked sites and from all sites, itself included.

    If only some sites are `wanted`, the sums at the others are 0.
    """
    tile, tile_pairs = _tiles(sites, both_ways=wanted is not None)
    order = np.argsort(tile, kind="stable")
    starts = np.concatenate([[0], np.cumsum(np.bincount(tile))])
    in_order = _sum_pairs(
        np.ascontiguousarray(sites.position[:, order] / sites.bandwidth),
        sites.level[order],
        sites.marked[order].astype(float),
        sites.rho,
        starts,
        tile_pairs,
        np.ones(order.size, dtype=bool) if wanted is None else wanted[order],
        wanted is None,
    )
    sums = np.empty_like(in_order)
    sums[:, order] = in_order
    return sums[0], sums[1]


def pair_count(sites: Sites) -> float:
    """Estimate how many weights :func:`exact_sums` would compute."""
    tile, tile_pairs = _tiles(sites, both_ways=True)
    sizes = np.bincount(tile).astype(float)
    near_in_space = sizes[tile_pairs[:, 0]] @ sizes[tile_pairs[:, 1]]
    sample = sites.level[:: 1 + sites.level.size // 1000]
    above = np.searchsorted(sample, sample + REACH) - np.arange(sample.size)
    return float(near_in_space * above.mean() / sample.size)


def _tiles(sites: Sites, both_ways: bool) -> tuple[Ints, Ints]:
    """Cut the longest axes into tiles so wide that only adjacent tiles interact.

    Returns each site's tile and the adjacent pairs of tiles, a tile being adjacent to itself.
    """
    extent = sites.position.max(axis=1)
    width = int(np.clip(np.ceil(REACH * sites.bandwidth), NARROWEST_TILE, 2**62))
    axes = np.argsort(-extent, kind="stable")[:TILED_AXES]
    shape = extent[axes] // width + 3  # an empty border saves checking for the edge
    tile = np.ravel_multi_index(tuple(sites.position[axis] // width + 1 for axis in axes), shape)
    occupied = np.bincount(tile, minlength=shape.prod()) > 0
    shifts = np.ravel_multi_index(
        tuple(np.transpose([*product(range(3), repeat=axes.size)])), shape
    )
    shifts = shifts - shifts[shifts.size // 2]
    first = np.flatnonzero(occupied)[:, None]
    second = first + (shifts if both_ways else shifts[shifts >= 0])
    pairs = np.stack(np.broadcast_arrays(first, second), axis=-1)[occupied[second]]
    return tile, pairs


@njit(cache=True, fastmath=True, error_model="numpy")
def _sum_pairs(
    position: Floats,
    level: Floats,
    marked: Floats,
    rho: float,
    starts: Ints,
    tile_pairs: Ints,
    wanted: Bools,
    mutual: bool,
) -> Floats:
    """Slide a window in `level` along each pair of tiles. If `mutual`, a weight serves both ends.

    The inner loops run over slices from index 0, which is what lets them vectorise.
    """
    sums = np.zeros((2, level.size))
    weights = np.empty(level.size)
    scale = -0.5 / (1 - rho * rho)
    for pair in range(len(tile_pairs)):
        here, there = tile_pairs[pair, 0], tile_pairs[pair, 1]
        low, high, end = starts[there], starts[there], starts[there + 1]
        for i in range(starts[here], starts[here + 1]):
            if not wanted[i]:
                continue
            own_level, own_mark = level[i], marked[i]
            while low < end and level[low] < own_level - REACH:
                low += 1
            while high < end and level[high] <= own_level + REACH:
                high += 1
            if mutual and here == there:
                low = i + 1
                sums[0, i] += own_mark
                sums[1, i] += 1.0
            count = high - low

            for j in range(count):
                weights[j] = 0.0
            for axis in range(len(position)):
                own, others = position[axis, i], position[axis, low:high]
                for j in range(count):
                    weights[j] += (others[j] - own) ** 2
            levels, marks = level[low:high], marked[low:high]
            marked_sum = total = 0.0
            for j in range(count):
                a_squared, b = weights[j], abs(levels[j] - own_level)
                weight = _decay(scale * (a_squared + b * (b - 2 * rho * np.sqrt(a_squared))))
                weights[j] = weight
                marked_sum += weight * marks[j]
                total += weight
            sums[0, i] += marked_sum
            sums[1, i] += total
            if mutual:
                their_marked_sums, their_totals = sums[0, low:high], sums[1, low:high]
                for j in range(count):
                    their_marked_sums[j] += weights[j] * own_mark
                    their_totals[j] += weights[j]
    return sums


@njit(cache=True, fastmath=True, inline="always")
def _decay(x: float) -> float:
    """Return exp(x) for x <= 0 to within 1e-13, as exp(x / 256) squared eight times.

    The library's exp would keep the calling loop from vectorising.
    """
    y = max(x, -50.0) / 256
    e = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y / 720)))))
    for _ in range(8):
        e *= e
    return e
