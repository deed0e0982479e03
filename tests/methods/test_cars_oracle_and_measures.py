import numpy as np
import pytest
from scipy import stats

from simstudy.generators._mean_blocks import mean_blocks
from simstudy.measures import cars
from simstudy.methods import Discoveries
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
