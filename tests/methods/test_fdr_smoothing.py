"""FDR smoothing against its plain version, and on awkward input."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import logit
from scipy.stats import norm

from simstudy.methods import bh, fdr_smoothing
from simstudy.methods._fdr_smoothing.procedure import solution_path
from simstudy.methods._fdr_smoothing.two_groups import central_matching, predictive_recursion
from tests.methods.direct import fdr_smoothing as plain

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def patch(rng, shape, mu=3.0):
    """Z-values with signals crowded into one corner."""
    rate = np.full(shape, 0.01)
    rate[tuple(slice(n // 3) for n in shape)] = 0.8
    truth = rng.random(shape) < rate
    return rng.normal(mu * truth), truth


def test_the_recursion_matches_its_plain_version():
    x = patch(np.random.default_rng(1), (20, 20))[0].ravel()
    x[0] = 19
    grid, density = predictive_recursion(x, np.random.default_rng(2))
    plain_grid, expected = plain.predictive_recursion(x, np.random.default_rng(2))
    np.testing.assert_allclose(grid, plain_grid)
    np.testing.assert_allclose(density, expected, rtol=1e-4)


def test_the_empirical_null_matches_a_poisson_regression():
    z = np.random.default_rng(3).normal(0.3, 1.2, 50_000)
    span = np.median(z) + 1.01 * (np.array([z.min(), z.max()]) - np.median(z))
    counts, edges = np.histogram(z, 150, span)
    x = (edges[1:] + edges[:-1]) / 2
    x, counts = x[np.abs(x) <= 3], counts[np.abs(x) <= 3]
    curve = np.poly1d(sm.GLM(counts, np.vander(x, 5), sm.families.Poisson()).fit().params)
    peak = x[curve(x).argmax()]
    slope, curvature = curve.deriv()(peak), curve.deriv(2)(peak)
    assert central_matching(z) == pytest.approx((peak - slope / curvature, (-curvature) ** -0.5))
    assert central_matching(z) == pytest.approx((0.3, 1.2), abs=0.04)


@pytest.mark.parametrize("shape", [(300,), (18, 20), (9, 9, 9)])
def test_the_path_matches_plain_em_and_the_packages_m_step_leaves_it_in_place(shape):
    rng = np.random.default_rng(4)
    mask = rng.random(shape) < 0.95
    z = patch(rng, shape)[0][mask]
    f0, f1 = norm.pdf(z), norm.pdf(z, 3)
    fits = list(solution_path(f0, f1, mask))
    for fit, expected in zip(fits, plain.em_path(f0, f1, mask), strict=True):
        assert fit.converged
        # The likelihood is nearly flat in the level of a tiny plateau, so compare what EM raises.
        ours, theirs = (
            plain.objective(c, f0, f1, mask, fit.penalty) for c in (fit.prior, expected)
        )
        assert ours == pytest.approx(theirs, rel=1e-5)
        assert np.abs(fit.prior - expected).mean() < 1e-3
    for fit in fits[14], fits[-1]:
        c = np.clip(fit.prior, 1e-9, 1 - 1e-9)
        w = c * f1 / (c * f1 + (1 - c) * f0)
        beta = plain.newton_m_step(logit(c), w, mask, fit.penalty)
        np.testing.assert_allclose(1 / (1 + np.exp(-beta)), c, atol=0.002)


def test_it_finds_a_patch_of_signals():
    z, truth = patch(np.random.default_rng(5), (90, 90))
    result = fdr_smoothing(z, null="theoretical")
    assert result.prior[:30, :30].mean() > 0.7 > 0.05 > result.prior[35:].mean()
    assert result.rejected[truth].mean() > bh(2 * norm.sf(np.abs(z))).rejected[truth].mean() + 0.2
    assert (~truth[result.rejected]).mean() < 0.1
    assert result.statistic[result.rejected].mean() == pytest.approx(0.05, abs=0.001)
    path = np.geomspace(1.5, 0.2, 30)
    assert result.fitted["penalty"] == path[result.fitted["bic"].argmin()]
    assert (result.fitted["null_mean"], result.fitted["null_sd"], result.notes) == (0, 1, ())


def test_the_empirical_null_absorbs_a_shift_and_a_scale():
    z, truth = patch(np.random.default_rng(6), (90, 90), mu=4)
    result = fdr_smoothing(1.3 * z - 0.5)
    assert result.fitted["null_mean"] == pytest.approx(-0.5, abs=0.1)
    assert result.fitted["null_sd"] == pytest.approx(1.3, abs=0.1)
    misled = fdr_smoothing(1.3 * z - 0.5, null="theoretical")
    assert result.rejected[~truth].sum() < misled.rejected[~truth].sum() / 2
    assert result.rejected[truth].mean() > 0.9


def test_a_mask_is_the_same_as_cropping():
    z, _ = patch(np.random.default_rng(7), (30, 40))
    padded = np.pad(z, 3, constant_values=np.nan)
    result = fdr_smoothing(padded, mask=~np.isnan(padded))
    expected = fdr_smoothing(z)
    np.testing.assert_array_equal(result.rejected, np.pad(expected.rejected, 3))
    np.testing.assert_array_equal(result.prior, np.pad(expected.prior, 3, constant_values=np.nan))


@pytest.mark.parametrize("size", [0, 1, 2, 500])
@pytest.mark.parametrize("value", [0, 8, -np.inf])
def test_constant_z_values(size, value):
    result = fdr_smoothing([value] * size)
    np.testing.assert_array_equal(result.rejected, np.full(size, value != 0))
    assert size == 0 or "N(0, 1)" in result.notes[0]


def test_ties_and_huge_values():
    z = np.random.default_rng(8).normal(size=(40, 40)).round(1)
    z[:5, :5], z[-1, -1] = np.inf, -1e300
    result = fdr_smoothing(z)
    assert result.rejected[np.abs(z) > 100].all()
    assert result.count < 35


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"z": [0, np.nan]}, "z must not be NaN"),
        ({"z": [0, 1], "mask": [True]}, "mask has shape"),
        ({"z": [0, 1], "alpha": 1}, "alpha must be"),
        ({"z": [0, 1], "null": "fixed"}, "null must be"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        fdr_smoothing(**arguments)
