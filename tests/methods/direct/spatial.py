"""LAWS and NAPA straight from their definitions, over all pairs of sites."""

import numpy as np
from scipy import stats
from scipy.spatial.distance import cdist


def clustered(shape, seed=0):
    """Return p-values and an auxiliary statistic, with signals in a box."""
    rng = np.random.default_rng(seed)
    rate = np.full(shape, 0.03)
    rate[tuple(slice(n // 5, n // 5 + (n + 1) // 2) for n in shape)] = 0.8
    truth = rng.random(shape) < rate
    return 2 * stats.norm.sf(np.abs(rng.normal(3 * truth))), rng.normal(2.5 * truth)


def step_up(q, null_mass, alpha):
    ordered = np.sort(q)
    passing = ordered[null_mass * ordered / np.arange(1, q.size + 1) <= alpha]
    return q <= passing.max(initial=-1)


def from_kernel(p, kernel, alpha, leave_one_out):
    """Return the signal rate and the decisions; `kernel(rows)` gives rows of the weight matrix."""
    screened = step_up(p, p.size, 0.9)
    tau = p[screened].max() if screened.any() else 0.9
    rate = np.empty(p.size)
    for rows in np.array_split(np.arange(p.size), 1 + p.size // 200):
        v = kernel(rows)
        if leave_one_out:
            v[np.arange(rows.size), rows] = 0
        mass = v.sum(axis=1)
        rate[rows] = np.where(mass < 1e-8, 0, 1 - v @ (p >= tau) / ((1 - tau) * (mass + 1e-300)))
    rate = np.clip(rate, 1e-5, 1 - 1e-5)
    return rate, step_up(p * (1 - rate) / rate, rate.sum(), alpha)


def dense_laws(p, h, mask=None, alpha=0.05, leave_one_out=False):
    mask = np.ones(p.shape, dtype=bool) if mask is None else mask
    s = np.argwhere(mask) / h

    def kernel(rows):
        return np.exp(-cdist(s[rows], s, "sqeuclidean") / 2)

    return from_kernel(p[mask], kernel, alpha, leave_one_out)


def dense_napa(p, aux, h, mask=None, alpha=0.05, leave_one_out=False):
    mask = np.ones(p.shape, dtype=bool) if mask is None else mask
    s, u = np.argwhere(mask), aux[mask]
    gap = np.abs(u - u[0])
    h_u = (4 / (3 * u.size)) ** 0.2 * gap.std(ddof=1)
    rho = np.clip(np.corrcoef(gap, np.linalg.norm(s - s[0], axis=1))[0, 1], -0.99, 0.99)

    def kernel(rows):
        a, b = cdist(s[rows], s) / h, np.abs(u[rows, None] - u) / h_u
        return np.exp(-(a * a - 2 * rho * a * b + b * b) / (2 * (1 - rho**2)))

    return from_kernel(p[mask], kernel, alpha, leave_one_out)
