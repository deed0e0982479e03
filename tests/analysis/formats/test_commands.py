"""Each format of images, through each command on subjects' images."""

import nibabel
import numpy as np
import pandas as pd
import pytest

from simstudy import analysis
from tests.analysis.files import nifti, warned
from tests.analysis.formats import writing

SUBJECTS, SHAPE, SITES = 14, (4, 3, 2), 24
VALUES = np.random.default_rng(0).normal(size=(SUBJECTS, *SHAPE)).astype(np.float32)


def each(folder, ending, values, save):
    for k, image in enumerate(values):
        save(folder / f"sub-{k:02d}{ending}", image)
    return folder


def turned(path, image):
    stored = nibabel.load(nifti(path, image), mmap=False)
    if path.name == "sub-03.nii":
        stored.as_reoriented(np.array([[1, -1], [0, 1], [2, -1]])).to_filename(path)


def afni(path, image):
    path.parent.mkdir(exist_ok=True)
    writing.afni_pair(path, [0 * image, image], "other~wanted", "0 0 0")


def last(values):
    return np.moveaxis(values, 0, -1)


def flat(values):
    return values.reshape(len(values), SITES)


FORMS = {
    "analyze": lambda f, v: (each(f, ".img", v, writing.volume), {}),
    "mgz": lambda f, v: (each(f, ".mgz", v, writing.volume), {}),
    "4d mgz": lambda f, v: (writing.volume(f / "all.mgz", last(v)), {}),
    "turned": lambda f, v: (each(f, ".nii", v, turned), {}),
    "afni": lambda f, v: (each(f, "+tlrc.HEAD", v, afni), {"volume": "wanted"}),
    "4d each": lambda f, v: (each(f, ".nii", np.stack([0 * v, v], -1), nifti), {"volume": 2}),
    "5d": lambda f, v: (nifti(f / "all.nii", np.stack([0 * last(v), last(v)], -1)), {"volume": 2}),
    "gifti": lambda f, v: (each(f, ".func.gii", flat(v)[:, None], writing.surface), {}),
    "gifti with a mesh": lambda f, v: (
        writing.surface(f / "all.func.gii", flat(v)),
        {"surfaces": [writing.mesh(f / "a.surf.gii", SITES)]},
    ),
    "overlay": lambda f, v: (writing.volume(f / "lh.mgh", flat(v).T[:, None, None]), {}),
    "cifti": lambda f, v: (
        writing.cifti(f / "all.dscalar.nii", flat(v), writing.grayordinates(18)),
        {"surfaces": [writing.mesh(f / f"{side}h.surf.gii", 18) for side in "lr"]},
    ),
}


def p_values(command, path, labels, **options):
    keywords = {
        "groups": {"labels": labels, "group": "group"},
        "regression": {"labels": labels, "predictor": "score"},
        "lesions": {"scores": labels, "column": "score", "harm": "higher"},
    }[command]
    result = getattr(analysis, command)(path, methods=["bh"], **keywords, **options)
    return result.table["p"]


@pytest.fixture
def labels(tmp_path):
    score = np.random.default_rng(1).normal(size=SUBJECTS)
    pd.DataFrame({"group": [*"ab"] * 7, "score": score}).to_csv(tmp_path / "l.csv", index=False)
    return tmp_path / "l.csv"


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("command", ["groups", "regression", "lesions"])
def test_every_format_gives_the_tests_of_the_bare_array(tmp_path, labels, command, form):
    values = np.float32(VALUES > 0) if command == "lesions" else VALUES
    np.save(tmp_path / "bare.npy", values)
    path, options = FORMS[form](tmp_path / "data", values)
    expected = p_values(command, tmp_path / "bare.npy", labels)
    np.testing.assert_allclose(p_values(command, path, labels, **options), expected)


def test_lesion_masks_with_nan_or_noise_for_a_background(tmp_path, labels):
    masks = np.float32(VALUES > 0)
    np.save(tmp_path / "bare.npy", masks)
    masks[2][masks[2] == 0] = np.nan
    masks[5] += 1e-7 * VALUES[0]
    found = p_values("lesions", each(tmp_path / "masks", ".nii", masks, nifti), labels)
    np.testing.assert_allclose(found, p_values("lesions", tmp_path / "bare.npy", labels))


def test_a_folder_of_mixed_files(tmp_path, labels):
    folder = each(tmp_path / "both", ".nii", VALUES, nifti)
    writing.volume(folder / "sub-00.mgz", VALUES[0])
    result = analysis.groups(folder, labels=labels, group="group", methods=["bh"])
    assert warned(result, "1 file of another format")
    for side in "LR":
        each(tmp_path / "sides", f"_hemi-{side}.gii", flat(VALUES)[:7, None], writing.surface)
    with pytest.raises(ValueError, match="one hemisphere at a time"):
        p_values("groups", tmp_path / "sides", labels)
