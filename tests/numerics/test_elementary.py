import math

import numpy as np
import pytest
from numpy.testing import assert_array_equal, assert_array_max_ulp

from simstudy.numerics.elementary import exp_in_place, sum_of_logs


@pytest.mark.parametrize("span", [1e-9, 1, 40, 750])
def test_the_exponential_is_numpys_to_two_last_places(span):
    x = np.random.default_rng(1).uniform(-span, span, (2, 50_001))
    with np.errstate(over="ignore"):
        assert_array_max_ulp(exp_in_place(x.copy()), np.exp(x), 2)


def test_the_exponential_has_numpys_limits():
    x = np.array([0, np.nan, np.inf, -np.inf, 709.7828, 1e300, -745.2, -745.1, -1e300])
    assert_array_equal(exp_in_place(x), [1, np.nan, np.inf, 0, np.inf, np.inf, 0, 5e-324, 0])
    assert exp_in_place(np.array([709.7827]))[0] == pytest.approx(math.exp(709.7827), rel=1e-15)


def test_the_exponential_refuses_an_array_that_it_would_have_to_copy():
    with pytest.raises(ValueError, match="copy"):
        exp_in_place(np.zeros((3, 4)).T)


@pytest.mark.parametrize("size", [0, 1, 999, 1000, 1001, 25_003])
@pytest.mark.parametrize("span", [1e-12, 1, 700])
def test_a_sum_of_logs_is_the_exact_sum(size, span):
    x = np.exp(np.random.default_rng(2).uniform(-span, span, size))
    assert sum_of_logs(x) == pytest.approx(math.fsum(np.log(x)), rel=1e-13, abs=1e-11)


@pytest.mark.parametrize("odd", [0.0, -0.0, -1.0, 5e-324, np.inf, np.nan])
def test_a_sum_of_logs_treats_unusual_values_as_numpy_does(odd):
    x = np.full(2000, 1.5)
    x[1234] = odd
    with np.errstate(all="ignore"):
        assert_array_equal(sum_of_logs(x), np.log(x).sum())
