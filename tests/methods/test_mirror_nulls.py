"""`mirror` where null p-values are not independent uniforms: piled, tied, coarse or smooth."""

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage, special, stats

from simstudy import analysis, methods
from simstudy.methods._mirror.masking import maskings
from simstudy.methods._mirror.piles import ENDS, STARTS, Piles
from simstudy.methods._mirror.smoothness import noise_is_smooth
from simstudy.methods._mirror.ties import Ties

TESTS = 3000


def genes(seed, rate=0.2):
    """Return p-values, and a depth with which signals grow likelier, and the truth."""
    rng = np.random.default_rng(seed)
    depth = rng.random(TESTS)
    truth = (depth > 0.15) & (rng.random(TESTS) < rate * depth)
    return 2 * special.ndtr(-np.abs(rng.normal(3 * truth))), depth, truth


def with_pile(seed, low, high, rate=0.2):
    p, depth, truth = genes(seed, rate)
    p[depth < 0.15] = np.random.default_rng([seed, 1]).uniform(low, high, (depth < 0.15).sum())
    return p, depth, truth


def sign_tests(seed, fewest, most):
    rng = np.random.default_rng(seed)
    n = rng.integers(fewest, most + 1, TESTS)
    heads = rng.binomial(n, 0.5)
    return np.minimum(2 * stats.binom.cdf(np.minimum(heads, n - heads), n, 0.5), 1), n


@pytest.mark.parametrize(
    "pile", [(0.88, 0.88), (0.9, 0.9), (0.5, 0.5), (0.89, 0.9), (0.8, 0.9), (0.7, 1), (0.3, 0.35)]
)
def test_a_pile_of_null_p_values_does_not_take_the_power_below_bh(pile):
    found = np.zeros(2)
    for seed in range(3):
        p, depth, truth = with_pile(seed, *pile)
        results = methods.mirror(p, depth, spatial=False), methods.bh(p)
        found += [(result.rejected & truth).sum() for result in results]
    assert found[0] > found[1]


@pytest.mark.parametrize("pile", [(0.88, 0.88), (0.86, 0.9)])
def test_fdr_is_controlled_beside_a_pile(pile):
    fdps = []
    for seed in range(30):
        p, depth, truth = with_pile(seed, *pile)
        rejected = methods.mirror(p, depth, 0.2, spatial=False).rejected
        fdps.append((rejected & ~truth).sum() / max(rejected.sum(), 1))
    assert 0.1 < np.mean(fdps) <= 0.2 + 2 * stats.sem(fdps)


def test_a_heap_counts_as_ones_even_with_no_covariate_to_mark_it():
    p, depth, _ = with_pile(0, 0.88, 0.88)
    result = methods.mirror(p, spatial=False)
    as_ones = methods.mirror(np.where(depth < 0.15, 1, p), spatial=False)
    assert result.count >= methods.bh(p).count
    np.testing.assert_array_equal(result.rejected, as_ones.rejected)
    assert f"{(depth < 0.15).sum()} of them at 0.88" in result.notes[0]


@pytest.mark.parametrize("masking", maskings(0.05)[:2])
def test_tabulated_pile_densities_match_direct_ones(masking):
    p = np.random.default_rng(1).random(2000)
    view = masking.hide(p, np.ones_like(p))
    piles = Piles(view, masking)
    ours = piles.refit(np.full(p.size, 0.3, dtype=np.float32))

    def density(p):
        return stats.uniform.pdf(p[:, None], STARTS, ENDS - STARTS) @ piles.weights

    images = [view.p, *(masking.image(view.p, branch) for branch in masking.mirrors)]
    direct = np.where(view.hidden, masking.shares @ [*map(density, images)], density(p))
    # A cell that straddles the end of an interval holds the mean of both sides.
    assert np.mean(np.isclose(ours, direct, rtol=1e-5)) > 0.75
    assert ours.mean() == pytest.approx(direct.mean(), rel=0.01)


@pytest.mark.parametrize("sizes", [(12, 12), (17, 17), (5, 30)])
def test_exact_tests_on_small_counts_get_bh(sizes):
    p, n = sign_tests(0, *sizes)
    p[:20] = 1e-6
    result = methods.mirror(p, n, spatial=False)
    np.testing.assert_array_equal(result.rejected, methods.bh(p).rejected)
    assert result.count >= 20
    assert "BH's rejections" in result.notes[0]


def test_finer_exact_tests_with_no_signal_give_discoveries_no_more_often_than_bh():
    for seed in range(12):
        p, n = sign_tests(seed, 30, 90)
        result = methods.mirror(p, n, spatial=False)
        assert methods.bh(p).count or not result.count
        assert "As a safeguard" in result.notes[0]


def test_large_p_values_that_were_all_rounded_are_no_heap_to_set_aside():
    p = genes(2, rate=0)[0]
    result = methods.mirror(np.where(p > 0.3, np.ceil(p * 10) / 10, p))
    assert result.count == 0
    assert "BH's rejections" in result.notes[0]


def test_fine_rounding_and_tied_signals_are_left_alone():
    p, depth, truth = genes(3)
    for tied in (np.ceil(p * 1000) / 1000, np.where(truth, 0, p), np.where(truth, 1e-4, p)):
        assert methods.mirror(tied, depth, spatial=False).notes == ()


def test_the_rules_for_ties_ignore_where_the_untied_p_values_are_hidden():
    p, depth, _ = with_pile(4, 0.88, 0.88)
    untied = (depth >= 0.15) & (p <= 0.9)
    for low, high in ((0, 0.3), (0.3, 0.9)):
        p[untied] = np.random.default_rng(4).uniform(low, high, untied.sum())
        assert not Ties(p).too_coarse
        np.testing.assert_array_equal(Ties(p).heaped, depth < 0.15)


def test_p_values_with_no_mirrors_earn_a_note():
    p = np.random.default_rng(5).random(TESTS)
    assert "discrete" in methods.mirror(np.where(p < 0.02, p, 1), spatial=False).notes[0]


def test_coarse_p_values_pass_through_an_analysis(tmp_path):
    p, n = sign_tests(6, 17, 17)
    pd.DataFrame({"p": p, "depth": n + np.arange(TESTS)}).to_csv(tmp_path / "t.csv", index=False)
    result = analysis.pvalues(tmp_path / "t.csv", covariates=["depth"], methods=["mirror"])
    result.save(tmp_path / "out")
    assert result.rejections["mirror"] == 0
    assert any("BH's rejections" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "name", ["airway", "bottomly", "pasilla", "yeast", "mwas", "estrogen_high", "estrogen_mod"]
)
def test_real_p_values_give_at_least_bhs_discoveries(data_dir, name):
    path = data_dir / "pvalue_sets" / f"{name}.csv.gz"
    table = pd.read_csv(path)
    count = methods.mirror(table.p, table.covariate, spatial=False).count
    found = analysis.pvalues(path, covariates=["covariate"], methods=["mirror"]).rejections
    assert found["mirror"] == count > found["bh"]


def patches(seed, other):
    z = np.random.default_rng(seed).normal(size=(60, 60))
    z[5:20, 5:20] += 2.5
    z[30:55, 30:55] += other
    return z


@pytest.mark.parametrize("other", [-6, -2.5, -1, 0, 6])
def test_patches_of_effects_are_not_smooth_noise(other):
    for seed in range(10):
        z = patches(seed, other)
        assert not noise_is_smooth(special.ndtr(-z), 0.05)
        assert not noise_is_smooth(2 * special.ndtr(-np.abs(z)), 0.05)


def test_an_analysis_keeps_location_beside_a_patch_of_negative_effects(tmp_path):
    p = special.ndtr(-patches(0, -2.5))
    np.save(tmp_path / "p.npy", p)
    found = analysis.pvalues(tmp_path / "p.npy", kind="p", methods=["mirror"]).rejections
    assert found["mirror"] == methods.mirror(p).count > 1.5 * found["bh"]


@pytest.mark.parametrize("width", [1.5, 4])
@pytest.mark.parametrize("shape", [(2000,), (40, 40), (14, 14, 14)])
def test_smooth_noise_is_noticed_inside_a_mask(shape, width):
    rng = np.random.default_rng(7)
    noise = ndimage.gaussian_filter(rng.normal(size=shape), width, mode="wrap")
    z = np.where(rng.random(shape) < 0.9, (noise - noise.mean()) / noise.std(), np.nan)
    assert noise_is_smooth(special.ndtr(-z), 0.05)
    assert noise_is_smooth(2 * special.ndtr(-np.abs(z)), 0.05)
