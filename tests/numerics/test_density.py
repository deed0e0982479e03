import numpy as np
import pytest
from scipy import stats

from simstudy.methods._shared.jin_cai import non_null_share
from simstudy.numerics import density
from simstudy.numerics.density import kernel_sum
from simstudy.numerics.density_bandwidths import normal_reference_bandwidth, silverman_bandwidth


def direct_sum(sources, targets, bandwidths):
    exponent = sum(
        ((t[:, None] - s) / h) ** 2 for s, t, h in zip(sources, targets, bandwidths, strict=True)
    )
    return np.exp(-exponent / 2).sum(axis=1) / np.prod(np.sqrt(2 * np.pi) * np.array(bandwidths))


def direct_non_null_share(z):
    xi = np.linspace(0, 1, 101)
    estimates = [
        1
        - np.average(
            np.exp((t * xi) ** 2 / 2) * np.cos(np.outer(t * xi, z)).mean(1), weights=1 - xi
        )
        for t in np.arange(0, np.sqrt(np.log(z.size)) + 1e-12, 0.5)
    ]
    return np.clip(max(estimates), 0, 1)


CLOUDS = {
    "normal": lambda rng, n: rng.standard_normal(n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "far outliers": lambda rng, n: np.r_[rng.standard_normal(n - 4), 60, -1e4, 1e9, 1e100],
    "far clusters": lambda rng, n: rng.standard_normal(n) + 1e5 * rng.integers(3, size=n),
    "wide": lambda rng, n: rng.uniform(0, 1500, n),
    "ties": lambda rng, n: rng.integers(3, size=n).astype(float),
}


@pytest.mark.parametrize("bandwidths", [[0.2], [0.2, 0.35]], ids=["line", "plane"])
@pytest.mark.parametrize("cloud", CLOUDS)
def test_binned_density_matches_the_direct_sum_at_every_point(cloud, bandwidths):
    rng = np.random.default_rng(1)
    points = [CLOUDS[cloud](rng, 1500) for _ in bandwidths]
    expected = direct_sum(points, points, bandwidths)
    np.testing.assert_allclose(kernel_sum(points, points, bandwidths), expected, rtol=1e-3)


def test_tails_away_from_the_sources_keep_their_relative_accuracy():
    sources = np.random.default_rng(2).uniform(-1, 1, 500)
    targets = np.linspace(-2, 2, 400)  # up to five bandwidths from any source
    expected = direct_sum([sources], [targets], [0.2])
    np.testing.assert_allclose(kernel_sum([sources], [targets], [0.2]), expected, rtol=0.01)


def test_a_far_outlier_is_summed_exactly_and_does_not_enlarge_the_grid(monkeypatch):
    rng = np.random.default_rng(3)
    points = [np.r_[rng.standard_normal(1000), 600, 600.1] for _ in range(2)]
    sizes, blur_matrix = [], density._blur_matrix
    monkeypatch.setattr(density, "_blur_matrix", lambda n: sizes.append(n) or blur_matrix(n))
    found = kernel_sum(points, points, [0.3, 0.3])
    np.testing.assert_allclose(found[-2:], direct_sum(points, points, [0.3, 0.3])[-2:], rtol=1e-10)
    assert max(sizes) < 120


def test_no_sources_or_no_targets():
    none, some = np.empty(0), np.arange(3.0)
    assert kernel_sum([none], [some], [1.0]).tolist() == [0, 0, 0]
    assert kernel_sum([some], [none], [1.0]).size == 0


@pytest.mark.parametrize("m", [1, 2, 50, 1300])
def test_jin_cai_recurrence_matches_the_formula(m):
    rng = np.random.default_rng(m)
    z = rng.normal(3 * (rng.random(m) < 0.3))
    assert non_null_share(z) == pytest.approx(direct_non_null_share(z), abs=1e-10)


def test_jin_cai_finds_the_share_of_strong_signals():
    z = np.random.default_rng(4).standard_normal(50_000)
    assert non_null_share(z) < 0.02
    z[:10_000] += 8
    assert non_null_share(z) == pytest.approx(0.2, abs=0.02)


def test_silverman_bandwidth_takes_the_smaller_spread():
    x = np.random.default_rng(5).standard_t(3, 333)
    assert silverman_bandwidth(x) == pytest.approx(0.9 * stats.iqr(x) / 1.34 * 333**-0.2)


def test_bandwidths_pass_over_spreads_that_ties_made_zero():
    mostly_tied = np.r_[np.zeros(63), 8.0]  # sd 1, and quartiles all 0
    for x in (mostly_tied, np.full(64, 0.1)):
        assert normal_reference_bandwidth(x) == pytest.approx(1.059224 / 2)
    assert normal_reference_bandwidth(3 * mostly_tied) == pytest.approx(3 * 1.059224 / 2)
    assert silverman_bandwidth(np.array([2.0])) == 0.9
