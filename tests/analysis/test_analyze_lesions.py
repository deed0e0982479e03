import shutil

import nibabel
import numpy as np
import pandas as pd
import pytest

from simstudy import analysis, methods, statistics
from simstudy.analysis.commands.examples import write_lesions
from simstudy.statistics._adjusted_lesion_tests import adjusted_lesion_tests
from tests.analysis.files import nifti, warned, write


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lesions")
    write_lesions(folder / "masks", folder / "scores.csv", np.random.default_rng(1), side=12)
    masks = np.array([nibabel.load(f).get_fdata() for f in sorted((folder / "masks").iterdir())])
    return folder / "masks", pd.read_csv(folder / "scores.csv"), masks.astype(bool)


def run(masks, scores, tmp_path, header=True, **options):
    scores.to_csv(tmp_path / "s.csv", index=False, header=header)
    return analysis.lesions(masks, tmp_path / "s.csv", **{"methods": ["bh"], **options})


def expected_tests(masks, score):
    return statistics.lesion_tests(masks[:, masks.any(axis=0) & ~masks.all(axis=0)], score)


def test_the_default_run_is_the_library_s(study, tmp_path):
    folder, scores, masks = study
    result = run(folder, scores, tmp_path, methods=[])
    fits = expected_tests(masks, -scores["score"])
    prior = methods.camt(fits.p, np.argwhere(masks.any(axis=0)), effect_covariates=fits.se).prior
    wabh = methods.wabh(fits.p, fits.se, prior)
    assert list(result.rejections) == ["neighbour_bh", "bh", "wabh", "ten_percent_rule", "mirror"]
    assert wabh.count > 0
    np.testing.assert_array_equal(result.table["rejected_wabh"], wabh.rejected)
    np.testing.assert_array_equal(
        result.table["inconclusive"], (wabh.weights < 0.1) & ~wabh.rejected
    )
    assert warned(result, "A lower score was taken to be worse")


def test_rows_are_matched_by_name_by_number_or_in_order(study, tmp_path):
    folder, scores, masks = study
    expected = expected_tests(masks, scores["score"]).p
    for table, header in (
        (scores[::-1], True),
        (scores.assign(subject=range(1, 101))[::-1], True),
        (scores.assign(subject=range(100)), True),
        (scores[["score"]], False),
    ):
        result = run(folder, table, tmp_path, header, harm="higher")
        np.testing.assert_allclose(result.table["p"], expected)


def test_an_unclear_direction_gives_two_sided_tests(study, tmp_path):
    folder, scores, masks = study
    size = np.log(masks.sum(axis=(1, 2, 3)))
    score = scores["score"] - np.polyval(np.polyfit(size, scores["score"], 1), size)
    result = run(folder, scores.assign(score=score), tmp_path)
    one_sided = expected_tests(masks, score).p
    np.testing.assert_allclose(
        result.table["p"], 2 * np.minimum(one_sided, 1 - one_sided), atol=1e-9
    )
    assert warned(result, "two-sided")


def test_subjects_without_a_score_or_a_lesion_are_set_aside(study, tmp_path):
    _, scores, masks = study
    masks, scores = masks.copy(), scores[["score"]].astype(object)
    masks[0], scores.iloc[1] = False, "NA"
    result = run(
        nifti(tmp_path / "all.nii", np.moveaxis(masks, 0, -1)), scores, tmp_path, harm="higher"
    )
    expected = expected_tests(masks[2:], scores["score"][2:].astype(float))
    np.testing.assert_allclose(result.table["p"], expected.p)
    assert warned(result, "1 subject with a missing score ('subject 2')")
    assert warned(result, "1 subject with an empty mask ('subject 1')")


def test_refusals(study, tmp_path):
    source, scores, masks = study
    for table, message in (
        (scores[1:], "no single row for 1 subject .*'sub-001_lesion.nii.gz'"),
        (scores[["score"]][1:], "99 rows .* has 100 subjects"),
        (scores.assign(score=1), "the same score"),
        (scores.rename(columns={"score": "naming"}).assign(age=60), "say with --column"),
    ):
        with pytest.raises(ValueError, match=message):
            run(source, table, tmp_path)
    folder = shutil.copytree(source, tmp_path / "masks")
    odd = folder / "sub-002_lesion.nii.gz"
    affine = nibabel.load(odd).affine
    for values, own_affine, message in (
        (masks[1] * 0.4, affine, "not a binary mask: it holds 0.4"),
        (masks[1][1:], affine, "its shape is 11 x 12 x 12"),
        (masks[1], np.eye(4), "its affine differs"),
    ):
        nifti(odd, values, own_affine)
        with pytest.raises(ValueError, match=rf"sub-002_lesion\.nii\.gz: .*{message}"):
            run(folder, scores, tmp_path)
    write(odd, b"not an image")
    with pytest.raises(ValueError, match="cannot be read as NIfTI"):
        run(folder, scores, tmp_path)


def test_adjusting_variables_enter_the_logistic_model(study, tmp_path):
    folder, scores, masks = study
    age = np.random.default_rng(2).normal(scores["score"], 10).round()
    table = scores.rename(columns={"score": "naming"}).assign(age=age, sex=["F", "M"] * 50)
    table.loc[0, "age"] = np.nan
    result = run(folder, table[::-1], tmp_path, harm="lower", adjust=["age", "sex"])
    kept = masks[1:][:, masks[1:].any(axis=0) & ~masks[1:].all(axis=0)]
    variables = np.column_stack([age, np.arange(100) % 2])[1:]
    expected = adjusted_lesion_tests(kept, -scores["score"][1:], variables)
    np.testing.assert_allclose(result.table["p"], expected.p, rtol=1e-6)
    assert warned(result, "1 subject with a missing 'age'")


def test_scores_of_people_without_a_mask_and_coded_scores(study, tmp_path):
    folder, scores, masks = study
    extra = pd.concat([pd.DataFrame({"subject": ["sub-101"], "score": [3.0]}), scores])
    result = run(folder, extra, tmp_path, harm="higher")
    np.testing.assert_allclose(result.table["p"], expected_tests(masks, scores["score"]).p)
    assert warned(result, "1 row of s.csv with no data in masks ('sub-101')")
    coded = scores.assign(score=[-999, *scores["score"][1:]])
    with pytest.raises(ValueError, match="give --missing -999"):
        run(folder, coded, tmp_path)
    assert warned(run(folder, coded, tmp_path, missing=[-999]), "1 subject with a missing score")
