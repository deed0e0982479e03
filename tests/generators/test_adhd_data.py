"""The readers of the ADHD-200 data, on small files of the same layout."""

import nibabel
import numpy as np
import pytest
from scipy import stats

from simstudy.generators._adhd_networks import adhd_networks
from simstudy.generators._adhd_volumes import adhd_volumes, block_means
from tests.adhd_files import write_subjects, write_volumes

RNG = np.random.default_rng(0)


def test_blocks_are_means_that_leave_nan_out():
    scan = np.random.default_rng(0).normal(size=(60, 108, 7))
    scan[0, 0, 0], scan[2:4, :3, 0] = np.nan, np.nan
    with pytest.warns(RuntimeWarning, match="empty slice"):
        expected = np.nanmean(scan.reshape(30, 2, 36, 3, 7), axis=(1, 3))
    np.testing.assert_allclose(block_means(scan), expected)
    uneven = block_means(np.arange(256.0)[:, None, None]).ravel()
    assert (uneven.size, uneven[0], uneven[-1]) == (30, 3.5, 251)


def test_volumes_are_compared_by_the_names_in_the_table(tmp_path):
    scans, has_adhd = write_volumes(tmp_path)
    data = adhd_volumes(RNG, tmp_path)
    inside = scans.std(axis=0) > 0
    x, y = scans[has_adhd][:, inside], scans[~has_adhd][:, inside]
    z = (x.mean(axis=0) - y.mean(axis=0)) / np.sqrt(x.var(axis=0) / len(x) + y.var(axis=0) / len(y))
    assert np.array_equal(data["mask"], inside)
    np.testing.assert_allclose(data["p"][inside], 2 * stats.norm.sf(np.abs(z)))
    assert "have 10 and 10 subjects" in data["note"]
    assert adhd_volumes(RNG, tmp_path, "tested")["mask"].all()


def save(values, affine=None):
    image = nibabel.Nifti1Image(values, np.eye(4) if affine is None else affine)
    return lambda folder: image.to_filename(folder / "volumes/003.nii.gz")


def relabel(old, new):
    def edit(folder):
        path = folder / "subjects.csv"
        path.write_text(path.read_text().replace(old, new))

    return edit


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: (folder / "volumes/003.nii.gz").unlink(), "just one of 003.nii and"),
        (lambda folder: (folder / "volumes/003.nii.gz").write_text("no"), "cannot be read"),
        (save(np.ones((5, 5, 5))), "not on the grid"),
        (save(np.ones((12, 14, 12)), np.diag([-1, 1, 1, 1])), "not on the grid"),
        (save(np.ones((12, 14, 12, 2))), "one volume"),
        (relabel("control", "0"), "must be ADHD or control, not '0'"),
        (relabel("control", "ADHD"), "at least 2"),
        (relabel("004", "003"), "'003' twice"),
        (relabel(",", ";"), "no column 'subject'"),
    ],
)
def test_faulty_volumes_are_refused(tmp_path, damage, message):
    write_volumes(tmp_path)
    damage(tmp_path / "adhd200_volumes")
    with pytest.raises(ValueError, match=message):
        adhd_volumes(RNG, tmp_path)


def test_partial_correlations_are_those_of_the_residuals(tmp_path):
    series = np.random.default_rng(0).normal(size=(6, 3, 50)).cumsum(axis=1)
    folder = tmp_path / "adhd200_table5"
    write_subjects(folder, np.arange(6) < 3)
    (folder / "nodes.csv").write_text("name\nA\nB\nC\n")
    links = np.array([np.corrcoef(one)[np.triu_indices(3, 1)] for one in series])
    np.save(folder / "correlations.npy", links)

    data = adhd_networks(RNG, tmp_path, "partial")
    a, b, c = series[0]
    residuals = [one - np.polyval(np.polyfit(b, one, 1), b) for one in (a, c)]
    assert data["names"][1] == "A – C"
    assert data["samples"][0][0, 1] == pytest.approx(np.corrcoef(residuals)[0, 1])
    np.testing.assert_array_equal(adhd_networks(RNG, tmp_path)["samples"][1], links[3:])

    for faulty, message in ((links[1:], "there are 6 subjects"), (3 * links, "beyond")):
        np.save(folder / "correlations.npy", faulty)
        with pytest.raises(ValueError, match=message):
            adhd_networks(RNG, tmp_path)
