"""Centred Gaussian random fields of unit variance on a square lattice."""

from functools import lru_cache

import numpy as np

from simstudy.numerics.arrays import Floats

NEIGHBOUR_CORRELATION = 0.22


def smooth_field(rng: np.random.Generator, side: int, scale: float) -> Floats:
    """Draw a field with covariance exp(-d² / scale²), which separates by axis."""
    root = _axis_root(side, scale)
    return root @ rng.standard_normal((side, side)) @ root


def rough_field(rng: np.random.Generator, side: int) -> Floats:
    """Draw a field with correlation 0.22 / d, as one corner of a torus twice as wide."""
    noise = np.fft.rfft2(rng.standard_normal((2 * side, 2 * side)))
    return np.fft.irfft2(noise * _torus_root(2 * side))[:side, :side]


@lru_cache(maxsize=16)
def _axis_root(side: int, scale: float) -> Floats:
    """Return the symmetric root, which unlike the eigenvectors is the same on every machine."""
    sites = np.arange(side) / scale
    variances, shapes = np.linalg.eigh(np.exp(-(np.subtract.outer(sites, sites) ** 2)))
    variances[variances < 1e-13 * variances[-1]] = 0  # singular, so these are rounding errors
    return shapes * np.sqrt(variances) @ shapes.T


@lru_cache(maxsize=4)
def _torus_root(side: int) -> Floats:
    lags = np.minimum(np.arange(side), side - np.arange(side))
    correlation = NEIGHBOUR_CORRELATION / np.maximum(np.hypot.outer(lags, lags), 1)
    correlation[0, 0] = 1
    return np.sqrt(np.fft.rfft2(correlation).real)
