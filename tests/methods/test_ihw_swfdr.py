"""IHW and swfdr against their R packages, and on awkward input."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from simstudy.methods import bh, ihw, swfdr
from simstudy.methods._ihw.procedure import BinnedTests, adaptive_weights, weighted_p

pytestmark = pytest.mark.filterwarnings("error")


def reference(name):
    return pd.read_csv(Path(__file__).parents[1] / "reference" / "ihw_swfdr" / f"{name}.csv.gz")


def informative(rng, size):
    covariate = rng.random(size)
    truth = rng.random(size) < 0.4 * covariate**4
    return ndtr(-rng.normal(2.5 * truth)), covariate, truth


@pytest.mark.parametrize(("name", "roughness"), [("strong", np.inf), ("weak", 0)])
def test_ihw_matches_r_on_its_folds(name, roughness):
    r = reference(name).sort_values(["ihw_bin", "p"])
    tests = BinnedTests.of(r.p.to_numpy(), r.ihw_bin.to_numpy() - 1)
    weights = adaptive_weights(tests, r.ihw_fold.to_numpy() - 1, 0.05, np.full(5, roughness))
    np.testing.assert_allclose(weights, r.ihw_weight, rtol=1e-6, atol=1e-9)
    np.testing.assert_array_equal(bh(weighted_p(tests.p, weights)).rejected, r.ihw_reject)


def test_ihw_on_its_own_folds_is_close_to_r():
    r = reference("strong")
    results = [ihw(r.p, r.se, rng=seed) for seed in range(20)]
    np.testing.assert_array_equal(results[0].fitted["bin"] + 1, r.ihw_bin)
    counts = [result.count for result in results]
    assert abs(r.ihw_reject.sum() - np.mean(counts)) < 3 * np.std(counts)


def test_ihw_controls_the_fdr_and_beats_bh():
    rng = np.random.default_rng(1)
    fdp, gain = [], []
    for _ in range(60):
        p, covariate, truth = informative(rng, 6000)
        rejected = ihw(p, covariate, rng=rng).rejected
        fdp.append((rejected & ~truth).sum() / max(rejected.sum(), 1))
        gain.append(rejected[truth].mean() - bh(p).rejected[truth].mean())
    assert np.mean(fdp) < 0.05 + 3 * np.std(fdp) / np.sqrt(60)
    assert np.mean(gain) > 0.05


def test_ihw_depends_on_the_covariates_order_and_the_seed_only():
    p, covariate, _ = informative(np.random.default_rng(2), (60, 100))
    result = ihw(p, covariate)
    assert result.weights.shape == result.fitted["fold"].shape == p.shape
    np.testing.assert_array_equal(result.weights, ihw(p, np.log(covariate)).weights)
    assert (result.weights != ihw(p, covariate, rng=1).weights).any()


def test_ihw_is_bh_on_few_tests():
    p, covariate, _ = informative(np.random.default_rng(3), 2999)
    result = ihw(p, covariate)
    np.testing.assert_array_equal(result.rejected, bh(p).rejected)
    assert "plain BH" in result.notes[0]


def test_ihw_uses_at_most_forty_equal_bins_even_for_a_tied_covariate():
    p, covariate, _ = informative(np.random.default_rng(4), 64_000)
    result = ihw(p, covariate > 0.7)
    np.testing.assert_array_equal(np.bincount(result.fitted["bin"]), np.full(40, 1600))
    assert result.count > bh(p).count


@pytest.mark.parametrize("name", ["strong", "weak"])
def test_swfdr_matches_r(name):
    r = reference(name)
    result = swfdr(r.p, r[["x1", "x2", "se"]])
    # R's search for 18 degrees of freedom stops at 18.0005.
    np.testing.assert_allclose(1 - result.prior, r.swfdr_pi0, atol=1e-5)
    np.testing.assert_array_equal(result.rejected, r.swfdr_reject)
    assert bool(result.notes) == (name == "strong")


def test_swfdr_ignores_units_and_redundant_covariates():
    p, x, _ = informative(np.random.default_rng(5), (30, 40))
    redundant = np.stack([1e200 * x, 5 - 1e-3 * x, np.full(x.shape, 0.1)], axis=-1)
    np.testing.assert_allclose(swfdr(p, redundant).prior, swfdr(p, x).prior, atol=1e-9)


@pytest.mark.parametrize("method", [ihw, swfdr])
@pytest.mark.parametrize("size", [0, 1, 2, 4000])
@pytest.mark.parametrize("value", [0, 1e-300, 1])
def test_constant_p_values(method, size, value):
    result = method([value] * size, np.arange(size))
    np.testing.assert_array_equal(result.rejected, np.full(size, value < 1))


@pytest.mark.parametrize("method", [ihw, swfdr])
@pytest.mark.parametrize(
    ("p", "covariate", "message"),
    [
        ([0.1, np.nan], [1, 2], "p must not be NaN"),
        ([0.1, 1.5], [1, 2], "must lie in"),
        ([0.1, 0.2], [1, np.nan], "covariates? must not be NaN"),
        ([0.1, 0.2], [1, 2, 3], "has shape"),
    ],
)
def test_bad_input_is_refused(method, p, covariate, message):
    with pytest.raises(ValueError, match=message):
        method(p, covariate)
