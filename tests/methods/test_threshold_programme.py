"""IHW's majorants and linear programme against scipy's general tools."""

import numpy as np
import pytest
from scipy.optimize import isotonic_regression, linprog
from scipy.special import ndtr

from simstudy.methods._ihw.grenander import concave_majorants
from simstudy.methods._ihw.threshold_programme import best_thresholds


def binned_p(rng, bins, size, strength, decimals=None):
    signal = rng.random((bins, size)) < 0.3 * rng.random((bins, 1)) ** 3
    p = np.sort(ndtr(-rng.normal(strength * signal)), axis=1)
    return p if decimals is None else p.round(decimals)


def majorants_of(p, used=None):
    used = np.ones(p.size, dtype=bool) if used is None else used.ravel()
    return concave_majorants(p.ravel(), np.arange(len(p) + 1) * p.shape[1], used)


def lines(curves):
    cuts = curves.starts[1:-1]
    return list(zip(np.split(curves.knots, cuts), np.split(curves.heights, cuts), strict=True))


def general_solution(curves, shares, alpha, roughness):
    """The programme as Ignatiadis and Huber write it, over (y, t, |differences|)."""
    bins = len(shares)
    y, t, d = np.split(np.eye(3 * bins - 1), [bins, 2 * bins])
    rows, bounds = [], []
    for j, (x, height) in enumerate(lines(curves)):
        for slope, x0, y0 in zip(np.diff(height) / np.diff(x), x, height, strict=False):
            rows.append(y[j] - slope * t[j])
            bounds.append(y0 - slope * x0)
    rows += [shares @ (t - alpha * y), *(np.diff(t, axis=0) - d), *(-np.diff(t, axis=0) - d)]
    if np.isfinite(roughness):
        rows.append(d.sum(axis=0) - roughness * shares @ t)
    bounds = np.pad(bounds, (0, len(rows) - len(bounds)))
    scale = 1e4  # HiGHS's tolerances are absolute
    solution = linprog(-shares @ y, np.array(rows), scale * bounds, bounds=(0, scale))
    assert solution.success
    return -solution.fun / scale, t @ solution.x / scale


@pytest.mark.parametrize("decimals", [None, 3, 1, 0])
@pytest.mark.parametrize("size", [1, 2, 7, 500])
def test_majorants_match_isotonic_regression(size, decimals):
    rng = np.random.default_rng(size)
    p = binned_p(rng, 8, size, 3, decimals)
    used = rng.random(p.shape) < 0.8
    used[:, 0] = True
    for row, kept, (knots, heights) in zip(p, used, lines(majorants_of(p, used)), strict=True):
        x = np.unique([0, *row[kept], 1])
        ecdf = np.searchsorted(row[kept], x, side="right") / kept.sum()
        widths = np.diff(x)
        slopes = isotonic_regression(np.diff(ecdf) / widths, weights=widths, increasing=False).x
        expected = ecdf[0] + np.cumsum([0, *(slopes * widths)])
        assert (np.diff(knots) > 0).all()
        np.testing.assert_allclose(np.interp(x, knots, heights), expected, atol=1e-12)


@pytest.mark.parametrize("decimals", [None, 3])
@pytest.mark.parametrize("strength", [0, 1.5, 3])
@pytest.mark.parametrize("bins", [2, 6, 40])
def test_thresholds_match_a_general_solver(bins, strength, decimals):
    rng = np.random.default_rng(bins)
    for roughness in [0.1, 1, bins / 4, bins, np.inf]:
        curves = majorants_of(binned_p(rng, bins, 1000, strength, decimals))
        shares, alpha = rng.dirichlet(np.full(bins, 50)), rng.choice([0.01, 0.05, 0.3])
        t = best_thresholds(curves, shares, alpha, roughness)
        best, expected = general_solution(curves, shares, alpha, roughness)
        gain = shares @ [np.interp(t_j, *line) for t_j, line in zip(t, lines(curves), strict=True)]
        assert gain == pytest.approx(best, rel=1e-7, abs=1e-11)
        assert shares @ t <= alpha * gain * (1 + 1e-8)
        if np.isfinite(roughness):
            assert np.abs(np.diff(t)).sum() <= roughness * (shares @ t) * (1 + 1e-8)
        if decimals is None:  # ties between slopes leave several optima
            np.testing.assert_allclose(t, expected, rtol=1e-5, atol=1e-10)


def test_thresholds_are_zero_when_no_discovery_is_affordable():
    curves = majorants_of(np.tile(np.linspace(0.01, 1, 100), (3, 1)))
    assert not best_thresholds(curves, np.full(3, 1 / 3), 0.05, 1.0).any()
