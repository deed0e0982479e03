"""What --where means."""

import pytest

from simstudy.analysis.roles.conditions import conditions, meeting

LEVELS = ["North", "north east", "south", "1.0", "a,b"]


@pytest.mark.parametrize(
    ("value", "kept"),
    [
        ("north", ["North"]),
        ("north*", ["North", "north east"]),
        ("north,south", ["North", "south"]),
        ("1", ["1.0"]),
        ("a,b", ["a,b"]),
        ("west", []),
    ],
)
def test_values_patterns_and_lists(value, kept):
    assert [one for one, meets in zip(LEVELS, meeting(LEVELS, value), strict=True) if meets] == kept


@pytest.mark.parametrize("condition", ["age>=30", "age <= 30", "site!=north", "age>30", "=3"])
def test_an_inequality_does_not_pass_for_an_equality(condition):
    with pytest.raises(ValueError, match="not COLUMN=VALUE"):
        conditions([condition])
