import numpy as np
import pytest
from scipy import stats

from simstudy import methods
from simstudy.generators._group_draws import dependent_noise, normal_group, t_noise
from simstudy.generators._image_frames import image_frames
from simstudy.generators._mean_blocks import mean_blocks, shifted_share
from simstudy.generators._time_course import time_course
from simstudy.methods._sample_splitting import sample_splitting_from_halves
from simstudy.statistics import two_sample


def rng(seed=0):
    return np.random.default_rng(seed)


@pytest.mark.parametrize("noise", ["normal", "t", "dependent"])
@pytest.mark.parametrize("variances", ["known", "unequal", "equal"])
def test_samples_give_the_statistics_and_the_halves(noise, variances):
    data = mean_blocks(
        rng(), m=300, k=40, nx=51, mean_x=12, sd_y=2, noise=noise, variances=variances
    )
    x, y = data["samples"]()
    true = (2, 4 * 5 / 3) if noise == "t" else (1, 4)
    tests = two_sample(x, y, variances=true if variances == "known" else variances)
    for name in ("z", "p", "aux", "se"):
        np.testing.assert_allclose(data[name], getattr(tests, name), atol=1e-9)
    np.testing.assert_allclose(
        data["pair_mixture"].z, two_sample(x, y, variances=true).z, atol=1e-9
    )
    np.testing.assert_allclose(
        sample_splitting_from_halves(data["halves"](), 0.05).statistic,
        methods.sample_splitting(x, y).statistic,
    )


def test_lazy_inputs_do_not_depend_on_what_was_asked_for_before():
    first, second = (mean_blocks(rng(), m=50, k=5) for _ in range(2))
    first["halves"]()
    first["samples"]()
    np.testing.assert_array_equal(first["samples"]()[1], second["samples"]()[1])


def test_subjects_drawn_from_their_moments_are_independent_normals():
    m = 40_000
    subjects = (normal_group(rng(), np.full(m, 3.0), 2.0, 5).samples() - 3) / 2
    assert stats.kstest(subjects.ravel(), "norm").pvalue > 0.001
    np.testing.assert_allclose(np.cov(subjects), np.eye(5), atol=4 * np.sqrt(2 / m))
    np.testing.assert_allclose(np.corrcoef(subjects**2), np.eye(5), atol=4 / np.sqrt(m))


@pytest.mark.parametrize("df", [4, 5])
def test_t_noise_is_students_t(df):
    noise = t_noise(rng(), df, (100, 1000)).ravel()
    assert stats.kstest(noise, stats.t(df).cdf).pvalue > 0.001
    assert np.sum(np.abs(noise) > stats.t.isf(0.001, df)) == pytest.approx(200, abs=4 * 200**0.5)


def test_dependent_noise_has_the_banded_covariance():
    expected = np.array([1, 0.5, 0.4, 0, 0, 0])[np.abs(np.subtract.outer(range(6), range(6)))]
    np.testing.assert_allclose(np.cov(dependent_noise(rng(), (80_000, 6)).T), expected, atol=0.02)
    assert dependent_noise(rng(), (3, 1)).shape == (3, 1)


def test_blocks_have_the_means_that_the_oracle_is_told():
    data = mean_blocks(rng(), m=9000, k=2000, nonzero=5000, sd_y=2)
    mixture = data["pair_mixture"]
    assert np.array_equal(data["truth"], np.arange(9000) < 2000)
    assert mixture.z_means[0] == pytest.approx(3 / np.sqrt(30 * (1 / 50 + 4 / 60)))
    for values, means in ((data["z"], mixture.z_means), (data["aux"], mixture.aux_means)):
        assert stats.kstest(values - np.repeat(means, mixture.sizes), "norm").pvalue > 0.001


def test_equal_means_are_no_signal_and_blocks_must_fit():
    assert not mean_blocks(rng(), mean_x=2.0)["truth"].any()
    with pytest.raises(ValueError, match="k <= nonzero <= m"):
        mean_blocks(rng(), m=100, k=60)


def test_shifted_share():
    data = shifted_share(rng())
    truth = data["truth"]
    assert truth.mean() == pytest.approx(0.2, abs=0.005)
    means = [data["z"][truth].mean(), data["aux"][truth].mean(), data["z"][~truth].mean()]
    np.testing.assert_allclose(means, [-np.sqrt(2), np.sqrt(2), 0], atol=0.03)


def save_frames(folder, frames):
    (folder / "supernova").mkdir()
    np.save(folder / "supernova" / "frames.npy", frames)
    return folder


def test_the_stand_in_says_that_it_is_synthetic():
    data = image_frames(rng())
    assert data["note"].startswith("Synthetic")
    assert data["z"].shape == (516, 831)
    assert data["truth"][np.unravel_index(data["z"].argmin(), data["z"].shape)]
    assert data["z"][~data["truth"]].std() == pytest.approx(np.sqrt(0.5), abs=0.01)


def test_the_users_frames_are_used_and_integers_do_not_wrap_around(tmp_path):
    frames = rng().integers(90, 110, (3, 20, 30), dtype=np.uint8)
    frames[2, 4, 7] = 250
    data = image_frames(rng(), save_frames(tmp_path, frames))
    assert data["truth"] is None
    assert "note" not in data
    assert np.argwhere(methods.bh(data["p"]).rejected).tolist() == [[4, 7]]


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        (np.ones((5, 5, 3)), "must have shape"),
        (np.full((3, 2, 2), np.nan), "must not be NaN"),
        (np.ones((3, 2, 2)), "frame 2 equals frame 1"),
        (np.full((3, 2, 2), None), "not an array of numbers"),
    ],
)
def test_unusable_frames_are_refused(tmp_path, frames, message):
    with pytest.raises(ValueError, match=message):
        image_frames(rng(), save_frames(tmp_path, frames))


def test_time_course(data_dir):
    data = time_course(rng(), data_dir)
    assert "5000 of the 22,283 genes" in data["note"]
    np.testing.assert_allclose(data["p"], stats.ttest_ind(*data["samples"], equal_var=False).pvalue)
    assert methods.bh(data["p"]).count == 28
