"""The formulas of neighbour_bh, one test at a time and in double precision."""

import numpy as np
from scipy import stats


def neighbour_score(neighbours, own, predictor, nuisance):
    """The normal score of the predictor's t in the regression of `neighbours` on all the rest."""
    design = np.column_stack([predictor, own, nuisance])
    coefficients, squares, *_ = np.linalg.lstsq(design, neighbours)
    df = len(design) - design.shape[1]
    t = coefficients[0] / np.sqrt(squares[0] / df * np.linalg.inv(design.T @ design)[0, 0])
    return stats.norm.ppf(stats.t.cdf(t, df))


def gaussian_sums(values, sites, size):
    places = np.argwhere(sites)
    width = size ** (1 / sites.ndim) / np.sqrt(2 * np.pi)
    squares = ((places[:, None] - places[None]) ** 2).sum(axis=2)
    return values @ np.exp(-squares / (2 * width**2))


def weighted_bh(p, weights, eligible, count, level):
    weighted = np.where(eligible, p / weights, np.inf)
    passing = [k for k in range(1, p.size + 1) if (weighted <= level * k / count).sum() >= k]
    return weighted <= level * max(passing, default=0) / count


def two_stages(p, weights, total_weights, alpha):
    level, eligible = alpha / (1 + alpha), p <= 2 * alpha
    first = weighted_bh(p, weights, eligible, p.size, level)
    return weighted_bh(p, weights, eligible, max(total_weights[~first].sum(), p.size / 2), level)
