import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from simstudy import methods
from simstudy.generators._dti import POSITIONS, dti_tract
from simstudy.numerics.bandwidths import plug_in_bandwidth
from tests.methods.direct.spatial import clustered, dense_laws, dense_napa, step_up

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("leave_one_out", [False, True])
@pytest.mark.parametrize("masked", [False, True])
@pytest.mark.parametrize(
    ("shape", "h"),
    [((600,), None), ((600,), 9), ((35, 25), 1.5), ((9, 1, 10, 8), None), ((5, 4, 5, 6), 2)],
)
def test_matches_the_sum_over_all_pairs(shape, h, masked, leave_one_out):
    p, aux = clustered(shape)
    mask = np.random.default_rng(1).random(shape) < (0.7 if masked else 1)
    mask[:1] = not masked
    hidden = np.where(mask, [p, aux], np.nan)
    result = methods.napa(*hidden, 0.1, mask, bandwidth=h, leave_one_out=leave_one_out)
    rate, rejected = dense_napa(p, aux, h or plug_in_bandwidth(shape), mask, 0.1, leave_one_out)
    # Without its own weight, an outlier's estimate is a ratio of two tiny sums.
    assert_allclose(result.prior[mask], rate, rtol=0, atol=2e-3 if leave_one_out else 1e-9)
    assert_array_equal(result.rejected[mask], rejected)
    assert result.count == rejected.sum() > 0


@pytest.mark.parametrize(("trend", "rho"), [("rising", 0.99), ("mild", 0.5), ("falling", -0.8)])
def test_matches_the_sum_over_all_pairs_when_rho_is_large(trend, rho):
    p, noise = clustered((500,))
    s = np.arange(500)
    aux = {"rising": s, "mild": s / 130 + noise, "falling": np.r_[0, 500 - s[1:] + 60 * noise[1:]]}
    result = methods.napa(p, aux[trend])
    assert result.fitted["rho"] == pytest.approx(rho, abs=0.2)
    expected, _ = dense_napa(p, aux[trend], result.fitted["bandwidth"])
    assert_allclose(result.prior, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("trend", [0, 4])
@pytest.mark.parametrize(("shape", "h"), [((8000,), None), ((120, 90), None), ((24, 25, 26), 6)])
def test_the_grid_is_close_to_the_exact_sums(shape, h, trend):
    p, aux = clustered(shape)
    aux += trend * np.indices(shape).sum(axis=0) / sum(shape)
    mask = np.random.default_rng(1).random(shape) < 0.9
    exact = methods.napa(p, aux, mask=mask, bandwidth=h, algorithm="exact")
    grid = methods.napa(p, aux, mask=mask, bandwidth=h, algorithm="grid")
    error = np.abs(grid.prior - exact.prior)[mask]
    assert 1e-6 < error.mean() < 0.002
    assert error.max() < 0.03
    assert np.sum(grid.rejected != exact.rejected) <= 0.005 * exact.count


def test_the_grid_resolves_the_ridge_that_a_strong_trend_makes_of_the_kernel():
    p, noise = clustered((12_000,))
    aux = np.arange(p.size) + 10 * noise
    exact, grid = methods.napa(p, aux), methods.napa(p, aux, algorithm="grid")
    assert grid.fitted["rho"] > 0.95
    assert 1e-6 < np.abs(grid.prior - exact.prior).max() < 0.03


def test_large_inputs_take_the_grid_even_with_outliers():
    p, aux = clustered((30_000,))
    aux[[5, 77]] = 60, -45
    automatic, exact = methods.napa(p, aux), methods.napa(p, aux, algorithm="exact")
    assert automatic.fitted["algorithm"] == "grid"
    assert_allclose(automatic.prior, exact.prior, rtol=0, atol=0.005)


def test_a_narrow_kernel_on_a_large_volume_is_summed_exactly():
    p, aux = clustered((120, 120, 120))
    mask = np.random.default_rng(1).random(p.shape) < 0.015
    assert methods.napa(p, aux, mask=mask, bandwidth=1).fitted["algorithm"] == "exact"
    with pytest.raises(ValueError, match="too much memory"):
        methods.napa(p, aux, mask=mask, bandwidth=1, algorithm="grid")


@pytest.mark.parametrize(("scale", "offset"), [(-3, 100), (1e200, 0), (1e-200, 0)])
def test_the_scale_of_aux_does_not_matter(scale, offset):
    p, aux = clustered((20, 15))
    moved = methods.napa(p, scale * aux + offset)
    assert_allclose(moved.prior, methods.napa(p, aux).prior, rtol=0, atol=1e-9)


def test_the_bandwidth_in_aux_can_come_from_aux_itself():
    p, aux = clustered((20, 15))
    usual, wide = (methods.napa(p, aux, aux_spread=kind).fitted for kind in ("gaps", "values"))
    assert wide["aux_bandwidth"] == pytest.approx((4 / 900) ** 0.2 * aux.std(ddof=1))
    assert wide["aux_bandwidth"] > usual["aux_bandwidth"] and wide["rho"] == usual["rho"]
    with pytest.raises(ValueError, match="aux_spread must be"):
        methods.napa(p, aux, aux_spread="sd")


def test_constant_aux_gives_laws():
    p, _ = clustered((20, 15))
    result = methods.napa(p, np.full(p.shape, 2.0))
    assert_array_equal(result.prior, methods.laws(p, bandwidth=plug_in_bandwidth(p.shape)).prior)
    assert "reduces to LAWS" in result.notes[0]


def test_gap_laws_reweights_gap_by_the_rate_of_the_raw_p_values():
    p, aux = clustered((30, 20))
    mask = np.random.default_rng(1).random(p.shape) < 0.8
    result = methods.gap_laws(np.where(mask, p, np.nan), aux, mask=mask)
    rate, _ = dense_laws(p, plug_in_bandwidth(p.shape), mask)
    q = methods.gap(p[mask], aux[mask]).statistic * (1 - rate) / rate
    assert_array_equal(result.rejected[mask], step_up(q, rate.sum(), 0.05))
    assert result.count > methods.bh(p, mask=mask).count


@pytest.mark.parametrize("method", ["napa", "gap_laws"])
@pytest.mark.parametrize(
    ("aux", "message"),
    [([1, np.nan], "aux must not be NaN"), ([1, np.inf], "aux must be finite"), ([1], "shape")],
)
def test_refuses_bad_aux(method, aux, message):
    with pytest.raises(ValueError, match=message):
        getattr(methods, method)([0.1, 0.2], aux)


def test_refuses_an_unknown_algorithm():
    with pytest.raises(ValueError, match="algorithm must be"):
        methods.napa([0.1, 0.2], [1, 2], algorithm="fft")


def test_finds_the_published_locations_in_the_multiple_sclerosis_data(data_dir):
    data = dti_tract(np.random.default_rng(0), data_dir)
    p, aux = data["p"], data["aux"]
    napa, bh, gap, laws, both = (
        set(np.array(POSITIONS)[result.rejected])
        for result in (
            methods.napa(p, aux),
            methods.bh(p),
            methods.gap(p, aux),
            methods.laws(p, bandwidth=plug_in_bandwidth(p.shape)),
            methods.gap_laws(p, aux),
        )
    )
    assert [len(found) for found in (napa, bh, gap, laws, both)] == [30, 0, 7, 25, 17]
    assert napa == {*range(13, 21), *range(22, 33), *range(37, 48)}
    assert gap | both <= napa
    assert len(laws - napa) == 2
