import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import logit

from simstudy import methods
from simstudy.generators._fields import rough_field, smooth_field
from simstudy.generators._lesions import _lesion, draw_cohort, lesion_maps, patient_stand_in
from simstudy.measures.lesions import inconclusive_share, missed_root
from simstudy.methods._wabh import variants as lesion


@pytest.mark.parametrize(
    ("draw", "covariance"),
    [
        (lambda rng: smooth_field(rng, 20, 5.0), lambda d: np.exp(-(d**2) / 25)),
        (lambda rng: smooth_field(rng, 20, 50.0), lambda d: np.exp(-(d**2) / 2500)),
        (lambda rng: smooth_field(rng, 20, 0.01), lambda d: float(d == 0)),
        (lambda rng: rough_field(rng, 20), lambda d: 0.22 / d if d else 1),
    ],
)
def test_fields_have_their_covariance(draw, covariance):
    rng = np.random.default_rng(0)
    fields = np.array([draw(rng) for _ in range(1000)])
    for i, j in ((0, 0), (1, 0), (0, 2), (3, 4), (19, 0)):
        products = (fields[:, i:, j:] * fields[:, : 20 - i, : 20 - j]).mean(axis=(1, 2))
        error = products.std() / np.sqrt(1000)
        assert abs(products.mean() - covariance(np.hypot(i, j))) < 4 * error


def test_the_programs_intercepts_and_scores_are_standardised():
    cohort = draw_cohort(np.random.default_rng(0), 0, 0.5, 1.0, 5.0, subjects=1000)
    assert not cohort.truth.any()
    assert_allclose([cohort.score.mean(), cohort.score.std(ddof=1)], [0, 1], atol=1e-12)
    # Averaging over frailties of variance 0.64 shrinks log odds by about this factor.
    log_odds = logit(cohort.lesions.mean(axis=0)) * np.sqrt(1 + 0.346 * 0.64)
    assert_allclose([log_odds.mean(), log_odds.std()], [-1, 1], atol=0.1)


def test_effects_vary_by_voxel_only_in_the_text():
    spread = {}
    for reading in ("program", "text"):
        data = lesion_maps(np.random.default_rng(1), 500, 0.75, 0.0, 5.0, 1000, reading)
        assert data["truth"].sum() == 500
        assert data["z"][data["truth"]].mean() > 3
        null = data["z"][~data["truth"]]
        assert null.std() == pytest.approx(1, abs=0.05)
        spread[reading] = data["z"][data["truth"]].std()
    assert spread["program"] < 1.1 < 2 < spread["text"]


@pytest.mark.parametrize(("reading", "share"), [("program", 0.12), ("text", 0.05)])
def test_unclustered_signals_are_independent_only_in_the_text(reading, share):
    rng = np.random.default_rng(2)
    maps = np.array([draw_cohort(rng, 500, 0.5, 1, 0.01, 4, reading).truth for _ in range(20)])
    assert maps[:, 1:][maps[:, :-1]].mean() == pytest.approx(share, abs=0.015)


def test_untested_voxels_are_harmless_and_left_out_by_the_adapters():
    data = lesion_maps(np.random.default_rng(3), 500, 0.75, 3.0, 10.0)
    p, se, mask, coords = data["p"], data["se"], data["mask"], data["coords"]()
    assert not mask.all()
    assert_array_equal(p[~mask], 1)
    assert np.isfinite([se, data["z"]]).all()

    result = lesion.wabh_from_fit(lesion.camt_fit(p, coords, se, mask), se, mask, 0.05)
    prior = methods.camt(p[mask], coords[mask], effect_covariates=se[mask]).prior
    assert_array_equal(result.rejected[mask], methods.wabh(p[mask], se[mask], prior).rejected)
    assert result.count > 0 and not result.rejected[~mask].any()
    assert np.isnan(result.weights[~mask]).all()
    assert missed_root(result) == 0
    assert 0 < inconclusive_share(result, mask) < 1


def test_a_larger_effect_than_the_monotone_one_makes_weights_rise_with_se():
    data = patient_stand_in(np.random.default_rng(4))
    assert "stand-in" in data["note"]
    p, se, mask = data["p"], data["se"], data["mask"]
    for factor, monotone in ((0.56, True), (1.0, True), (1.4, False)):
        weights = lesion.wabh_scaled_effect(p, se, mask, 0.05, factor).weights
        assert (np.diff(weights[mask][np.argsort(se[mask])]) < 1e-9).all() == monotone


def test_camt_is_refitted_only_where_finite_differences_would_overflow():
    failures = []
    for seed in range(12):
        data = lesion_maps(np.random.default_rng(seed), 100, 0.5, 1.5, 10.0)
        inputs = data["p"], data["coords"](), data["se"], data["mask"]
        refit = lesion.camt_refit(*inputs)
        failures.append(refit.fitted.get("failures", 6))
        assert np.array_equal(refit.prior, lesion.camt_fit(*inputs).prior) == (failures[-1] == 0)
    assert min(failures) == 0 < max(failures)


def test_the_compiled_lesions_are_those_of_numpys_uniforms():
    rng = np.random.default_rng(0)
    voxels, subjects = (rng.lognormal(size=size).astype(np.float32) for size in (50, 8))
    signals, effects = np.array([3, 40]), rng.lognormal(size=(8, 2))
    odds = np.outer(subjects, voxels)
    odds[:, signals] *= effects
    expected = (1 + odds) * np.random.default_rng(1).random((8, 50), dtype=np.float32) < 1
    bits = np.random.default_rng(1).integers(2**64, size=(8, 25), dtype=np.uint64).view(np.uint32)
    lesions = np.empty((8, 50), dtype=bool)
    _lesion(bits, voxels, subjects, signals, effects, lesions)
    assert (lesions == expected).all()
