import numpy as np
import pytest
from numpy.testing import assert_array_equal

from simstudy.numerics import checks

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("bad", [0, 1, -0.1, np.nan, "0.05", None, True, [0.05]])
def test_a_level_is_strictly_inside_the_unit_interval(bad):
    with pytest.raises(ValueError, match="tau must be a number strictly between 0 and 1"):
        checks.as_level(bad, "tau")


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf, "2", True, [1.0]])
def test_a_positive_number_is_finite(bad):
    with pytest.raises(ValueError, match="h must be a positive number"):
        checks.as_positive(bad, "h")


def test_numpy_scalars_are_numbers():
    assert checks.as_level(np.float32(0.25)) == 0.25
    assert checks.as_positive(np.int64(3), "h") == 3


@pytest.mark.parametrize(
    "values", [[[0, 1], [1, 0]], np.eye(2, dtype=bool)[::-1], np.eye(2, dtype=">f4")[::-1].T]
)
def test_arrays_become_c_ordered_doubles(values):
    array = checks.as_floats(values, "z")
    assert_array_equal(array, np.array([[0.0, 1], [1, 0]]), strict=True)
    assert array.flags.c_contiguous


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([[1, 2], [3, np.nan]], r"z must not be NaN: found nan at index \(1, 1\) \(1 of 4"),
        ([1, None], "z must not be NaN"),
        (np.ma.array([1, 2], mask=[0, 1]), "z must not be NaN"),
        ([1, -np.inf], "z must be finite: found -inf at index 1"),
        ([1j], "real numbers"),
        (["1"], "real numbers"),
        ([[1], [1, 2]], "real numbers"),
        ([10**400], "real numbers"),
        ({"a": 1}, "real numbers"),
        (None, "z must be an array, not None"),
        (0.3, r"write a single test as \[0.3\]"),
    ],
)
def test_refusals_name_the_cause_and_the_place(values, message):
    with pytest.raises(ValueError, match=message):
        checks.as_floats(values, "z")


def test_infinities_can_be_allowed_but_are_no_probabilities():
    assert checks.as_floats([np.inf], "z", finite=False)[0] == np.inf
    with pytest.raises(ValueError, match=r"p must lie in \[0, 1\]: found inf"):
        checks.as_probabilities([np.inf])


def test_shapes_are_never_broadcast():
    with pytest.raises(
        ValueError, match=r"aux has shape \(2, 1\), but the tests have shape \(2,\)"
    ):
        checks.as_floats([[1], [2]], "aux", shape=(2,))


def test_untested_p_values_become_nan():
    p, tested = checks.as_tested_p([0.5, 7, np.nan], [1, 0, 0])
    assert_array_equal(p, [0.5, np.nan, np.nan])
    assert_array_equal(tested, np.array([True, False, False]), strict=True)


@pytest.mark.parametrize(
    ("mask", "message"),
    [
        ([0, 2], "only 0 and 1"),
        ([1, np.nan], "only 0 and 1"),
        (True, "mask has shape"),
        ([[1], [0, 1]], "mask must be an array of real numbers"),
    ],
)
def test_a_mask_holds_only_zeros_and_ones(mask, message):
    with pytest.raises(ValueError, match=message):
        checks.as_mask(mask, [0.1, 0.2])
