"""Noise that many tests share does not pass for effects."""

import numpy as np
import pytest

from simstudy import methods
from simstudy.methods._neighbour_bh import shared_noise
from simstudy.methods._neighbour_bh.summaries import null_residuals
from simstudy.statistics._model_matrix import model_matrix
from tests.methods.direct import neighbour_bh as direct


def prepared(values, predictor, adjust=None):
    model = model_matrix(len(values), predictor, adjust)
    residuals, _ = null_residuals(values, model)
    errors = shared_noise.sampled_errors(residuals, model, np.arange(values.shape[1]))
    return residuals, errors, model


@pytest.mark.parametrize(("subjects", "tests"), [(30, 200), (120, 40)])
def test_factors_are_removed_as_by_a_singular_value_decomposition(subjects, tests):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(subjects, 3)) @ rng.normal(size=(3, tests))
    values += rng.normal(size=values.shape)
    predictor, age = rng.normal(size=(2, subjects))
    z = rng.normal(size=tests)
    expected = direct.without_factors(z, values, np.c_[predictor, age, np.ones(subjects)])
    own = shared_noise.without_factors(z, *prepared(values, predictor, age))
    assert np.abs(own - z).max() > 0.1
    np.testing.assert_allclose(own, expected, atol=1e-3)


def test_noisy_subjects_inflate_z_by_the_pooled_sandwich():
    rng = np.random.default_rng(0)
    predictor, age = rng.normal(size=(2, 30))
    values = rng.normal(size=(30, 200)) * (1 + predictor[:, None] ** 2)
    expected = direct.pooled_hc2_ratio(values, np.c_[predictor, age, np.ones(30)])
    _, errors, model = prepared(values, predictor, age)
    assert expected > 1.2
    assert shared_noise.inflation_by_noisy_subjects(errors, model) == pytest.approx(expected, 1e-4)


def test_null_z_keeps_its_scale_when_the_extreme_subjects_are_noisy():
    rng = np.random.default_rng(0)
    predictor = np.linspace(-2, 2, 40)
    values = rng.normal(size=(40, 3000)) * (1 + predictor[:, None] ** 2)
    z = methods.neighbour_bh(values, predictor=predictor, neighbours="none").fitted["z"]
    assert z.std() == pytest.approx(1, abs=0.05)


def test_a_factor_that_follows_the_labels_does_not_draw_the_weight_to_itself():
    rng = np.random.default_rng(0)
    labels = np.arange(60) % 2
    loaded = np.arange(2000) < 600
    values = rng.normal(size=(60, 2000)) + np.outer(rng.normal(size=60) + 0.8 * labels, loaded)
    values /= values.std(axis=0)
    found = methods.neighbour_bh(values, predictor=labels, neighbours="none", covariates=loaded)
    assert found.fitted["z"][loaded].mean() > 1.5
    assert found.prior[loaded].mean() < 2 * found.prior[~loaded].mean()


def test_effects_that_leave_no_error_are_found():
    labels = np.arange(20) % 2
    values = np.random.default_rng(0).normal(size=(20, 1)) + np.zeros((20, 50))
    values[:, :10] = 1e-4 * values[:, :10] + labels[:, None]
    found = methods.neighbour_bh(values, predictor=labels, neighbours="none")
    assert found.rejected[:10].all() and np.isfinite(found.weights).all()
