import numpy as np
import pytest
from scipy import stats

from simstudy.generators._mean_blocks import shifted_share
from simstudy.statistics import conditional_signal_rate


def test_the_estimate_is_its_formula():
    data = shifted_share(np.random.default_rng(0), m=3000)
    p, aux, at = data["p"], data["aux"], np.linspace(-2, 3, 12).reshape(3, 4)
    kernels = stats.norm.pdf(at[..., None], aux, 0.3)
    expected = np.maximum(1 - kernels @ (p > 0.6) / (0.4 * kernels.sum(axis=-1)), 0)
    found = conditional_signal_rate(p, aux, at=at, tau=0.6, bandwidth=0.3)
    np.testing.assert_allclose(found, expected, atol=1e-3)


def test_with_strong_signals_it_finds_the_true_rate():
    data = shifted_share(np.random.default_rng(0), shift=5)
    inside = (data["aux_grid"] > -1) & (data["aux_grid"] < 3.5)
    np.testing.assert_allclose(
        data["estimated_rate"]()[inside], data["true_rate"][inside], atol=0.06
    )


def test_far_from_every_test_there_is_no_estimate():
    found = conditional_signal_rate([0.01, 0.02], [0, 1], at=[0.5, 50], bandwidth=1)
    np.testing.assert_array_equal(found, [1, np.nan])
    assert np.isnan(conditional_signal_rate([], [], at=[0])).all()
    with pytest.raises(ValueError, match="aux has shape"):
        conditional_signal_rate([0.1, 0.2], [1])
