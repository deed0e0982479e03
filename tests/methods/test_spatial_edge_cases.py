"""What BH and the lattice methods do with awkward and with bad input."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from simstudy import methods
from tests.methods.direct.spatial import clustered

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["bh", "laws", "sabha", "napa", "gap_laws"])
def method(request):
    function = getattr(methods, request.param)
    if request.param not in ("napa", "gap_laws"):
        return function
    return lambda p, **options: function(p, np.indices(np.shape(p)).sum(axis=0) % 3, **options)


@pytest.mark.parametrize(
    ("p", "expected"),
    [
        ([], []),
        (np.empty((0, 3)), np.empty((0, 3))),
        ([0], [1]),
        ([1], [0]),
        ([[0.01]], [[1]]),
        ([0, 1], [1, 0]),
        (np.zeros((4, 5), dtype=int), np.ones((4, 5))),
        (np.ones((4, 5), dtype=np.uint8), np.zeros((4, 5))),
        ([0.001] * 30, [1] * 30),
        ([0.5] * 30, [0] * 30),
        ([5e-324, 1.0, 0.0], [1, 0, 1]),
    ],
)
def test_defined_answers(method, p, expected):
    rejected = method(p).rejected
    assert_array_equal(rejected, np.array(expected, dtype=bool), strict=True)


def test_an_empty_mask_tests_nothing(method):
    assert_array_equal(method([np.nan, 0.0], mask=[0, 0]).rejected, [False, False])


def test_untested_sites_have_no_influence(method):
    p, _ = clustered((20, 15))
    mask = np.random.default_rng(1).random(p.shape) < 0.7
    expected = method(p, mask=mask)
    assert expected.count > 0
    assert not expected.rejected[~mask].any()
    for filler in (0, -7, np.inf, np.nan):
        assert_array_equal(
            method(np.where(mask, p, filler), mask=mask).statistic, expected.statistic
        )


def test_the_threshold_describes_the_decisions_and_the_input_is_left_alone(method):
    p = np.asfortranarray(clustered((20, 15))[0])
    p.flags.writeable = False
    result = method(p)
    assert_array_equal(result.rejected, result.statistic <= result.threshold)
    assert not np.shares_memory(result.statistic, p)


@pytest.mark.parametrize(
    ("p", "options", "message"),
    [
        ([0.1, np.nan], {}, "p must not be NaN"),
        ([0.1, 1.2], {}, r"p must lie in \[0, 1\]"),
        ([-0.1, 0.2], {}, r"p must lie in \[0, 1\]"),
        (["a", "b"], {}, "real numbers"),
        ([0.1, 0.2], {"mask": [True]}, "mask has shape"),
        ([0.1, 0.2], {"alpha": 5}, "alpha must be"),
    ],
)
def test_refusals(method, p, options, message):
    with pytest.raises(ValueError, match=message):
        method(p, **options)
