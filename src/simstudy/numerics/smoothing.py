"""Gaussian kernel sums on a lattice, one axis at a time."""

from functools import reduce

import numpy as np
from scipy import fft

from simstudy.numerics.arrays import Bools, Floats

REACH = 8.5  # in bandwidths; the kernel there is 2e-16
LONGEST_DENSE_AXIS = 256  # up to here a matrix product beats the FFT


def gaussian_sum(values: Floats | Bools, bandwidth: float) -> Floats:
    """Return Σ exp(-‖s - s'‖² / 2h²) values(s') at every site s, with nothing beyond the edges."""
    sums = np.asarray(values, dtype=float)
    for axis, length in enumerate(sums.shape):
        if length > 1 and sums.size:
            along = _by_matrix if length <= LONGEST_DENSE_AXIS else _by_fft
            sums = along(sums, axis, _kernel(length, bandwidth))
    return sums.copy() if sums is values else sums


def gaussian_mass(mask: Bools, bandwidth: float) -> Floats:
    """Return :func:`gaussian_sum` of a mask, at almost no cost if the mask is full."""
    if not mask.all():
        return gaussian_sum(mask, bandwidth)
    return reduce(np.multiply.outer, (_line_mass(length, bandwidth) for length in mask.shape))


def bounding_box(mask: Bools) -> tuple[slice, ...]:
    """Return the smallest box that holds every true site."""
    box = []
    for axis in range(mask.ndim):
        used = np.flatnonzero(mask.any(axis=tuple(a for a in range(mask.ndim) if a != axis)))
        box.append(slice(used[0], used[-1] + 1) if used.size else slice(0, 0))
    return tuple(box)


def _kernel(length: int, bandwidth: float) -> Floats:
    """Return the kernel at lags 0, 1, ... as far as it matters on an axis of this length."""
    lags = np.arange(int(min(length - 1, REACH * bandwidth)) + 1)
    return np.exp(-0.5 * (lags / bandwidth) ** 2)


def _line_mass(length: int, bandwidth: float) -> Floats:
    one_side = np.cumsum(_kernel(length, bandwidth))
    padded = np.concatenate([one_side, np.repeat(one_side[-1:], length - one_side.size)])
    return padded + padded[::-1] - 1


def _by_matrix(values: Floats, axis: int, kernel: Floats) -> Floats:
    length = values.shape[axis]
    by_lag = np.zeros(2 * length - 1)
    by_lag[length - kernel.size : length + kernel.size - 1] = np.r_[kernel[:0:-1], kernel]
    matrix = np.lib.stride_tricks.sliding_window_view(by_lag, length)[::-1].copy()
    if axis == values.ndim - 1:
        return (values.reshape(-1, length) @ matrix).reshape(values.shape)
    return (matrix @ values.reshape(*values.shape[: axis + 1], -1)).reshape(values.shape)


def _by_fft(values: Floats, axis: int, kernel: Floats) -> Floats:
    length = values.shape[axis]
    period = fft.next_fast_len(length + kernel.size, real=True)
    # The transform of the two-sided kernel, from that of its right half.
    transfer = 2 * fft.rfft(kernel, period).real - 1
    spectrum = fft.rfft(np.moveaxis(values, axis, -1), period)
    spectrum *= transfer
    return np.moveaxis(fft.irfft(spectrum, period, overwrite_x=True)[..., :length], -1, axis)
