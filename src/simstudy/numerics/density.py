"""Gaussian kernel densities in one or two dimensions, in linear time.

Points are spread over a grid with cubic B-splines, blurred, and read back with the same splines.
Each of the two spline steps adds a variance that does not depend on where a point falls in its
cell, so a blur narrower by just that much gives the exact sum to about 1e-4 on a coarse grid.
"""

from collections.abc import Sequence

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats

# Lengths are in bandwidths.
REACH = 12  # the kernel is cut here, at 5e-32 of its peak
NODES_PER_BANDWIDTH = 4
WIDEST_GRID = {1: 4096, 2: 96}  # by dimension
MOST_EXACT_PAIRS = 20_000  # fewer are quicker to sum than to bin


def normal_density(x: Floats, sd: float = 1.0) -> Floats:
    """Return the density of N(0, sd²)."""
    return np.exp(-0.5 * (x / sd) ** 2) / (sd * np.sqrt(2 * np.pi))


def kernel_sum(
    sources: Sequence[Floats], targets: Sequence[Floats], bandwidths: Sequence[float]
) -> Floats:
    """At each target, sum the Gaussian densities centred on the sources.

    Each argument has one entry per dimension. Targets too far apart for one grid are halved until
    they fit, so distant clusters get grids of their own and lone outliers are summed exactly.
    """
    scale = np.array(bandwidths)[:, None]
    points = np.stack(targets) / scale
    total = np.zeros(points.shape[1])
    pending = [(np.stack(sources) / scale, points, np.arange(total.size))] if total.size else []
    while pending:
        near, points, places = pending.pop()
        low, high = points.min(axis=1, keepdims=True), points.max(axis=1, keepdims=True)
        near = near.compress(((near >= low - REACH) & (near <= high + REACH)).all(axis=0), axis=1)
        if near.shape[1] * places.size <= MOST_EXACT_PAIRS:
            total[places] = _exact_sum(near, points)
        elif (high - low).max() <= WIDEST_GRID[len(points)]:
            total[places] = _binned_sum(near, points)
        else:
            axis = np.argmax(high - low)
            upper = points[axis] - low[axis] > (high[axis] - low[axis]) / 2
            pending += [(near, points.compress(h, axis=1), places[h]) for h in (upper, ~upper)]
    return total / scale.prod()


def _exact_sum(sources: Floats, targets: Floats) -> Floats:
    return normal_density(targets[:, :, None] - sources[:, None, :]).prod(axis=0).sum(axis=1)


def _binned_sum(sources: Floats, targets: Floats) -> Floats:
    origin = np.minimum(sources.min(axis=1), targets.min(axis=1))[:, None]
    sources = (sources - origin) * NODES_PER_BANDWIDTH
    targets = (targets - origin) * NODES_PER_BANDWIDTH
    # A point in cell i touches nodes i to i + 3.
    grid = np.zeros(np.maximum(sources.max(axis=1), targets.max(axis=1)).astype(int) + 4)
    if grid.ndim == 1:
        _spread_line(sources[0], grid)
        radius = REACH * NODES_PER_BANDWIDTH
        blurred = np.convolve(grid, _blur(np.arange(-radius, radius + 1)))[radius:-radius]
        return _read_line(blurred, targets[0])
    _spread_plane(sources[0], sources[1], grid)
    rows, columns = (_blur_matrix(size) for size in grid.shape)
    return _read_plane(rows @ grid @ columns, targets[0], targets[1])


def _blur(nodes_apart: np.ndarray) -> Floats:
    spline_variance = 1 / (3 * NODES_PER_BANDWIDTH**2)
    distance = np.abs(nodes_apart) / NODES_PER_BANDWIDTH
    return normal_density(distance, np.sqrt(1 - 2 * spline_variance)) * (distance <= REACH)


def _blur_matrix(size: int) -> Floats:
    diagonals = _blur(np.arange(1 - size, size))
    return np.lib.stride_tricks.sliding_window_view(diagonals, size)[::-1].copy()


@njit(cache=True)
def _spline(position: float) -> tuple[int, tuple[float, float, float, float]]:
    """Return the first of the four nodes around a position, and their weights."""
    cell = int(position)
    f = position - cell
    g = 1 - f
    return cell, (g**3 / 6, 2 / 3 - f * f * (1 + g) / 2, 2 / 3 - g * g * (1 + f) / 2, f**3 / 6)


@njit(cache=True)
def _spread_line(x: Floats, grid: Floats) -> None:
    for n in range(x.size):
        first, weights = _spline(x[n])
        for i in range(4):
            grid[first + i] += weights[i]


@njit(cache=True)
def _read_line(grid: Floats, x: Floats) -> Floats:
    values = np.zeros(x.size)
    for n in range(x.size):
        first, weights = _spline(x[n])
        for i in range(4):
            values[n] += grid[first + i] * weights[i]
    return values


@njit(cache=True)
def _spread_plane(x: Floats, y: Floats, grid: Floats) -> None:
    for n in range(x.size):
        row, down = _spline(x[n])
        column, across = _spline(y[n])
        for i in range(4):
            for j in range(4):
                grid[row + i, column + j] += down[i] * across[j]


@njit(cache=True)
def _read_plane(grid: Floats, x: Floats, y: Floats) -> Floats:
    values = np.zeros(x.size)
    for n in range(x.size):
        row, down = _spline(x[n])
        column, across = _spline(y[n])
        value = 0.0
        for i in range(4):
            for j in range(4):
                value += grid[row + i, column + j] * (down[i] * across[j])
        values[n] = value
    return values
