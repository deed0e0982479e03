import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate, optimize, special

from simstudy.methods._adapt.glm import GAMMA, LOGISTIC, Regression
from simstudy.methods._camt.bfgs import minimise
from simstudy.methods._wabh.brent import brent_minimum
from simstudy.methods._wabh.normal_tail import upper_tail
from simstudy.numerics.splines import natural_spline, quantile_knots


@pytest.mark.parametrize("columns", [1, 2, 5, 12])
def test_the_basis_spans_the_natural_splines(columns):
    rng = np.random.default_rng(columns)
    x = rng.lognormal(size=300)
    knots = quantile_knots(np.sort(x), columns)
    design = np.vstack([np.ones(300), natural_spline(x, knots)]).T
    curve = interpolate.CubicSpline(knots, rng.normal(size=knots.size), bc_type="natural")(x)
    assert design.shape[1] == np.linalg.matrix_rank(design) == columns + 1
    assert_allclose(design @ np.linalg.lstsq(design, curve)[0], curve, atol=1e-9)


@pytest.mark.parametrize("copies", [1, 2])
def test_knots_are_quantiles(copies):
    x = np.sort(np.random.default_rng(0).random(38))
    expected = np.quantile(np.repeat(x, copies), np.linspace(0, 1, 6))
    assert_allclose(quantile_knots(x, 5, copies), expected)


def test_few_values_give_few_columns():
    binary = np.repeat([0.0, 1.0], [70, 30])
    assert natural_spline(binary, quantile_knots(binary, 5)).shape == (1, 100)
    assert natural_spline(np.ones(9), quantile_knots(np.ones(9), 5)).shape == (0, 9)


def test_the_upper_tail_is_scipys():
    x = np.linspace(-40, 37.5, 20_001)
    assert_allclose(upper_tail(x), special.ndtr(-x), rtol=1e-12)
    assert_array_equal(upper_tail(np.array([-np.inf, -1e300, 38, np.inf])), [1, 1, 0, 0])


@pytest.mark.parametrize("function", [lambda x: (x - 3) ** 2, np.cos, lambda x: -x, lambda x: 1.0])
def test_brent_ends_where_scipy_does_on_finite_values(function):
    options = {"xatol": np.finfo(float).eps ** 0.25}
    expected = optimize.minimize_scalar(function, bounds=(0, 10), options=options).x
    assert brent_minimum(function, 0, 10) == pytest.approx(expected, abs=1e-6)


def test_brent_leaves_an_undefined_stretch():
    found = brent_minimum(lambda x: (x - 8) ** 2 if x > 7 else float("nan"), 0, 10)
    assert found == pytest.approx(8, abs=1e-3)


def test_bfgs_crosses_a_curved_valley_inside_a_wall():
    def objective(x):
        value = optimize.rosen(x) if np.abs(x).max() < 3 else np.inf
        return value, lambda: optimize.rosen_der(x)

    end, iterations = minimise(objective, np.array([-1.2, 1.0]))
    assert_allclose(end.x, 1, atol=1e-4)
    assert iterations < 100


@pytest.mark.filterwarnings("ignore:The InversePower link")
@pytest.mark.parametrize("columns", [1, 6, 9])
def test_regressions_and_refits_agree_with_statsmodels(columns):
    rng = np.random.default_rng(columns)
    design = np.vstack([np.ones(1300), rng.random((columns - 1, 1300))])
    for ours, theirs in ((LOGISTIC, sm.families.Binomial()), (GAMMA, sm.families.Gamma())):
        regression, fit = Regression(ours, np.vstack([design, design[-1]])), None
        for power in (1, 3):
            response = rng.random(1300) ** (power + design[-1])
            fit = regression.fit(response, fit)
            expected = sm.GLM(response, design.T, theirs).fit(tol=1e-12).fittedvalues
            assert_allclose(fit.mean, expected, rtol=1e-4)
