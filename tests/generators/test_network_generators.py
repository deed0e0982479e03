"""The network structures, the fast draws behind them, and the KKI-42 example."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from simstudy import methods
from simstudy.generators._kki import kki_networks
from simstudy.generators._network_subjects import (
    _fast_stream,
    _state_of,
    bernoulli_subjects,
    standard_normals,
    wishart_subjects,
)
from simstudy.generators._networks import _link_set, _transform, networks
from simstudy.measures.networks import rejected_among
from simstudy.methods._aspu.procedure import aspu_on_samples
from simstudy.methods._max_test import max_test_on_samples

pytestmark = pytest.mark.filterwarnings("error")

STRUCTURES = ["power_law", "block", "erdos_renyi", "mixture", "wishart"]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_bernoulli_links_have_their_means_beyond_the_first_byte(rng):
    means, n = np.array([0, 0.001, 0.3, 0.5, 0.8, 0.999, 1]), 1_000_000
    subjects = bernoulli_subjects(rng, means, n)
    assert np.all(np.abs(subjects.mean(axis=0) - means) <= 4 * np.sqrt(means * (1 - means) / n))
    assert np.abs(np.corrcoef(subjects[:, 2:5].T) - np.eye(3)).max() < 4 / np.sqrt(n)


def test_the_normals_are_normal_and_independent(rng):
    z = standard_normals(_state_of(_fast_stream(rng)), (400_001,))
    assert stats.kstest(z, "norm").pvalue > 0.001
    radii = z[:200_000] ** 2 + z[200_001:] ** 2  # of the pairs that share their uniforms
    assert stats.kstest(radii, stats.chi2(2).cdf).pvalue > 0.001


@pytest.mark.parametrize("df", [40, 7])
def test_wishart_links_have_the_exact_means_and_covariances(rng, df):
    p, n = 19, 20_000  # more than one panel, and singular for df = 7
    sigma = np.cov(rng.normal(size=(p, 12))) + 0.3 * np.eye(p)
    links = np.vstack(list(wishart_subjects(rng, sigma, df, n)))
    i, j = np.triu_indices(p, 1)
    covariance = (sigma[i][:, i] * sigma[j][:, j] + sigma[i][:, j] * sigma[j][:, i]) / df
    sd = np.sqrt(np.diag(covariance))
    assert np.abs((links.mean(axis=0) - sigma[i, j]) / sd).max() < 4.5 / np.sqrt(n)
    assert np.abs((np.cov(links.T) - covariance) / np.outer(sd, sd)).max() < 8 / np.sqrt(n)
    plain = (rng.multivariate_normal([0, 0], sigma[-2:, -2:], (n, df))).prod(axis=2).mean(axis=1)
    assert stats.ks_2samp(links[:, -1], plain).pvalue > 0.001


@pytest.mark.parametrize(
    ("transform", "expected"),
    [("log1p", [0, np.log(2), np.log(8), 200]), ("log_or_zero", [0, 0, np.log(7), 200])],
)
def test_transforms_of_zero_and_huge_counts(transform, expected):
    out = np.empty(4, dtype=np.float32)
    _transform(np.float32([-3, 0, 2, 200]), transform, out)
    assert_allclose(out, expected, rtol=1e-6)


def test_link_sets(rng):
    def draw(structure, sparsity=0.2, block_rate=1.0):
        return _link_set(rng, structure, 100, sparsity, 0.5, block_rate)

    assert draw("erdos_renyi").sum() == draw("power_law").sum() == 495
    assert draw("erdos_renyi", 0.15).sum() == 371
    # Hubs recur, so two power-law graphs share 88 edges where uniform ones share 50.
    shared = [np.sum(draw("power_law") & draw("power_law")) for _ in range(30)]
    assert np.mean(shared) == pytest.approx(88, abs=6)
    i, j = np.triu_indices(100, 1)
    blocks = np.array([draw("block", block_rate=0.5) for _ in range(30)])
    assert not blocks[:, (i < 50) != (j < 50)].any()
    assert blocks.sum(axis=1).mean() == pytest.approx(245, abs=11)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_the_truth_marks_the_links_that_differ(rng, structure):
    data = networks(rng, structure, p=30, n=3000, sparsity=0.2)
    z, truth = data["z"](), data["truth"]
    assert 30 < truth.sum() < 140
    assert np.mean(np.abs(z[truth]) > 3) > 0.85
    # Unequal diagonals shift the transformed means of Wishart nulls a little.
    assert np.median(np.abs(z[~truth])) < (2 if structure == "wishart" else 0.8)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_equal_groups_have_null_z_values(rng, structure):
    data = networks(rng, structure, p=60, n=300, sparsity=0.2, equal_groups=True)
    assert not data["truth"].any()
    assert data["z"]().std() == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_the_seed_fixes_the_data(structure):
    first, again, other = (networks(np.random.default_rng(s), structure, 21, 5) for s in (1, 1, 2))
    assert_array_equal(first["samples"], again["samples"])
    assert not np.array_equal(first["truth"], other["truth"])


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize("sparsity", [0, 1])
def test_the_smallest_networks(rng, structure, sparsity):
    assert networks(rng, structure, 2, 2, sparsity)["p"]().shape == (1,)


def test_the_variance_divisor_rescales_z():
    unbiased, printed = (networks(np.random.default_rng(0), n=25, ddof=d)["z"]() for d in (1, 0))
    assert_allclose(printed, unbiased * np.sqrt(25 / 24))


def test_the_global_tests_start_from_the_samples(rng):
    data = networks(rng, p=20, n=200, sparsity=0.2)
    from_samples = max_test_on_samples(data["samples"], 0.05)
    assert from_samples.fitted == methods.max_test(data["z"]()).fitted
    assert aspu_on_samples(data["samples"], 0.05, rng, 199).fitted["p_value"] == 1 / 200


def test_algorithm1_finds_the_two_published_links_of_kki(rng, data_dir):
    data = kki_networks(rng, data_dir)
    assert [group.shape for group in data["samples"]] == [(22, 2278), (20, 2278)]
    result = methods.network_fdr(data["z"])
    published = [
        "r.posteriorcingulate – l.superiorparietal",
        "r.posteriorcingulate – l.supramarginal",
    ]
    assert result.count == rejected_among(result, data["names"], published) == 2
    with pytest.raises(ValueError, match="no link 'nowhere'"):
        rejected_among(result, data["names"], ["nowhere"])


def test_kki_names_a_file_of_the_wrong_shape(rng, tmp_path):
    folder = tmp_path / "kki_binary"
    folder.mkdir()
    np.save(folder / "kki42_binary.npy", np.zeros((1, 68, 68), dtype=bool))
    (folder / "kki42_subjectinformation.csv").write_text("Sub Number,Age\n1,30\n")
    with pytest.raises(ValueError, match=r"kki42_binary.npy has shape \(1, 68, 68\)"):
        kki_networks(rng, tmp_path)
