"""Averages over a site's neighbours, which `mirror` takes at every fit."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.smoothing import LONGEST_DENSE_AXIS, bounding_box

# The model only orders the tests, and single precision halves its cost.
Singles = NDArray[np.float32]

NEIGHBOURHOODS = (8, 32, 128, 512)  # effective numbers of sites under the kernels
REACH = 6  # in bandwidths; the kernel there is below single precision


class Neighbours:
    """Gaussian averages over the other tested sites of a lattice, at several scales.

    The sums are those of `gaussian_sum`, but the kernels are built once and applied together.
    """

    def __init__(self, tested: Bools) -> None:
        box = tested[bounding_box(tested)].squeeze()
        sizes = [size for size in NEIGHBOURHOODS if 4 * size < box.sum()]
        self.bandwidths = np.array([n ** (1 / box.ndim) for n in sizes]) / (2 * np.sqrt(np.pi))
        if sizes:
            self._shape, self._sites = box.shape, None if box.all() else np.flatnonzero(box)
            self._smoothers = [_smoother(length, self.bandwidths) for length in box.shape]
            self._masses = self._sums(np.ones(box.sum(), dtype=np.float32))

    def averages(self, values: Singles) -> Singles:
        """Return a row a scale. The overall mean stands in for a site's own value."""
        mean = values.mean()
        centred = values - mean
        return (self._sums(centred) - centred) / self._masses + mean

    def _sums(self, values: Singles) -> Singles:
        sums = values[None]
        if self._sites is not None:
            sums = np.zeros((1, np.prod(self._shape)), dtype=np.float32)
            sums[0, self._sites] = values
        # Each pass smooths the first axis and leaves it last, so all end where they began.
        for length, smooth in zip(self._shape, self._smoothers, strict=True):
            sums = smooth(sums.reshape(len(sums), length, -1).swapaxes(1, 2))
        sums = sums.reshape(len(sums), -1)
        return sums if self._sites is None else sums.take(self._sites, axis=1)


def _smoother(length: int, bandwidths: Floats) -> Callable[[Singles], Singles]:
    """Return a function that smooths the last axis of scales by lines by sites."""

    def kernels(lags: NDArray[np.integer]) -> Singles:
        distances = np.multiply.outer(1 / bandwidths, lags)
        return np.where(distances < REACH, np.exp(-(distances**2) / 2), 0).astype(np.float32)

    if length <= LONGEST_DENSE_AXIS:
        sites = np.arange(length)
        matrices = kernels(sites).take(np.abs(sites[:, None] - sites), axis=1)
        return lambda lines: lines @ matrices
    period = fft.next_fast_len(length + int(REACH * bandwidths.max()) + 1, real=True)
    lags = np.arange(period)
    transfers = fft.rfft(kernels(np.minimum(lags, period - lags))).real[:, None]
    return lambda lines: fft.irfft(fft.rfft(lines, period) * transfers, period)[..., :length]
