import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist
from scipy.stats import norm

from simstudy.numerics.bandwidths import cross_validation_bandwidth, plug_in_bandwidth
from simstudy.numerics.smoothing import bounding_box, gaussian_mass, gaussian_sum

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("h", [1e-300, 0.4, 6, 1e300])
@pytest.mark.parametrize("shape", [(1,), (256,), (257,), (260, 2), (2, 260), (5, 1, 6, 4)])
def test_smoothing_matches_the_sum_over_all_pairs(shape, h):
    values = np.random.default_rng(0).normal(size=shape)
    everywhere = np.ones(shape, dtype=bool)
    sites = np.argwhere(everywhere)
    kernel = np.exp(-0.5 * np.minimum(cdist(sites, sites) / h, 30) ** 2)
    assert_allclose(gaussian_sum(values, h).ravel(), kernel @ values.ravel(), atol=1e-11)
    assert_allclose(gaussian_mass(everywhere, h).ravel(), kernel.sum(axis=1), atol=1e-11)


def test_bounding_box():
    mask = np.zeros((5, 6), dtype=bool)
    assert mask[bounding_box(mask)].size == 0
    mask[1, 4] = mask[3, 2] = True
    assert bounding_box(mask) == (slice(1, 4), slice(2, 5))


@pytest.mark.parametrize("n", [2, 3, 5, 20, 43, 150])
def test_cross_validation_finds_the_least_of_the_criterion_over_all_pairs(n):
    candidates = np.linspace(0.1, 1, 200) * 1.144 * np.std(np.arange(n), ddof=1) * n**-0.2
    u = pdist(np.arange(n)[:, None]) / candidates[:, None]
    terms = norm.pdf(u, scale=np.sqrt(2)) + norm.pdf(u) * (u**4 - 10 * u**2 - 1) / 8
    criterion = (1 / (2 * np.sqrt(np.pi)) + 2 * terms.sum(axis=1) / (n - 1)) / (n * candidates)
    best = candidates[criterion.argmin()]
    assert cross_validation_bandwidth((n,)) == pytest.approx(best, abs=np.diff(candidates)[0])


@pytest.mark.parametrize(("shape", "h"), [((5000,), 38.5), ((200, 200), 7.6), ((20, 25, 30), 2.44)])
def test_cross_validation_on_the_lattices_of_the_laws_paper(shape, h):
    assert cross_validation_bandwidth(shape) == pytest.approx(h, rel=0.002)


@pytest.mark.parametrize(
    ("shape", "h"), [((5000,), 152.42), ((100, 50), 9.178), ((20, 25, 15), 3.855), ((43,), 6.428)]
)
def test_plug_in_on_the_lattices_of_the_napa_paper(shape, h):
    assert plug_in_bandwidth(shape) == pytest.approx(h, rel=1e-4)


def test_plug_in_is_close_to_the_binned_version_in_r():
    assert plug_in_bandwidth((5000,)) == pytest.approx(152.44, rel=0.001)  # ks::hpi(1:5000)
    assert plug_in_bandwidth((43,)) == pytest.approx(6.344, rel=0.02)


@pytest.mark.parametrize("rule", [cross_validation_bandwidth, plug_in_bandwidth])
def test_axes_of_one_site_are_ignored(rule):
    assert rule((1, 50, 1)) == rule((50,))
    assert rule((1,)) > 0
    assert rule((50,)) < rule((1_000_000,)) < 10_000
