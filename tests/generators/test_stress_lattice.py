import numpy as np
import pytest
from scipy import stats

from simstudy.generators._stress import stress_lattice
from simstudy.statistics import two_sample


def draw(**parameters):
    return stress_lattice(np.random.default_rng(11), **parameters)


@pytest.mark.parametrize(
    ("side_information", "on_signals", "on_nulls"),
    [("informative", 2.5, 0), ("useless", 0, 0), ("misleading", 0, 2.5 * 392 / 2250)],
)
def test_means_of_the_two_statistics(side_information, on_signals, on_nulls):
    data = draw(side_information=side_information)
    truth = data["truth"]
    assert truth.sum() == 250
    assert data["z"][truth].mean() == pytest.approx(2.5, abs=0.2)
    assert data["aux"][truth].mean() == pytest.approx(on_signals, abs=0.2)
    assert data["aux"][~truth].mean() == pytest.approx(on_nulls, abs=0.07)
    assert stats.kstest(data["p"][~truth], "uniform").pvalue > 0.001


@pytest.mark.parametrize("noise_range", [1, 2, 4])
def test_noise_has_the_stated_correlation(noise_range):
    x, _ = draw(signals=0, noise_range=noise_range, n=100)["samples"]
    assert x.var() == pytest.approx(1, abs=0.04)
    expected = np.exp(-2 / noise_range**2)
    assert np.mean(x[:, 1:, 1:] * x[:, :-1, :-1]) == pytest.approx(expected, abs=0.04)


def test_heavy_tails_and_estimated_variances():
    data = draw(signals=0, noise="t", variances="estimated")
    assert stats.kstest(data["samples"][0].ravel() * np.sqrt(3), stats.t(3).cdf).pvalue > 0.001
    np.testing.assert_allclose(data["p"], two_sample(*data["samples"]).p)


def test_too_many_signals_are_refused():
    with pytest.raises(ValueError, match="room for 392 signals"):
        draw(signals=400)


def test_only_the_blind_auxiliary_statistic_is_independent_of_null_p_values():
    data = draw(signals=0, n=4, variances="estimated", width=150)
    p = data["p"].ravel()
    assert stats.spearmanr(p, np.abs(data["aux"]).ravel()).statistic < -0.05
    assert stats.spearmanr(p, np.abs(data["blind_aux"]).ravel()).pvalue > 0.01


@pytest.mark.parametrize("variances", ["known", "estimated"])
def test_the_standard_error_is_independent_of_null_p_values(variances):
    data = draw(signals=0, n=4, variances=variances, width=150)
    assert abs(stats.spearmanr(data["p"].ravel(), data["se"].ravel()).statistic) < 0.02
