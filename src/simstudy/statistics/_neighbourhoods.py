"""Each subject's sums over the neighbours of every test: on a lattice, a mesh or a network.

Values are subjects by tests. A sum includes the test itself, and its scale is arbitrary: a
neighbour score depends on neither.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy import sparse

from simstudy.numerics.arrays import Bools, Singles

NARROWEST = 4  # sites
SCALES = 4
VALUES_AT_ONCE = 4_000_000
LONGEST_DENSE_AXIS = 1024
NEGLIGIBLE = 1e-6  # of a kernel's peak


def lattice_sizes(tests: int) -> list[float]:
    """Return how many sites the neighbourhoods hold: 4, 16, 64 and 256, or more in large images."""
    ratio = max(4.0, (tests / (12 * NARROWEST)) ** (1 / (SCALES - 1)))
    sizes = [NARROWEST * ratio**scale for scale in range(SCALES)]
    return [size for size in sizes if size < tests / 2]


def lattice_sums(values: Singles, sites: Bools) -> Iterator[Singles]:
    """Yield sums under ever wider Gaussian kernels. The tests lie at the true `sites`, in order."""
    box = np.squeeze(sites[tuple(slice(axis.min(), axis.max() + 1) for axis in np.nonzero(sites))])
    places = np.flatnonzero(box)
    step = max(1, VALUES_AT_ONCE // box.size)
    for size in lattice_sizes(places.size):
        width = size ** (1 / box.ndim) / np.sqrt(2 * np.pi)
        sums = np.empty_like(values)
        for start in range(0, len(values), step):
            rows = slice(start, start + step)
            sums[rows] = _smoothed(values[rows], box.shape, places, width)
        yield sums


def mesh_sums(values: Singles, adjacency: sparse.csr_array) -> Iterator[Singles]:
    """Yield averages after 1, 4, 16 and 64 steps of a random walk that may stay where it is."""
    tests = values.shape[1]
    steps = adjacency + sparse.eye_array(tests)
    walk = sparse.csr_array(sparse.diags_array(1 / steps.sum(axis=1)) @ steps, dtype=np.float32)
    averages, taken = np.ascontiguousarray(values.T), 0
    for scale in range(len(lattice_sizes(tests))):
        for _ in range(4**scale - taken):
            averages = walk @ averages
        taken = 4**scale
        yield averages.T


def node_sums(values: Singles, links: Bools) -> Iterator[Singles]:
    """Yield sums over the links at a link's first node, then at its second.

    The tests lie at the true entries of `links`, a matrix of nodes by nodes, in order.
    """
    ends = np.nonzero(links)
    tests = np.arange(values.shape[1])
    touches = sparse.csr_array(
        (np.ones(2 * tests.size, dtype=np.float32), (np.concatenate(ends), np.tile(tests, 2))),
        shape=(len(links), tests.size),
    )
    strengths = np.ascontiguousarray((touches @ values.T).T)
    for end in ends:
        yield strengths.take(end, axis=1)


def _smoothed(values: Singles, shape: tuple[int, ...], places: np.ndarray, width: float) -> Singles:
    size = int(np.prod(shape))
    images = values
    if places.size < size:
        images = np.zeros((len(values), size), dtype=np.float32)
        images[:, places] = values
    following = size
    for length in shape:
        following //= length
        images = _along_middle_axis(images.reshape(-1, length, following), width)
    images = images.reshape(len(values), size)
    return images.take(places, axis=1) if places.size < size else images


def _along_middle_axis(images: Singles, width: float) -> Singles:
    length = images.shape[1]
    if length > LONGEST_DENSE_AXIS:
        from scipy.signal import fftconvolve  # slow to import, and seldom needed

        kernel = _gaussian(np.arange(1 - length, length), width)
        return fftconvolve(images, kernel[None, kernel > 0, None], mode="same", axes=1)
    if images.shape[2] == 1:
        return images[:, :, 0] @ _kernel_matrix(length, width)
    return _kernel_matrix(length, width) @ images


@lru_cache(maxsize=16)
def _kernel_matrix(length: int, width: float) -> Singles:
    return _gaussian(np.subtract.outer(np.arange(length), np.arange(length)), width)


def _gaussian(lags: np.ndarray, width: float) -> Singles:
    kernel = np.exp(-0.5 * (lags / width) ** 2)
    return np.where(kernel > NEGLIGIBLE, kernel, 0).astype(np.float32)
