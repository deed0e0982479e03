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


def _errors(values, design):
    errors = values - design @ np.linalg.lstsq(design, values)[0]
    return errors / np.linalg.norm(errors, axis=0)


def pooled_hc2_ratio(values, design):
    """The first coefficient's HC2 standard error over its usual one, pooled over the features."""
    squares = (_errors(values, design) ** 2).sum(axis=1)
    influence = np.linalg.pinv(design)
    leverage = np.diag(design @ influence)
    sandwich = influence[0] ** 2 @ (squares / (1 - leverage))
    usual = (influence[0] ** 2).sum() * squares.sum() / (len(design) - design.shape[1])
    return np.sqrt(sandwich / usual)


def without_factors(z, values, design):
    _, singular, right = np.linalg.svd(_errors(values, design), full_matrices=False)
    edge = 1 + np.sqrt(z.size / (len(design) - design.shape[1]))
    loadings = (singular[:, None] * right)[singular > edge][:8].T
    count, weights = loadings.shape[1], np.ones(z.size)
    for _ in range(8):
        rows = np.vstack([loadings * np.sqrt(weights)[:, None], np.eye(count)])
        sizes = np.linalg.lstsq(rows, np.r_[z * np.sqrt(weights), np.zeros(count)])[0]
        weights = 1 / (1 + ((z - loadings @ sizes) / 1.5) ** 2)
    return (z - loadings @ sizes) / np.maximum(1 - (loadings**2).sum(axis=1), 0.05) ** 0.25
