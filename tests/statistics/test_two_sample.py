import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from simstudy.statistics import two_sample

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def groups():
    rng = np.random.default_rng(0)
    return rng.normal(1, 1, (9, 4, 5)), rng.normal(0, 3, (14, 4, 5))


@pytest.mark.parametrize("ddof", [0, 1])
def test_normal_statistics_follow_their_formulas(groups, ddof):
    x, y = groups
    result = two_sample(x, y, reference="normal", ddof=ddof)
    a, b = x.var(axis=0, ddof=ddof) / 9, y.var(axis=0, ddof=ddof) / 14
    assert_allclose(result.z, (x.mean(axis=0) - y.mean(axis=0)) / np.sqrt(a + b))
    assert_allclose(result.z, result.difference / result.se)
    kappa = a / b
    assert_allclose(result.aux, (x.mean(0) + kappa * y.mean(0)) / np.sqrt(a + kappa**2 * b))


@pytest.mark.parametrize("variances", ["unequal", "equal"])
def test_t_tests_match_scipy_with_missing_values(groups, variances):
    x, y = groups
    x[:3, 1] = y[5, :, 2] = np.nan
    result = two_sample(x, y, variances=variances)
    expected = stats.ttest_ind(x, y, equal_var=variances == "equal", nan_policy="omit")
    assert_allclose(result.p, expected.pvalue)
    assert_array_equal(np.sign(result.z), np.sign(expected.statistic))


def test_with_known_variances_z_and_aux_are_independent_standard_normals():
    rng = np.random.default_rng(1)
    x, y = rng.normal(0, 1, (3, 20_000)), rng.normal(0, 3, (1, 20_000))
    result = two_sample(x, y, variances=(1, 9))
    assert_allclose(np.cov(result.z, result.aux), np.eye(2), atol=0.04)


def test_sites_without_variation_or_values_are_not_tested():
    x = np.array([[0.1, np.nan, 1, 1], [0.1, np.nan, np.nan, 2], [0.1, np.nan, np.nan, 4]])
    result = two_sample(x, np.arange(12).reshape(3, 4))
    assert_array_equal(result.tested, [False, False, False, True])
    assert_array_equal([result.p[:3], result.z[:3], result.aux[:3]], [[1] * 3, [0] * 3, [0] * 3])


@pytest.mark.parametrize("unit", [1e-120, 1e120])
def test_the_unit_does_not_matter(groups, unit):
    x, y = groups
    expected, result = two_sample(x, y), two_sample(unit * x, unit * y)
    assert_allclose([result.z, result.aux], [expected.z, expected.aux])


def test_an_overwhelming_difference_has_a_finite_z(groups):
    x, y = groups
    result = two_sample(np.tile(x, (30, 1, 1)) + 1e6, np.tile(y, (30, 1, 1)))
    assert np.isfinite(result.z).all()
    assert (result.p < 1e-250).all()


def test_masked_values_are_left_out(groups):
    x, y = groups
    masked = np.ma.masked_greater(x, 2)
    assert_array_equal(two_sample(masked, y).z, two_sample(masked.filled(np.nan), y).z)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([1, 2, 3], {}, r"x must have shape \(subjects, sites"),
        (np.ones((3, 5)), {}, "subjects run along the first axis"),
        ([[1, np.inf], [2, 3]], {}, "infinite"),
        ([["a", "b"]], {}, "x must be an array of real numbers"),
        (np.eye(2) * 1j, {}, "x must be an array of real numbers"),
        (np.eye(2), {"variances": "pooled"}, "variances must be"),
        (np.eye(2), {"variances": (1, 0)}, "pair of positive"),
        (np.eye(2), {"variances": 1.0}, "pair of positive"),
        (np.eye(2), {"variances": (1, [1, 2, 3])}, "pair of positive"),
        (np.eye(2), {"reference": "z"}, "reference must be"),
        (np.eye(2), {"ddof": 2}, "ddof must be"),
    ],
)
def test_refusals(x, options, message):
    with pytest.raises(ValueError, match=message):
        two_sample(x, np.eye(2), **options)
