"""The sums of :mod:`simstudy.methods._napa.joint_kernel` in linear time, by binning and the FFT.

Sites are spread multilinearly onto a coarse grid in (auxiliary statistic, location), convolved
with the kernel and read back. The first axis is taken in overlapping slabs, so memory stays
bounded however far the auxiliary statistic ranges.
"""

from dataclasses import dataclass
from math import ceil, prod, sqrt

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy import fft

from simstudy.methods._napa.joint_kernel import Sites, exact_sums
from simstudy.numerics.arrays import Floats, Ints

REACH = 4.5  # in bandwidths; the weight there is 4e-5, far below the error of binning
RESOLUTIONS = (8, 6, 4, 3, 2)  # nodes to the kernel's width
CELLS_PER_SITE = 50  # what a finer resolution may cost
LARGEST_SLAB = 50_000_000  # cells, of about 20 bytes each; only a large ρ needs over a fifth
PAIRS_PER_CELL = 12  # this many exact weights take as long as one cell
LEAST_BINNED_MASS = 20.0  # with fewer neighbours, the errors of binning do not average out


@dataclass(frozen=True)
class SlabGrid:
    """The layout of one slab."""

    resolution: float  # nodes to a bandwidth
    steps: tuple[int, ...]  # lattice sites between nodes, by spatial axis
    shape: tuple[int, ...]  # padded against wrapping round; the auxiliary statistic comes first
    halo: int  # the levels at each end that only supply neighbours
    slabs: int

    @property
    def cells(self) -> int:
        """The cells of all slabs and of the kernel."""
        return prod(self.shape) * (self.slabs + 1)


def choose_grid(sites: Sites) -> SlabGrid | None:
    """Return the finest grid whose cost is in proportion to the sites; None if none fits memory."""
    extent = sites.position.max(axis=1).tolist()
    width = sqrt(1 - sites.rho**2)  # in bandwidths: correlation narrows the kernel to a ridge
    grids = [_layout(sites, extent, resolution / width) for resolution in RESOLUTIONS]
    grids = [grid for grid in grids if prod(grid.shape) <= LARGEST_SLAB]
    affordable = [grid for grid in grids if grid.cells <= CELLS_PER_SITE * sites.level.size]
    return next(iter(affordable or grids[-1:]), None)


def grid_sums(sites: Sites, grid: SlabGrid) -> tuple[Floats, Floats]:
    """Approximate :func:`exact_sums`. Sites with few neighbours get the exact sums."""
    level = sites.level * grid.resolution
    # Marks ride in the imaginary part, so one transform yields both sums.
    values = 1 + 1j * sites.marked
    sums = np.zeros(level.size, dtype=complex)
    transfer = _transfer(sites, grid)
    strides = np.array([prod(grid.shape[axis + 1 :]) for axis in range(len(grid.shape))])

    start = 0
    while start < level.size:
        bottom = np.floor(level[start]) - grid.halo
        top = bottom + grid.shape[0] - 1
        low, stop, high = np.searchsorted(level, [bottom, top - grid.halo, top])
        # In the tails of the auxiliary statistic, exact sums are cheaper than a slab.
        if (stop - start) * (high - low) > PAIRS_PER_CELL * transfer.size:
            nodes = np.empty((high - low, strides.size))
            nodes[:, 0] = np.minimum(level[low:high] - bottom, np.nextafter(top - bottom, 0))
            nodes[:, 1:] = sites.position[:, low:high].T / grid.steps
            slab = np.zeros(grid.shape, dtype=np.complex64)
            _exchange(slab.ravel(), strides, nodes, values[low:high], True)
            slab = fft.fftn(slab, overwrite_x=True)
            slab *= transfer
            slab = fft.ifftn(slab, overwrite_x=True)
            _exchange(
                slab.ravel(), strides, nodes[start - low : stop - low], sums[start:stop], False
            )
        start = stop

    sparse = sums.real < LEAST_BINNED_MASS
    if not sparse.any():
        return sums.imag, sums.real
    marked_sum, mass = exact_sums(sites, sparse)
    return np.where(sparse, marked_sum, sums.imag), np.where(sparse, mass, sums.real)


def _layout(sites: Sites, extent: list[int], resolution: float) -> SlabGrid:
    steps = [max(1, int(min(sites.bandwidth / resolution + 0.25, last))) for last in extent]
    space = []
    for last, step in zip(extent, steps, strict=True):
        nodes = last // step + 2
        space.append(fft.next_fast_len(nodes + ceil(min(REACH * sites.bandwidth / step, nodes))))
    halo = ceil(REACH * resolution)
    # Stragglers beyond these quantiles will be summed exactly.
    tail = sites.level.size // 1000
    levels = ceil((sites.level[-1 - tail] - sites.level[tail]) * resolution) + 2
    depth = min(levels + 2 * halo, 10 * halo, max(4 * halo, LARGEST_SLAB // (5 * prod(space))))
    depth = fft.next_fast_len(depth)
    slabs = ceil(levels / (depth - 2 * halo - 1))
    return SlabGrid(resolution, tuple(steps), (depth, *space), halo, slabs)


def _transfer(sites: Sites, grid: SlabGrid) -> NDArray[np.float32]:
    """Return the kernel's transform, with the blur of spreading and reading divided out."""
    frequency, *spatial = np.meshgrid(*map(fft.fftfreq, grid.shape), indexing="ij", sparse=True)
    a_squared = np.zeros((), dtype=float)
    spatial_blur = np.ones((), dtype=float)
    for f, step in zip(spatial, grid.steps, strict=True):
        a_squared = a_squared + (f * f.size * step / sites.bandwidth) ** 2
        # Sites lie on whole numbers, so a step of 1 blurs nothing.
        spatial_blur = spatial_blur * (np.sinc(f) / np.sinc(f / step)) ** 4
    a = np.sqrt(a_squared).astype(np.float32)
    b = (np.abs(frequency) * frequency.size / grid.resolution).astype(np.float32)
    exponent = -0.5 * ((a - sites.rho * b) ** 2 / (1 - sites.rho**2) + b * b)
    # The bound keeps subnormal numbers, which are slow, out of the transform.
    kernel = np.exp(np.maximum(exponent, -30, out=exponent), out=exponent)
    transfer = fft.fftn(kernel).real / spatial_blur.astype(np.float32)
    transfer /= (np.sinc(frequency) ** 4).astype(np.float32)
    return transfer


@njit(cache=True)
def _exchange(
    slab: NDArray[np.complex64],
    strides: Ints,
    nodes: Floats,
    values: NDArray[np.complex128],
    spread: bool,
) -> None:
    """Spread `values` onto the corners around each site, or read them from there."""
    corners = np.empty(1 << strides.size, dtype=np.int64)
    shares = np.empty(1 << strides.size)
    for i in range(len(nodes)):
        corners[0], shares[0] = 0, 1.0
        for axis in range(strides.size):
            below = int(nodes[i, axis])
            beyond = nodes[i, axis] - below
            known = 1 << axis
            for c in range(known):
                corners[c] += below * strides[axis]
                corners[known + c] = corners[c] + strides[axis]
                shares[known + c] = shares[c] * beyond
                shares[c] -= shares[known + c]
        for c in range(corners.size):
            if spread:
                slab[corners[c]] += shares[c] * values[i]
            else:
                values[i] += shares[c] * slab[corners[c]]
