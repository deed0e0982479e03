"""The generator that plants effects in subjects' noise."""

import numpy as np
import pytest
from scipy import special

from simstudy.generators._real_noise import datasets
from simstudy.generators._real_noise.generator import planted, real_noise, shuffled
from simstudy.generators._real_noise.patterns import effect_profile
from simstudy.generators._real_noise.source import NoiseSource, noise_of
from simstudy.statistics import linear_model

GROUP = np.arange(40) < 15
AGE = np.random.default_rng(0).normal(size=40) + GROUP
DESIGNS = {
    "groups": {"predictor": GROUP, "robust": True},
    "adjusted": {"predictor": GROUP, "adjust": AGE},
    "regression": {"predictor": AGE},
    "one group": {},
    "pairs": {"predictor": np.arange(40) < 20, "pairs": np.arange(40) % 20},
}


def table(seed=1, tests=300):
    return np.random.default_rng(seed).normal(size=(40, tests))


def t_of(source, values):
    fit = linear_model(values, source.predictor, adjust=source.adjust)
    return fit.estimate / fit.se


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_the_real_effect_leaves_no_trace(design):
    predictor = np.asarray(design.get("predictor", np.ones(40)), dtype=float)
    effect = 9 * (predictor - (predictor.mean() if design else 0))
    without = noise_of(table(), "none", **design)
    with_effect = noise_of(table() + effect[:, None], "none", **design)
    np.testing.assert_allclose(with_effect.values, without.values, atol=1e-9)


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_nulls_are_standard_and_effects_have_their_size(design):
    rng, source = np.random.default_rng(2), noise_of(table(), "none", **design)
    effects = np.where(np.arange(300) < 100, 2.0, 0.0)
    draws = [shuffled(rng, source) for _ in range(40)]
    t = np.array([t_of(one, planted(rng, one, effects, coherent=True)) for one in draws])
    assert t[:, 100:].mean() == pytest.approx(0, abs=0.05)
    assert t[:, 100:].std() == pytest.approx(1, abs=0.1)
    assert t[:, :100].mean() == pytest.approx(2, abs=0.1)


def test_shuffling_keeps_the_correlation_between_features():
    source = noise_of(table().cumsum(axis=1), "none", predictor=GROUP)
    again = shuffled(np.random.default_rng(3), source)
    assert not np.array_equal(again.values, source.values)
    np.testing.assert_allclose(np.cov(again.values.T), np.cov(source.values.T), atol=1e-9)


def test_binary_data_stay_binary_and_change_only_at_the_effects():
    rng, source = np.random.default_rng(4), noise_of(table() > 0, "none", predictor=GROUP)
    values = planted(rng, source, np.where(np.arange(300) < 150, 2.0, 0.0), coherent=False)
    assert values.dtype == bool
    np.testing.assert_array_equal(values[:, 150:], source.values[:, 150:])
    gain = t_of(source, values) - t_of(source, source.values)
    assert gain[:150].mean() == pytest.approx(2, abs=0.3)


def test_a_subnetwork_is_all_links_among_some_nodes():
    source = noise_of(table(tests=190), "network", predictor=GROUP)
    ends = np.argwhere(source.sites)[
        effect_profile(np.random.default_rng(5), source, "clustered") > 0
    ]
    assert (len(np.unique(ends)), len(ends)) == (5, 10)


def test_patches_taper_to_zero_and_average_one():
    sizes = np.abs(effect_profile(np.random.default_rng(6), datasets.synthetic(), "patches"))
    assert sizes[sizes > 0].mean() == pytest.approx(1)
    assert sizes[sizes > 0].min() < 0.02


def test_without_data_it_says_that_it_is_synthetic():
    data = real_noise(np.random.default_rng(7), pattern="none")
    assert "not real data" in data["note"]
    assert not data["truth"].any()
    np.testing.assert_allclose(data["p"], 2 * special.ndtr(-np.abs(data["z"])))
    with pytest.raises(ValueError, match="set data_dir"):
        real_noise(np.random.default_rng(7), "golub")
    with pytest.raises(ValueError, match="dataset must be"):
        real_noise(np.random.default_rng(7), "gloub")


def test_a_saved_source_reads_back_whole(tmp_path):
    source = noise_of(table(), "none", **DESIGNS["adjusted"], one_sided=True)
    source.save(tmp_path / "noise.npz")
    again = NoiseSource.load(tmp_path / "noise.npz")
    for name in ("values", "sites", "predictor", "adjust", "neighbours", "one_sided"):
        np.testing.assert_array_equal(getattr(again, name), getattr(source, name))


@pytest.mark.parametrize("dataset", datasets.READERS)
def test_planted_effects_stand_out_in_each_real_data_set(dataset, data_dir):
    if not (data_dir / dataset.partition("/")[0]).is_dir():
        pytest.skip(f"needs the data set {dataset}")
    rng = np.random.default_rng(8)
    draws = [real_noise(rng, dataset, effect=4, data_dir=data_dir) for _ in range(8)]
    gaps = [d["z"][d["truth"]].mean() - d["z"][d["mask"] & ~d["truth"]].mean() for d in draws]
    assert np.mean(gaps) > 1.5
