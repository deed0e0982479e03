from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.stats import false_discovery_control

from simstudy.methods import bh
from simstudy.methods._shared.thresholds import running_mean_rule, step_up

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("alpha", [0.01, 0.2, 0.9])
def test_bh_matches_scipy(alpha):
    rng = np.random.default_rng(0)
    for m in (1, 2, 7, 100, 5000):
        for power in (1, 2, 6):
            p = rng.random(m) ** power
            assert_array_equal(bh(p, alpha).rejected, false_discovery_control(p) <= alpha)


def test_bh_matches_exact_arithmetic_on_discrete_p_values():
    rng = np.random.default_rng(1)
    for _ in range(1500):
        m = int(rng.integers(1, 13))
        percent = int(rng.choice([5, 10, 15, 30]))
        counts = rng.integers(0, 13 * percent // 10, m).tolist()
        passing = [
            c
            for k, c in enumerate(sorted(counts), 1)
            if Fraction(c, 100) <= Fraction(percent * k, 100 * m)
        ]
        result = bh(np.divide(counts, 100), percent / 100)
        assert_array_equal(result.rejected, np.array(counts) <= max(passing, default=-1))
        assert result.threshold == max(passing, default=0) / 100


def test_bh_has_the_false_discovery_rate_that_theory_gives():
    rng = np.random.default_rng(2)
    fdp = []
    for _ in range(3000):
        rejected = bh(np.r_[rng.random(30), rng.random(10) ** 8], 0.2).rejected
        fdp.append(rejected[:30].sum() / max(rejected.sum(), 1))
    assert np.mean(fdp) == pytest.approx(0.2 * 30 / 40, abs=3.5 * np.std(fdp) / np.sqrt(3000))


def test_step_up_passes_over_ranks_that_fail():
    rejected, threshold = step_up(np.array([0.04, 0.03, 0.9, 0.035]), 4, 0.06)
    assert_array_equal(rejected, [True, True, False, True])
    assert threshold == 0.04


def test_step_up_never_rejects_untested_or_infinite_values():
    q = np.array([[np.nan, 3.0], [np.inf, 1e308]])
    assert_array_equal(step_up(q, 0.01, 0.05)[0], [[False, True], [False, False]])
    assert_array_equal(step_up(q, 0, 0.05)[0], [[False, True], [False, True]])
    assert step_up(q, 100, 0.05)[1] == 0


def test_running_mean_rule_matches_brute_force():
    rng = np.random.default_rng(3)
    for _ in range(300):
        values = rng.integers(0, 9, (3, 4)) / 16
        values[rng.random((3, 4)) < 0.2] = np.nan
        order = np.argsort(values, axis=None, kind="stable")
        ordered = values.ravel()[order]
        k = max((k for k in range(1, 13) if ordered[:k].mean() <= 0.125), default=0)
        rejected, threshold = running_mean_rule(values, 0.125)
        assert_array_equal(np.flatnonzero(rejected), np.sort(order[:k]))
        assert threshold == (ordered[k - 1] if k else 0)


@pytest.mark.parametrize("values", [[], [0.5], [np.nan]])
def test_running_mean_rule_can_reject_nothing(values):
    rejected, threshold = running_mean_rule(np.array(values, dtype=float), 0.05)
    assert (rejected.tolist(), threshold) == ([False] * len(values), 0)
