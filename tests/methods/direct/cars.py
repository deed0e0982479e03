"""CARS and its competitors by their definitions: every kernel summed, every cut tried."""

import numpy as np
from scipy import stats

from tests.numerics.test_density import direct_non_null_share, direct_sum

phi = stats.norm.pdf


def local_fdr(sample, at):
    h = 0.9 * min(sample.std(ddof=1), stats.iqr(sample) / 1.34) * sample.size**-0.2
    density = np.maximum(direct_sum([sample], [at], [h]) / sample.size, 1e-300)
    return np.minimum(1, (1 - direct_non_null_share(sample)) * phi(at) / density)


def bandwidth(x):
    spread = min(
        x.std(ddof=1), stats.iqr(x, scale="normal"), 1.4826 * stats.median_abs_deviation(x)
    )
    return 1.059224 * spread * x.size ** (-1 / 6)


def cars_statistic(z, aux, density="regular", guarded=False, tau=0.9, v=0.1):
    m, nodes = z.size, np.linspace(-8, 8, 8001)
    primary, on_nodes = np.split(local_fdr(z, np.r_[z, nodes]), [m])
    likely = primary < 0.5 if (primary < 0.5).sum() >= 50 else 2 * stats.norm.sf(abs(z)) <= 0.5
    h1, h2 = bandwidth(z[likely]), bandwidth(aux[likely])
    screened = primary > tau
    correction = np.average(on_nodes > tau, weights=phi(nodes))
    q = direct_sum([aux[screened]], [aux], [h2]) + guarded * ~screened * phi(0, scale=h2)
    if density == "regular":
        f = direct_sum([z, aux], [z, aux], [h1, h2]) / m
    else:
        secondary = local_fdr(aux, aux)
        w = secondary < v
        f = (1 - direct_non_null_share(aux)) * phi(z) * phi(aux)
        f += (1 - secondary[w].mean()) * direct_sum([z[w], aux[w]], [z, aux], [h1, h2]) / m
    null = phi(z, scale=np.sqrt(1 + guarded * h1**2))
    return np.minimum(1, q / (m * correction) * null / f)


def running_mean(statistic, alpha):
    order = np.argsort(statistic, kind="stable")
    means = np.cumsum(statistic[order]) / np.arange(1, order.size + 1)
    return np.isin(np.arange(order.size), order[means <= alpha])


def bh_within(p, part, alpha):
    rejected = np.zeros(p.size, dtype=bool)
    if part.any():
        rejected[part] = stats.false_discovery_control(p[part]) <= alpha
    return rejected


def uncorrelated_screening(p, aux, alpha):
    parts = [abs(aux) > j / 10 * np.sqrt(np.log(p.size)) for j in range(41)]
    return max(
        (bh_within(p, part, alpha) | bh_within(p, ~part, alpha) for part in parts), key=np.sum
    )


def sample_splitting(x, y, alpha):
    i, j = len(x) // 2, len(y) // 2
    kept = stats.ttest_ind(x[:i], y[:j]).pvalue <= 0.05
    return bh_within(stats.ttest_ind(x[i:], y[j:]).pvalue, kept, alpha)
