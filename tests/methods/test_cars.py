import numpy as np
import pytest
from scipy import stats

from simstudy import methods
from simstudy.generators._mean_blocks import mean_blocks
from simstudy.statistics import two_sample
from tests.methods.direct import cars as direct

pytestmark = pytest.mark.filterwarnings("error")
DENSITIES = ["auto", "regular", "sparse"]


def draw(seed=0, **parameters):
    return mean_blocks(np.random.default_rng(seed), **({"m": 1000, "k": 120} | parameters))


def noted(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(
    ("k", "density", "used", "options"),
    [
        (120, "regular", "regular", {}),
        (15, "regular", "regular", {"tau": 0.6}),
        (120, "sparse", "sparse", {"v": 0.3}),
        (15, "sparse", "sparse", {}),
        (120, "auto", "regular", {}),
        (15, "auto", "sparse", {}),
    ],
)
def test_cars_matches_its_definition(k, density, used, options):
    data = draw(k=k)
    result = methods.cars(data["z"], data["aux"], density=density, **options)
    expected = direct.cars_statistic(data["z"], data["aux"], used, density == "auto", **options)
    assert result.fitted["density"] == used
    np.testing.assert_allclose(result.statistic, expected, rtol=5e-3, atol=1e-5)
    assert result.count > 0
    assert np.array_equal(result.rejected, direct.running_mean(expected, 0.05))


def test_adaptive_z_matches_its_definition():
    z = draw()["z"]
    result, expected = methods.adaptive_z(z, 0.1), direct.local_fdr(z, z)
    np.testing.assert_allclose(result.statistic, expected, rtol=1e-3)
    assert np.array_equal(result.rejected, direct.running_mean(expected, 0.1))


@pytest.mark.parametrize("seed", range(6))
def test_uncorrelated_screening_matches_trying_every_cut(seed):
    data = draw(seed, m=300, k=12 * seed, sd_y=1.5)
    p, aux = (data["p"].round(3), data["aux"].round()) if seed % 2 else (data["p"], data["aux"])
    result = methods.uncorrelated_screening(p, aux, 0.0731)
    assert np.array_equal(result.rejected, direct.uncorrelated_screening(p, aux, 0.0731))


def test_sample_splitting_matches_two_t_tests():
    x, y = draw(nx=51, mean_x=8.0)["samples"]()
    result = methods.sample_splitting(x, y)
    assert result.count > 50
    assert np.array_equal(result.rejected, direct.sample_splitting(x, y, 0.05))


def test_sample_splitting_with_nothing_kept_and_constant_features():
    result = methods.sample_splitting(np.ones((4, 2, 3)), np.zeros((5, 2, 3)))
    assert result.rejected.shape == (2, 3)
    assert result.count == result.fitted["kept"] == 0
    assert noted(result, "6 of 6 features are constant")


def test_default_cars_holds_its_level_and_beats_bh_with_many_signals():
    fdp, gain = [], []
    for seed in range(40):
        data = draw(seed, m=5000, k=400, sd_y=2.0)
        rejected, truth = methods.cars(data["z"], data["aux"]).rejected, data["truth"]
        fdp.append((~truth[rejected]).mean())
        gain.append(rejected[truth].mean() - methods.bh(data["p"]).rejected[truth].mean())
    assert np.mean(fdp) < 0.05 + 2 * np.std(fdp) / np.sqrt(len(fdp))
    assert min(gain) > 0.2


def test_default_cars_finds_strong_signals_that_aux_does_not_mark():
    rng = np.random.default_rng(0)
    z, aux = rng.normal(4.5 * (np.arange(5000) < 50)), rng.normal(size=5000)
    result, by_bh = methods.cars(z, aux), methods.bh(2 * stats.norm.sf(np.abs(z)))
    assert methods.cars(z, aux, density="sparse").count < 5
    assert np.array_equal(result.rejected, by_bh.rejected)
    assert result.fitted["density"] == "none"
    assert noted(result, "BH's rejections are given instead")


@pytest.mark.parametrize("baseline", [0, 5])
def test_default_cars_seldom_rejects_anything_without_signal(baseline):
    rng = np.random.default_rng(baseline)
    runs = [
        methods.cars(rng.normal(size=1000), rng.normal(baseline, size=1000)) for _ in range(150)
    ]
    assert sum(result.count > 0 for result in runs) <= stats.binom.ppf(0.999, 150, 0.05)


def test_the_packages_formulas_set_constant_features_aside():
    x, y = draw()["samples"]()
    padded = methods.cars_package(np.c_[x, np.ones(50)], np.c_[y, np.zeros(60)])
    assert np.array_equal(padded.rejected, np.r_[methods.cars_package(x, y).rejected, False])
    assert noted(padded, "1 of 1001 features")
    assert methods.cars_package(np.ones((3, 4)), np.ones((3, 4))).count == 0


def test_screening_with_one_cut_is_bh_on_each_side():
    data = draw()
    p, large = data["p"], np.abs(data["aux"]) > 3
    expected = direct.bh_within(p, large, 0.05) | direct.bh_within(p, ~large, 0.05)
    assert np.array_equal(methods.uncorrelated_screening(p, data["aux"], cuts=3).rejected, expected)


def test_the_guard_keeps_an_isolated_points_statistic_from_being_zero():
    data = draw()
    z, aux = np.r_[data["z"], 2.5], np.r_[data["aux"], 60.0]
    assert methods.cars(z, aux, density="regular").statistic[-1] == 0
    guarded = methods.cars(z, aux)
    h = guarded.fitted["bandwidth_z"]
    own_kernels = direct.phi(2.5, scale=np.hypot(1, h)) / direct.phi(0, scale=h)
    assert guarded.statistic[-1] == pytest.approx(own_kernels / guarded.fitted["correction"], 1e-3)


@pytest.mark.parametrize("density", DENSITIES)
def test_cars_ignores_order_signs_and_shape(density):
    data = draw()
    z, aux = data["z"], data["aux"]
    order = np.random.default_rng(1).permutation(z.size).reshape(20, 50)
    moved = methods.cars(-z[order], -aux[order], density=density)
    expected = methods.cars(z, aux, density=density).statistic[order]
    np.testing.assert_allclose(moved.statistic, expected, rtol=5e-3, atol=1e-5)


@pytest.mark.parametrize("density", DENSITIES)
def test_constant_features_are_set_aside_and_change_nothing(density):
    x, y = draw()["samples"]()
    plain = two_sample(x, y)
    flat_x, flat_y = np.full((50, 900), 0.1), np.full((60, 900), 0.7)
    flat_y[:, :300] = y[:, :300]  # zero variance in one group only
    padded = two_sample(np.hstack([x, flat_x]), np.hstack([y, flat_y]))
    for run in (
        lambda t: methods.cars(t.z, t.aux, 0.05, density),
        lambda t: methods.adaptive_z(t.z),
    ):
        result = run(padded)
        assert np.array_equal(result.rejected, np.r_[run(plain).rejected, np.zeros(900, bool)])
        assert np.isnan(result.statistic[1000:]).all()
        assert noted(result, "900 of 1900 features")
    assert not methods.uncorrelated_screening(padded.p, padded.aux).rejected[1000:].any()


@pytest.mark.parametrize("z", [[], [0, 0, 0], [0.3], [1]], ids=str)
def test_nothing_to_find(z):
    results = [methods.cars(z, z, density=density) for density in DENSITIES]
    results += [methods.adaptive_z(z), methods.uncorrelated_screening(np.ones(len(z)), z)]
    assert all(r.rejected.shape == (len(z),) and r.count == 0 for r in results)


def test_an_empty_screening_set_falls_back_to_large_p_values():
    z = np.random.default_rng(0).uniform(-0.3, 0.3, 500)  # too dense for a local fdr near 1
    result = methods.cars(z, draw(m=500)["aux"], density="regular")
    assert result.fitted["correction"] == 0.5
    assert result.fitted["screened"] == np.sum(np.abs(z) < 0.67449)
    assert noted(result, "p > 0.5")


def test_with_no_large_p_value_the_evidence_still_decides():
    rng = np.random.default_rng(0)
    aux = rng.standard_normal(300)
    weak, strong = (methods.cars(rng.uniform(a, a + 1, 300), aux) for a in (0.7, 6))
    assert noted(weak, "could not be screened")
    assert (weak.count, strong.count) == (0, 300)


def test_sparse_density_when_no_mean_is_seen_to_be_nonzero():
    data = draw(k=0)
    result = methods.cars(data["z"], data["aux"], density="sparse", v=0.001)
    assert result.fitted["nonzero"] == result.count == 0


def test_a_constant_aux_leaves_a_ranking_by_z():
    data = draw()
    result = methods.cars(data["z"], np.full(1000, 0.1), density="regular")
    assert result.count > 30
    assert data["z"][result.rejected].min() > 2


@pytest.mark.parametrize("density", DENSITIES)
def test_enormous_statistics_are_rejected_without_overflow(density):
    data = draw()
    z, aux = np.r_[data["z"], 45, -1e308], np.r_[data["aux"], 1e308, 5]
    result = methods.cars(z, aux, density=density)
    assert result.rejected[-2:].all()
    assert result.count == pytest.approx(methods.cars(z[:-2], aux[:-2], 0.05, density).count, abs=8)


def test_cautions():
    opposite = draw(m=5000, k=20, mean_x=3.0, mean_y=-3.0, mean_scale=50.0)
    assert noted(methods.cars(opposite["z"], opposite["aux"]), "fewer than BH's")
    few = draw(k=15)
    result = methods.cars(few["z"], few["aux"])
    assert noted(result, "fewer than 50 rejections")
    assert noted(result, "Here there are 1000")
    assert noted(methods.adaptive_z(few["z"].round()), "z-values are equal")
    many = draw(m=5000, k=500)
    assert methods.cars(many["z"], many["aux"]).notes == ()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: methods.cars([1, np.nan], [1, 2]), "z must not be NaN"),
        (lambda: methods.cars([1, 2], [1, np.inf]), "aux must be finite"),
        (lambda: methods.cars([1, 2], [1]), "aux has shape"),
        (lambda: methods.cars([1], [1], density="dense"), "density must be"),
        (lambda: methods.cars([1], [1], tau=1), "tau must be"),
        (lambda: methods.cars_package(np.ones((1, 2)), np.ones((4, 2))), "at least 2 subjects"),
        (lambda: methods.cars_package(np.eye(2), np.eye(2), variances=(1, 0)), "a variance must"),
        (lambda: methods.cars_package(np.eye(2), np.eye(2), density="auto"), "density must be"),
        (lambda: methods.uncorrelated_screening([0.5], [1], cuts=[]), "cuts must hold"),
        (lambda: methods.adaptive_z([1], alpha=5), "alpha must be"),
        (lambda: methods.uncorrelated_screening([1.5], [1]), "p must lie in"),
        (lambda: methods.sample_splitting(np.ones((3, 2)), np.ones((4, 2))), "at least 4 subjects"),
        (lambda: methods.sample_splitting(np.ones((4, 3)), np.ones((4, 2))), "a subject has shape"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
