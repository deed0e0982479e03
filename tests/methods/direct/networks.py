"""GAP, Algorithms 1 and 2 and aSPU, written as their definitions read."""

from itertools import combinations

import numpy as np
from scipy import stats


def informative(m, seed=0, rate=0.15):
    """Return z, p and an auxiliary statistic that is larger at the signals."""
    rng = np.random.default_rng(seed)
    signal = rng.random(m) < rate
    z = rng.normal(3 * signal)
    return z, 2 * stats.norm.sf(np.abs(z)), rng.normal(2 * signal)


def bh_cut(p, alpha):
    ordered = np.sort(p)
    passing = ordered[p.size * ordered <= alpha * np.arange(1, p.size + 1) * (1 + 1e-15)]
    return passing[-1] if passing.size else -1


def search_every_pair(p, aux, cuts, storey_cutoff, alpha, floor=1e-5):
    """Return the decisions and weights of the first pair of cuts that rejects most."""
    best = None
    for a, b in combinations(cuts, 2):
        odds = np.empty(p.size)
        for group in (aux <= a, (a < aux) & (aux <= b), b < aux):
            if group.any():
                rate = 1 - np.mean(p[group] > storey_cutoff) / (1 - storey_cutoff)
                rate = min(max(rate, floor), 1 - floor)
                odds[group] = rate / (1 - rate)
        weights = odds / odds.mean()
        q = np.minimum(p / weights, 1)
        rejected = q <= bh_cut(q, alpha)
        if best is None or rejected.sum() > best[0].sum():
            best = rejected, weights
    return best


def direct_gap(p, aux, alpha=0.05):
    scale = np.sqrt(np.log(p.size))
    step = scale / round(10 * scale)
    cuts = step * np.arange(np.ceil(aux.min() / step) - 1, np.ceil(aux.max() / step) + 2)
    tau = bh_cut(p, 0.9)
    return search_every_pair(p, aux, cuts, 0.9 if tau < 0 else tau, alpha)


def direct_algorithm2(z, aux, nodes, alpha=0.05, storey_cutoff=0.1, floor=1e-5):
    scale = np.sqrt(np.log(z.size))
    step = scale / round(10 * np.sqrt(np.log(nodes)))
    least, greatest = np.clip([aux.min(), aux.max()], -16 * scale, 16 * scale)
    cuts = least + step * np.arange(-1, 2000)
    p = 2 * stats.norm.sf(np.abs(z))
    return search_every_pair(p, aux, cuts[cuts <= greatest + 1e-9], storey_cutoff, alpha, floor)


def direct_algorithm1(z, alpha=0.05):
    """Take the least threshold whose estimated FDP is at most alpha, or else the ceiling."""
    ceiling = np.sqrt(2 * np.log(z.size))
    for h in np.sort([ceiling, *np.abs(z)]):
        estimate = 2 * z.size * stats.norm.sf(h) / max(np.sum(np.abs(z) >= h), 1)
        if h == ceiling or estimate <= alpha:
            return np.abs(z) >= h


def direct_aspu(x, y, permutations=100, seed=0):
    """Return the p-value and those of the nine statistics, on the library's permutations."""
    data = np.vstack([x, y]).astype(float)
    labels = np.repeat([len(y), -len(x)], [len(x), len(y)])
    shuffled = np.random.default_rng(seed).permuted(np.tile(labels, (permutations, 1)), axis=1)

    def nine(labels):
        u = labels @ data
        return [*(abs(np.sum(u**power)) for power in range(1, 9)), np.abs(u).max()]

    observed, null = np.array(nine(labels)), np.array([nine(row) for row in shuffled])
    counts = (null >= observed).sum(axis=0)
    best_ranks = stats.rankdata(-null, axis=0).min(axis=1)
    as_extreme = np.sum(best_ranks <= counts.min())
    return (1 + as_extreme) / (permutations + 1), (1 + counts) / (permutations + 1)
