"""The null and alternative densities of z-values, as FDR smoothing estimates them."""

import numpy as np
from numba import njit

from simstudy.numerics.arrays import Floats, Ints

HISTOGRAM_BINS = 150
CENTRE = 3.0  # the null is fitted to the bins within this distance of 0
GRID_POINTS = 220
PASSES = 10
DECAY = 0.67
OFFSETS = 64  # kernels tabulated between grid points; interpolating them errs by about 1e-6


def central_matching(z: Floats) -> tuple[float, float] | None:
    """Return the mean and deviation of the normal curve that matches the histogram's peak.

    The log counts near 0 are fitted by a quartic (Efron, 2004). None means that it has no peak.
    """
    median = np.median(z)
    low, high = median + 1.01 * (np.array([z.min(), z.max()]) - median)
    if high - low < 1e-6:
        return None
    counts, edges = np.histogram(z, HISTOGRAM_BINS, (low, high))
    midpoints = (edges[:-1] + edges[1:]) / 2
    central = np.abs(midpoints) <= CENTRE
    log_count = _poisson_quartic(midpoints[central], counts[central])
    if log_count is None:
        return None
    peak = midpoints[central][np.argmax(log_count(midpoints[central]))]
    slope, curvature = log_count.deriv()(peak), log_count.deriv(2)(peak)
    if curvature >= 0 or abs(peak - slope / curvature) > CENTRE:
        return None
    return float(peak - slope / curvature), float((-curvature) ** -0.5)


def _poisson_quartic(x: Floats, counts: Ints) -> np.polynomial.Polynomial | None:
    """Fit log E(counts) by reweighted least squares; None if that does not converge."""
    if np.count_nonzero(counts) < 5:
        return None
    log_mean = np.log(counts + 0.5)
    for _ in range(50):
        mean = np.exp(np.clip(log_mean, -30, 30))
        fit, _ = np.polynomial.Polynomial.fit(
            x, log_mean + counts / mean - 1, 4, w=np.sqrt(mean), full=True
        )
        previous, log_mean = log_mean, fit(x)
        if np.abs(log_mean - previous).max() < 1e-8:
            return fit
    return None


def predictive_recursion(x: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Return a grid, and on it the density of the non-null values of `x`.

    Null values are N(0, 1) and the others N(θ, 1). Newton's (2002) recursion learns the null
    share and the distribution of θ, in several shuffled passes over `x`.
    """
    grid, spacing = np.linspace(x.min() - 1, x.max() + 1, GRID_POINTS, retstep=True)
    lags = np.arange(-GRID_POINTS, GRID_POINTS) - np.linspace(0, 1, OFFSETS + 1)[:, None]
    kernels = normal_density(lags * spacing)
    places, null_density = (x - grid[0]) / spacing, normal_density(x)

    masses = np.full(GRID_POINTS, spacing / GRID_POINTS)
    masses[[0, -1]] /= 2  # the trapezoid rule
    null_mass = 1.0
    for done in range(PASSES):
        order = rng.permutation(x.size)
        rates = (done * x.size + np.arange(3.0, x.size + 3)) ** -DECAY
        null_mass = _one_pass(places[order], null_density[order], rates, kernels, masses, null_mass)
    return grid, normal_density(grid[:, None] - grid) @ (masses / masses.sum())


def normal_density(x: Floats) -> Floats:
    """Return the standard normal density, kept above the range where arithmetic slows down."""
    return np.exp(-np.minimum(x * x / 2, 300)) / np.sqrt(2 * np.pi)


@njit(cache=True, fastmath=True, error_model="numpy")
def _one_pass(
    places: Floats,
    null_density: Floats,
    rates: Floats,
    kernels: Floats,
    masses: Floats,
    null_mass: float,
) -> float:
    """Move `masses` towards each value's posterior in turn, and return the new null mass."""
    kernel = np.empty(masses.size)
    for i in range(places.size):
        point, offset = divmod(int(places[i] * OFFSETS), OFFSETS)
        between = places[i] * OFFSETS - int(places[i] * OFFSETS)
        left = kernels[offset, masses.size - point :]
        right = kernels[offset + 1, masses.size - point :]
        total = null_mass * null_density[i]
        for k in range(masses.size):
            kernel[k] = left[k] + between * (right[k] - left[k])
            total += kernel[k] * masses[k]
        keep, gain = 1 - rates[i], rates[i] / total
        null_mass *= keep + gain * null_density[i]
        for k in range(masses.size):
            masses[k] = max(masses[k] * (keep + gain * kernel[k]), 1e-150)
    return null_mass
