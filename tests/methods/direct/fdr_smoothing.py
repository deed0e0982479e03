"""FDR smoothing written directly from its definition, with general solvers."""

import cvxpy as cp
import numpy as np
from scipy.special import expit, logit
from scipy.stats import norm

from simstudy.methods._fdr_smoothing.fused_lasso import FusedLasso


def total_variation(x, mask):
    site = {place: i for i, place in enumerate(map(tuple, np.argwhere(mask)))}
    pairs = [
        (i, site[neighbour])
        for place, i in site.items()
        for neighbour in map(tuple, place + np.eye(mask.ndim, dtype=int))
        if neighbour in site
    ]
    a, b = np.transpose(pairs)
    return cp.norm1(x[a] - x[b])


def minimise(objective):
    cp.Problem(cp.Minimize(objective)).solve("CLARABEL", tol_gap_abs=1e-11, tol_gap_rel=1e-11)


def newton_m_step(beta, w, mask, penalty):
    """One step of the M-step as the smoothfdr package takes it, on the log odds."""
    c, new = expit(beta), cp.Variable(beta.size)
    eta = c * (1 - c)
    y = beta + (w - c) / eta
    minimise(eta @ cp.square(y - new) / 2 + penalty * total_variation(new, mask))
    return new.value


def objective(c, f0, f1, mask, penalty):
    """The penalised log-likelihood."""
    beta = np.full(mask.shape, np.nan)
    beta[mask] = logit(np.clip(c, 1e-12, 1 - 1e-12))
    variation = sum(np.nansum(np.abs(np.diff(beta, axis=axis))) for axis in range(mask.ndim))
    return np.log(c * f1 + (1 - c) * f0).sum() - penalty * variation


def predictive_recursion(x, rng):
    grid = np.linspace(x.min() - 1, x.max() + 1, 220)
    g, pi0 = np.full(220, 1 / 220), 1.0
    kernels, f0 = norm.pdf(x[:, None], grid), norm.pdf(x)
    for step, i in enumerate(np.concatenate([rng.permutation(x.size) for _ in range(10)])):
        rate, joint = (step + 3) ** -0.67, kernels[i] * g
        total = pi0 * f0[i] + np.trapezoid(joint, grid)
        pi0 += rate * (pi0 * f0[i] / total - pi0)
        g += rate * (joint / total - g)
    return grid, np.trapezoid(norm.pdf(grid[:, None], grid) * g, grid) / np.trapezoid(g, grid)


def em_path(f0, f1, mask):
    """Yield the prior at each penalty, with every M-step solved in full from a cold start."""
    c = np.full(f0.size, 0.5)
    for penalty in np.geomspace(1.5, 0.2, 30):
        for _ in range(300):
            previous, c = c, FusedLasso(mask).solve(c * f1 / (c * f1 + (1 - c) * f0), penalty)
            if np.abs(c - previous).max() < 1e-5:
                break
        yield c
