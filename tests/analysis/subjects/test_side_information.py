"""Under the null, what the methods are told of a test is independent of its statistic."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import Design, SubjectData
from simstudy.analysis.commands import testing

M = 10_000
GROUP = 1.0 * (np.arange(40) < 12)
HALF = 1.0 * (np.arange(40) < 20)
AGE = np.random.default_rng(0).normal(GROUP)
TWO = {"groups": ("a", "b")}
DESIGNS = {
    "bare": Design(HALF, test="welch", **TWO),
    "unbalanced": Design(GROUP, test="welch", **TWO),
    "adjusted": Design(GROUP, AGE[:, None], test="robust", **TWO),
    "paired": Design(HALF, pairs=np.arange(40) % 20, **TWO),
    "slope": Design(AGE, GROUP[:, None], test="robust"),
    "mean": Design(None, AGE[:, None]),
}


def side_of(values, design, journal=None):
    data = SubjectData(Path("data"), values, design, [""] * values.shape[1])
    return testing.tests_of(data, journal or Journal()).tests


def assert_independent(side, z):
    for one, other in ((side, z), (side, np.abs(z))):
        assert abs(stats.spearmanr(one, other).statistic) < 4 / np.sqrt(z.size)


@pytest.mark.parametrize("ratio", [1, 1.25, 4])
@pytest.mark.parametrize("name", DESIGNS)
def test_covariates_say_nothing_of_a_null_z(name, ratio):
    design = DESIGNS[name]
    spread = ratio ** ((HALF if design.predictor is None else design.predictor) / 2)
    values = np.random.default_rng(1).normal(size=(40, M)) * spread[:, None]
    if design.adjust is not None:
        values += 2 * (design.adjust - design.adjust.mean())
    tests = side_of(values, design)
    for covariate in tests.covariates.values():
        assert_independent(covariate, tests.z)


def test_the_adjusted_auxiliary_statistic_is_uncorrelated_with_z():
    values = np.random.default_rng(2).normal(size=(40, M)) + 2 * AGE[:, None] - 2 * AGE.mean()
    tests = side_of(values, Design(GROUP, AGE[:, None], **TWO))
    assert abs(np.corrcoef(tests.aux, tests.z)[0, 1]) < 4 / np.sqrt(M)
    assert tests.aux.std() == pytest.approx(np.sqrt(37 / 35), abs=0.03)


def test_skewness_and_signals_are_not_taken_for_unequal_variances():
    rng = np.random.default_rng(3)
    shifted = rng.normal(size=(40, M)) + 3 * np.outer(GROUP, np.arange(M) % 2)
    for values in (rng.lognormal(size=(40, M)), shifted):
        mean = side_of(values, DESIGNS["unbalanced"]).covariates["overall mean"]
        np.testing.assert_allclose(mean, values.mean(axis=0), atol=1e-5)


def test_least_squares_warns_when_the_small_group_varies_more():
    values = np.random.default_rng(4).normal(size=(40, 500))
    for spread, expected in ((1, False), (1 + GROUP[:, None], True)):
        side_of(values * spread, Design(GROUP, AGE[:, None], **TWO), journal := Journal())
        assert any("--test robust" in warning for warning in journal.warnings) == expected
