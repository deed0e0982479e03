"""The compiled passes of CAMT, AdaPT, IHW and WABH against their plain formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline
from scipy.special import expit, log_ndtr, logsumexp

from simstudy.methods._camt.bfgs import _update_inverse
from simstudy.methods._camt.model import LARGEST_PREDICTOR, Likelihood
from simstudy.methods._ihw.procedure import FOLDS, BinnedTests, _discoveries, weighted_p
from simstudy.methods._shared import spline_kernels as kernels
from simstudy.methods._shared.sorting import stable_order
from simstudy.methods._shared.thresholds import step_up
from simstudy.methods._wabh.weights import _log_tail_sum, _relative_tails
from simstudy.numerics.splines import _mixed_b_splines

pytestmark = pytest.mark.filterwarnings("error")
shapes = pytest.mark.parametrize(("rows", "size"), [(1, 1), (4, 256), (6, 255), (17, 700)])


@shapes
def test_the_passes_of_adapt(rows, size):
    rng = np.random.default_rng(size)
    design, c, w = rng.random((rows, size)), rng.normal(size=rows), rng.random(size)
    tiles = kernels.tiled(design)
    assert_allclose(kernels.moments_of(tiles, w), design @ w, rtol=1e-12)
    assert_allclose(kernels.weighted_gram(tiles, w), design * w @ design.T, rtol=1e-12)

    mean, totals, moments, valid = kernels.logistic_pass(tiles, c)
    assert valid and not kernels.logistic_pass(tiles, 1e6 * np.abs(c))[3]
    assert_allclose(mean[:size], expit(c @ design), rtol=1e-12)
    assert_allclose(totals[:size], 1 + np.exp(c @ design), rtol=1e-12)
    assert_allclose(moments, design @ expit(c @ design), rtol=1e-12)

    mean, moments, valid = kernels.gamma_pass(tiles, -np.abs(c), size)
    assert valid and not kernels.gamma_pass(tiles, 0 * c, size)[2]
    assert_allclose(mean[:size], 1 / (np.abs(c) @ design), rtol=1e-12)
    assert_allclose(moments, design @ mean[:size], rtol=1e-12)


def test_the_expectations_of_adapt():
    rng = np.random.default_rng(0)
    prior, mu, p = rng.random(99), 1 + rng.exponential(3, 99), rng.random(99) ** 9 / 2
    both = np.array([p, 1 - p])
    densities = both ** (1 / mu - 1) / mu
    joint = prior * densities.mean(axis=0)
    signal, surprise = kernels.adapt_expectations(prior, mu, *-np.log(both), 0.01)
    assert_allclose(signal, np.clip(joint / (joint + 1 - prior), 0.01, 0.99), rtol=1e-11)
    assert_allclose(surprise, np.average(-np.log(both), axis=0, weights=densities), rtol=1e-11)


@shapes
@pytest.mark.parametrize("scale", [1, 40])
def test_the_pass_of_camt(rows, size, scale):
    rng = np.random.default_rng(size)
    a, b, p = rng.random((rows, size)), rng.random((3, size)), rng.random(size) ** 3 + 1e-12
    c = scale * rng.normal(size=rows + 3)
    null, signal = expit(c[:rows] @ a), expit(-c[:rows] @ a)
    k, flat = expit(c[rows:] @ b), expit(-c[rows:] @ b)
    f1 = flat * p**-k
    density = null + signal * f1
    by_null = a @ (null * signal * (1 - f1) / density)
    by_k = b @ (signal * f1 * k * (-flat * np.log(p) - 1) / density)
    value, gradient = Likelihood.of(p, a, b).negative(c)
    assert value == pytest.approx(-np.log(density).sum(), rel=1e-11, abs=1e-11)
    assert_allclose(-gradient(), np.r_[by_null, by_k], rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("which", [0, 1])
@pytest.mark.parametrize(
    ("gap", "finite"), [(1e-2, [True, True]), (1e-4, [True, False]), (-1e-4, [False, False])]
)
def test_camt_meets_the_wall_where_r_does(which, gap, finite):
    design = np.linspace(0, 1, 600)[None]
    likelihood, c = Likelihood.of(np.full(600, 0.3), design, design), np.zeros(2)
    c[which] = LARGEST_PREDICTOR - gap
    value, gradient = likelihood.negative_as_in_r(c)
    assert [np.isfinite(value), np.isfinite(gradient()).all()] == finite
    assert likelihood.negative(c)[0] == value


def test_the_bfgs_update_is_the_product_form():
    rng = np.random.default_rng(0)
    inverse, step = np.cov(rng.normal(size=(5, 30))), rng.normal(size=5)
    change = step + 0.3 * rng.normal(size=5)
    projection = np.eye(5) - np.outer(step, change) / (step @ change)
    expected = projection @ inverse @ projection.T + np.outer(step, step) / (step @ change)
    assert not _update_inverse(inverse, step, -change, True)
    assert _update_inverse(inverse, step, change, False)
    assert_allclose(inverse, expected)


def test_b_splines_are_scipys():
    t = np.pad([0.0, 1e-9, 0.2, 0.9, 4.0], 3, mode="edge")
    x = np.r_[t, np.random.default_rng(0).uniform(0, 4, 600)]
    expected = BSpline.design_matrix(x, t, 3).toarray().T
    assert_allclose(_mixed_b_splines(x, t, np.eye(7)), expected, atol=1e-14)


@pytest.mark.parametrize("digits", [0, 2, 15])
@pytest.mark.parametrize("size", [0, 1, 3000])
def test_the_order_is_the_stable_one(digits, size):
    values = np.random.default_rng(0).normal(size=size).round(digits)
    values[5:9] = np.inf
    assert_array_equal(stable_order(values), np.argsort(values, kind="stable"))


@pytest.mark.parametrize("seed", range(6))
def test_ihw_counts_what_bh_rejects(seed):
    rng = np.random.default_rng(seed)
    p = np.sort(rng.random((3, 400)) ** (1 + seed)).ravel().round(3 if seed % 2 else 12)
    tests, folds = BinnedTests.of(p, np.repeat(range(3), 400)), rng.integers(FOLDS, size=1200)
    weights = rng.integers(4, size=(3, FOLDS)) / 2
    rejected, _ = step_up(weighted_p(p, weights[tests.bins, folds]), 1200, 0.1)
    assert _discoveries(p, tests.starts, folds, weights, 0.1) == rejected.sum()


@pytest.mark.parametrize("least", [-50, 0, 20, 37, 500])
def test_tails_that_underflow_are_those_in_logarithms(least):
    cuts = least + np.linspace(0, 10, 500) ** 2
    logs, factors = log_ndtr(-cuts), np.geomspace(1e-100, 1, 500)
    assert_allclose(_relative_tails(cuts), np.exp(logs - logs[0]), rtol=1e-10, atol=1e-320)
    assert _log_tail_sum(factors, cuts) == pytest.approx(logsumexp(logs + np.log(factors)))
