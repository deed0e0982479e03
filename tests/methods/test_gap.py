"""GAP and Algorithm 2, against a search that runs BH for every pair of cuts."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from simstudy import methods
from simstudy.generators._networks import networks
from simstudy.methods._shared.group_search import best_groups
from tests.methods.direct.networks import (
    direct_algorithm2,
    direct_gap,
    informative,
    search_every_pair,
)

pytestmark = pytest.mark.filterwarnings("error")


def assert_same(result, expected):
    assert_array_equal(result.rejected, expected[0])
    assert_allclose(result.weights, expected[1], rtol=1e-8)


@pytest.mark.parametrize(("m", "rate", "alpha"), [(40, 0.3, 0.2), (300, 0, 0.05), (900, 0.2, 0.05)])
def test_gap_is_the_direct_search(m, rate, alpha):
    _, p, aux = informative(m, rate=rate)
    result = methods.gap(p, aux, alpha)
    assert_same(result, direct_gap(p, aux, alpha))
    assert_array_equal(result.statistic, np.minimum(p / result.weights, 1))
    assert_array_equal(result.rejected, result.statistic <= result.threshold)
    groups = np.searchsorted(result.fitted["cuts"], aux)
    assert_array_equal(np.bincount(groups, minlength=3), result.fitted["sizes"])


@pytest.mark.parametrize("seed", range(60))
def test_the_search_is_exact_with_ties_empty_cells_and_tests_beyond_the_cuts(seed):
    rng = np.random.default_rng(seed)
    _, p, aux = informative(rng.choice([3, 20, 200, 5000]), seed, rng.choice([0.05, 0.5, 0.9]))
    p = [p, p.round(3), p**8][seed % 3]
    aux = aux.round() if seed % 2 else aux
    cuts = np.sort(rng.normal(0, 2, rng.integers(2, 12)))
    alpha = rng.choice([0.0123, 0.0517, 0.61])
    assert_same(best_groups(p, aux, cuts, 0.5, alpha), search_every_pair(p, aux, cuts, 0.5, alpha))


@pytest.mark.parametrize(
    ("structure", "n", "cutoff"), [("erdos_renyi", 25, 0.1), ("wishart", 25, 0.5)]
)
def test_algorithm2_is_the_direct_search(structure, n, cutoff):
    data = networks(np.random.default_rng(1), structure, 20, n, 0.2)
    z, aux = data["z"](), data["aux"]()
    result = methods.network_gap(z, aux, storey_cutoff=cutoff)
    assert result.count > 0
    assert_same(result, direct_algorithm2(z, aux, 20, storey_cutoff=cutoff))


def test_a_higher_floor_leaves_weight_to_groups_without_signal():
    data = networks(np.random.default_rng(1), "erdos_renyi", 20, 25, 0.2)
    z, aux = data["z"](), data["aux"]()
    result = methods.network_gap(z, aux, floor=0.01)
    assert_same(result, direct_algorithm2(z, aux, 20, floor=0.01))
    assert 0.01 <= result.prior.min() <= result.prior.max() <= 0.99
    with pytest.raises(ValueError, match="floor must be below"):
        methods.network_gap(z, aux, floor=0.5)


def test_an_infinite_auxiliary_statistic_falls_in_the_top_group():
    z, _, aux = informative(45)
    aux = aux + 27  # near the clip at 16 √(log q), which keeps the direct search short
    z[:4], aux[:6] = np.inf, np.inf
    result = methods.network_gap(z, aux)
    assert_same(result, direct_algorithm2(z, aux, 10))
    assert result.rejected[:4].all()
    assert_array_equal(result.prior[:6], result.fitted["signal_rates"][2])


@pytest.mark.parametrize("value", [0, 1e308, -1e308])
def test_a_constant_auxiliary_statistic_gives_bh(value):
    z, p, _ = informative(500)
    aux = np.full(500, value)
    for result in (methods.gap(p, aux), methods.network_gap(z, aux)):
        assert_array_equal(result.rejected, methods.bh(p).rejected)
        assert_allclose(result.weights, 1)
        assert sorted(result.fitted["sizes"]) == [0, 0, 500]


def test_algorithm2_is_bh_when_every_rate_is_at_the_floor():
    z = np.zeros(300)
    z[150] = 6
    aux = np.arange(300) % 3
    result = methods.network_gap(z, aux)
    assert_allclose(result.weights, 1)
    assert_array_equal(result.rejected, z > 0)


def test_says_when_one_small_group_takes_the_weight():
    z, aux = np.zeros(300), np.zeros(300)
    z[:2], aux[:2] = 2, 5
    result = methods.network_gap(z, aux)
    assert result.count == 2
    assert "grouped 2 of 300 tests" in result.notes[0]


def test_outliers_cost_no_cuts():
    _, p, aux = informative(2000)
    far, near = aux.copy(), aux.copy()
    far[:2], near[:2] = (-1e300, 1e12), (-10, 10)
    result = methods.gap(p, far)
    assert_array_equal(result.statistic, methods.gap(p, near).statistic)
    assert not any("cuts" in note for note in result.notes)


def test_a_wide_auxiliary_statistic_thins_the_grid_and_says_so():
    _, p, aux = informative(50_000)
    exact = methods.gap(p, aux)
    tracemalloc.start()
    thinned = methods.gap(p, 1e4 * aux)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "at most 512 cuts" in thinned.notes[0]
    assert thinned.count == pytest.approx(exact.count, rel=0.01)
    assert peak < 20e6


def test_results_keep_the_shape_and_ignore_the_order():
    _, p, aux = informative(600)
    order = np.random.default_rng(0).permutation(600).reshape(20, 30).T
    shuffled, flat = methods.gap(p[order], aux[order]), methods.gap(p, aux)
    for field in ("rejected", "statistic", "weights", "prior"):
        assert_array_equal(getattr(shuffled, field), getattr(flat, field)[order])


@pytest.mark.parametrize(
    ("p", "expected"),
    [
        ([], []),
        (np.empty((0, 3)), np.empty((0, 3))),
        ([0], [1]),
        ([-0.0, 1, 5e-324], [1, 0, 1]),
        ([1], [0]),
        ([0.05] * 30, [1] * 30),
        ([0.5] * 30, [0] * 30),
        (np.ones((2, 3), dtype=int), np.zeros((2, 3))),
    ],
)
def test_defined_answers(p, expected):
    rejected = methods.gap(p, np.zeros(np.shape(p), dtype=int)).rejected
    assert_array_equal(rejected, np.array(expected, dtype=bool), strict=True)


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("gap", ([0.1, np.nan], [1, 2]), "p must not be NaN"),
        ("gap", ([0.1, 2], [1, 2]), "p must lie in"),
        ("gap", ([0.1, 0.2], [1, np.inf]), "aux must be finite"),
        ("gap", ([0.1, 0.2], [1]), "aux has shape"),
        ("network_gap", ([1, np.nan], [1, 2]), "z must not be NaN"),
        ("network_gap", ([1, 2], [1, np.nan]), "aux must not be NaN"),
        ("network_gap", ([1, 2], [1]), "aux has shape"),
        ("network_gap", ([1, 2], [1, 2], 0), "alpha must be"),
    ],
)
def test_refusals(method, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(methods, method)(*arguments)
