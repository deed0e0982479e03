"""The link statistics, above all on constant links."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from simstudy.statistics import link_statistics, two_sample

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("kind", [bool, np.float32, float])
@pytest.mark.parametrize(("reference", "ddof"), [("t", 1), ("normal", 1), ("normal", 0)])
def test_varying_links_get_the_two_sample_statistics(kind, reference, ddof):
    rng = np.random.default_rng(0)
    x, y = (rng.poisson(0.7, (n, 5, 8)).astype(kind) for n in (40, 31))
    ours = link_statistics(x, y, reference=reference, ddof=ddof)
    plain = two_sample(x, y, reference=reference, ddof=ddof)
    for field in ("z", "p", "aux", "difference", "se"):
        assert_allclose(getattr(ours, field), getattr(plain, field), atol=1e-12)


@pytest.mark.parametrize("reference", ["t", "normal"])
@pytest.mark.parametrize("with_gap", [False, True])
def test_links_constant_in_both_groups(reference, with_gap):
    x = np.tile([0, 1, 0.1, 1, 0, -2], (23, 1))
    y = np.tile([0, 1, 0.1, 0, 3, -2], (20, 1))
    if with_gap:
        x[0] = np.nan
    tests = link_statistics(x, y, reference=reference)
    assert_array_equal(tests.z, [0, 0, 0, np.inf, -np.inf, 0])
    assert_array_equal(tests.p, [1, 1, 1, 0, 0, 1])
    assert_array_equal(tests.aux, [0, np.inf, np.inf, np.inf, np.inf, -np.inf])
    assert_array_equal(tests.tested, [0, 0, 0, 1, 1, 0])


def test_a_link_constant_in_one_group_is_a_one_sample_test():
    varying = np.tile([[0], [1], [1], [0], [1]], 2)
    tests = link_statistics(varying, [[0, 1]] * 4)
    assert_allclose(tests.p, stats.ttest_1samp(varying, [[0, 1]]).pvalue)
    assert_array_equal(tests.aux, [0, np.inf])


def test_a_link_with_too_few_values_is_not_tested():
    x = [[1, 1, np.nan], [2, np.nan, np.nan], [4, np.nan, np.nan]]
    tests = link_statistics(x, [[0, 5, 5], [1, 5, 6]])
    assert_array_equal(tests.tested, [True, False, False])
    assert_array_equal([tests.z[1:], tests.aux[1:], 1 - tests.p[1:]], 0)


def test_a_large_offset_costs_no_accuracy():
    x, y = np.random.default_rng(0).normal(size=(2, 30, 10))
    assert_allclose(link_statistics(x + 1e8, y + 1e8).z, link_statistics(x, y).z, atol=1e-6)


def test_no_links():
    assert link_statistics(np.zeros((3, 0)), np.zeros((2, 0))).z.shape == (0,)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (np.zeros((0, 2)), {}, "at least two subjects"),
        ([[0, 1]], {}, "at least two subjects"),
        (np.zeros((3, 5)), {}, "a subject has shape"),
        ([[0, 1], [np.inf, 1]], {}, "infinite"),
        (np.zeros((3, 2)), {"reference": "z"}, "reference must be"),
        (np.zeros((3, 2)), {"ddof": 2}, "ddof must be"),
    ],
)
def test_refusals(x, options, message):
    with pytest.raises(ValueError, match=message):
        link_statistics(x, [[0, 1], [1, 1]], **options)


def test_binary_links_are_counted_beyond_a_byte():
    x, y = np.random.default_rng(0).random((2, 777, 5)) < [0, 0.3, 0.9, 0.999, 1]
    assert_allclose(link_statistics(x, y).z, link_statistics(1.0 * x, 1.0 * y).z, atol=1e-12)
