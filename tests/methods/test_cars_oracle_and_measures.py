import numpy as np
import pytest
from scipy import stats

from simstudy.generators._mean_blocks import mean_blocks
from simstudy.generators._t_means import t_mean_log_density
from simstudy.measures import cars
from simstudy.methods import Discoveries, uncorrelated_screening
from simstudy.methods._cars.oracle import cars_oracle

pytestmark = pytest.mark.filterwarnings("error")


def test_the_oracle_is_the_posterior_probability_of_the_null():
    data = mean_blocks(np.random.default_rng(0), m=20_000, k=3000, sd_y=2)
    mixture = data["pair_mixture"]
    weights = [
        size * stats.norm.pdf(mixture.z, z) * stats.norm.pdf(mixture.aux, aux)
        for size, z, aux in zip(mixture.sizes, mixture.z_means, mixture.aux_means, strict=True)
    ]
    result = cars_oracle(mixture, 0.1)
    np.testing.assert_allclose(result.statistic, (weights[1] + weights[2]) / sum(weights))
    fdp = np.mean(~data["truth"][result.rejected])
    assert fdp == pytest.approx(0.1, abs=3 * np.sqrt(0.09 / result.count))


@pytest.mark.parametrize("df", [4, 5])
def test_the_density_of_a_mean_of_t_errors_is_their_convolution(df):
    u, scale = np.array([0, 1, -3, 8, 40]), np.sqrt(2 * df / (df - 2))
    x = np.linspace(-400, 400, 80_001)
    expected = [scale * 0.01 * stats.t.pdf(x, df) @ stats.t.pdf(scale * at - x, df) for at in u]
    np.testing.assert_allclose(np.exp(t_mean_log_density(u, df, 2)), expected, rtol=2e-3)


def test_with_t_errors_the_oracle_uses_the_density_of_each_groups_mean():
    data = mean_blocks(np.random.default_rng(0), m=2000, k=300, sd_y=2, noise="t")
    x, y = (group.mean(axis=0) for group in data["samples"]())
    weights = [
        size
        * np.exp(t_mean_log_density((x - a / np.sqrt(30)) / np.sqrt(2 / 50), 4, 50))
        * np.exp(t_mean_log_density((y - b / np.sqrt(30)) / np.sqrt(4 * 5 / 3 / 60), 5, 60))
        for size, a, b in [(300, 5, 2), (300, 4, 4), (1400, 0, 0)]
    ]
    result = cars_oracle(data["pair_mixture"], 0.05)
    np.testing.assert_allclose(result.statistic, 1 - weights[0] / sum(weights), atol=1e-9)
    assert result.fitted == {"screened": 1700, "nonzero": 600}


def test_screening_has_a_threshold_on_the_side_where_it_rejects_nothing():
    p, aux = np.array([0.01, 0.02, 0.5, 0.6, 0.7]), np.array([4, -5, 0, 1, 1])
    result = uncorrelated_screening(p, aux, cuts=3)
    found = [cars.screening_threshold(result, aux, 0.05, side) for side in ("above", "below")]
    assert found == pytest.approx(stats.norm.isf([0.05 / 2, 0.05 / 3 / 2]))


def test_the_oracle_survives_empty_blocks_and_far_outliers():
    mixture = mean_blocks(np.random.default_rng(0), m=100, k=0)["pair_mixture"]
    result = cars_oracle(mixture._replace(z=mixture.z + 500), 0.05)
    assert (result.statistic == 1).all()
    assert result.count == 0


def test_tied_tests_share_the_last_places_of_a_ranking():
    result = Discoveries(np.zeros(6, bool), np.array([0.1, 1, 1, 1, 1, np.nan]))
    truth = np.array([1, 1, 0, 0, 0, 1], dtype=bool)
    assert [cars.signals_in_top(result, truth, top) for top in (1, 3, 5, 9)] == [1, 1.5, 2, 3]


def test_thresholds_are_missing_where_nothing_is_rejected():
    result = Discoveries(np.zeros(1, bool), threshold=0.0, fitted={"above": 0.05, "below": 0.0})
    assert cars.z_threshold(result, "above") == pytest.approx(1.959964)
    assert cars.z_threshold(result, "below") is cars.threshold(result) is None


def test_counting_in_a_window():
    p, aux = np.array([0.1, 0.8, 0.9]), np.array([2.0, 2.0, 0.0])
    assert cars.tests_in_window(p, aux, [0.75, 1]) == 2
    assert cars.tests_in_window(p, aux, [0.75, 1], [1.7, 2.3]) == 1
