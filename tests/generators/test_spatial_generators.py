import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from simstudy.generators._dti import FILE, dti_tract
from simstudy.generators._lattice import lattice_signals, signal_rate
from simstudy.generators._two_sample_lattice import region_rate, two_sample_lattice
from simstudy.statistics import two_sample


@pytest.mark.parametrize(
    ("shape", "lattice", "sites", "heights"),
    [
        ("blocks", (5000,), 800, {0.01, 0.6, 0.9}),
        ("double_triangle", (200, 200), 4101, {0.01, 0.6, 0.9}),
        ("rectangle", (200, 200), 4131, {0.01, 0.6, 0.9}),
        ("cube", (20, 25, 30), 1500, {0.01, 0.8}),
        ("donut_square", (200, 200), 7029, {0, 1}),
    ],
)
def test_shapes(shape, lattice, sites, heights):
    rate = signal_rate(shape)
    assert (rate.shape, np.sum(rate > 0.5), set(rate.flat)) == (lattice, sites, heights)
    assert_array_equal(signal_rate(shape, 0.7, 0), np.where(rate > 0.5, 0.7, 0))


def test_coordinates_start_at_one():
    assert_array_equal(signal_rate("blocks")[[999, 1000, 1199, 1200]], [0.01, 0.9, 0.9, 0.01])
    assert_allclose(signal_rate("triangles")[[999, 1049, 1099, 4099]], [0.01, 0.45, 0.9, 0.6])


def test_lattice_signals_follow_their_model():
    data = lattice_signals(np.random.default_rng(0), "rectangle", mu=3)
    assert stats.kstest((data["z"] - 3 * data["truth"]).ravel(), "norm").pvalue > 0.001
    assert_allclose(data["p"], 2 * stats.norm.sf(np.abs(data["z"])))
    for rate in (0.01, 0.6, 0.9):
        truth = data["truth"][data["true_prior"] == rate]
        assert stats.binomtest(truth.sum(), truth.size, rate).pvalue > 0.001


@pytest.mark.parametrize(
    ("dimension", "lattice", "sites"),
    [(1, (5000,), 800), (2, (100, 50), 882), (3, (20, 25, 15), 1210)],
)
def test_regions(dimension, lattice, sites):
    rate = region_rate(dimension, None, 0.05)
    assert (rate.shape, np.sum(rate > 0.05)) == (lattice, sites)


def test_drawing_moments_is_the_same_as_drawing_subjects():
    rng = np.random.default_rng(1)
    data = two_sample_lattice(rng, shift=6, pi0=1, background=1, n=5)
    beta = rng.uniform(-1, 1, 5000) / np.sqrt(5)
    x, y = rng.normal(beta, 1, (5, 5000)), rng.normal(beta + 6 / np.sqrt(20), 2, (5, 5000))
    direct = two_sample(x, y, reference="normal", ddof=0)
    for name in ("z", "aux", "se"):
        assert stats.ks_2samp(data[name], getattr(direct, name)).pvalue > 0.001


def test_the_samples_give_the_statistics():
    data = two_sample_lattice(np.random.default_rng(2), dimension=2, n=8)
    x, y = data["samples"]()
    again = two_sample(x, y, reference="normal", ddof=0)
    assert_allclose([again.z, again.aux], [data["z"], data["aux"]], atol=1e-10)
    assert stats.kstest(y[0][~data["truth"]] / 2, "norm").pvalue > 0.001


def test_the_posterior_of_the_papers_first_figures():
    data = two_sample_lattice(np.random.default_rng(3), baseline=1)
    signal = data["true_prior"] * stats.norm.pdf(data["aux"], 4)
    null = (1 - data["true_prior"]) * stats.norm.pdf(data["aux"])
    assert_allclose(data["true_posterior"](), signal / (signal + null))


def test_the_posterior_is_calibrated_when_the_baseline_is_random():
    data = two_sample_lattice(np.random.default_rng(4), dimension=3, background=0.3)
    posterior = data["true_posterior"]()
    for part in (posterior < 0.2, (posterior >= 0.2) & (posterior < 0.8), posterior >= 0.8):
        spread = np.sqrt(np.sum(posterior[part] * (1 - posterior[part])))
        assert abs(np.sum(data["truth"][part] - posterior[part])) < 3.5 * spread


def test_the_tract_profiles(data_dir):
    patients, controls = dti_tract(np.random.default_rng(0), data_dir)["samples"]
    assert (patients.shape, controls.shape) == ((340, 43), (42, 43))


def test_a_wrong_tract_file_is_refused(tmp_path):
    (tmp_path / FILE).parent.mkdir()
    np.savetxt(tmp_path / FILE, [1], header="case", comments="")
    with pytest.raises(ValueError, match=r"has no column 'rcst\.rcst_13'"):
        dti_tract(np.random.default_rng(0), tmp_path)
