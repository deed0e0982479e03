"""What counts as a subject, a test and a measurement."""

import numpy as np
import pandas as pd
import pytest

from simstudy.analysis import _subject_data
from tests.analysis.files import nifti, warned
from tests.analysis.subjects.study import (
    CASE,
    DATA,
    LABELS,
    NAMES,
    VALUES,
    M,
    N,
    check,
    groups,
    noted,
    refused,
    regression,
    save,
    welch,
)

GAPS = np.random.default_rng(1).random((N, M)) < 0.12


def table(tmp_path, values, case=CASE, **columns):
    frame = pd.DataFrame(values).add_prefix("g").assign(group=np.where(case, 0, 1), **columns)
    return save(tmp_path / "d.csv", frame)


@pytest.mark.parametrize(
    ("code", "values"),
    [(0, VALUES + 17), (0, 1e6 * 2**VALUES), (-999, VALUES), (-9, VALUES), (9999, VALUES)],
)
def test_codes_for_missing_are_questioned(tmp_path, code, values):
    coded = np.where(GAPS, code, values)
    path = table(tmp_path, coded)
    with refused(f"give --missing {code} if it is one, or --missing none"):
        groups(path)
    check(groups(path, missing=[code]), welch(np.where(GAPS, np.nan, values)))
    check(groups(path, missing="none", transform="none"), welch(coded))


def test_a_single_code_and_a_second_one(tmp_path):
    values = VALUES.copy()
    values[:2, 0] = -99, -9
    with refused("give --missing -9"):
        groups(table(tmp_path, values))
    with refused("give --missing -9 "):
        groups(table(tmp_path, values), missing=[-99])


def test_zeros_that_are_measured_pass(tmp_path):
    counts = np.random.default_rng(2).poisson(np.linspace(0.5, 9, M), (N, M)) * 1.0
    for values in (counts, np.log1p(counts), (VALUES - 8).round(1)):
        check(groups(table(tmp_path, values)), welch(values))


def test_a_code_among_the_variables(tmp_path):
    path = table(tmp_path, VALUES, age=[-999, *LABELS["age"][1:]])
    with refused("column 'age': -999 occurs 1 time"):
        groups(path, adjust=["age"])
    assert warned(groups(path, adjust=["age"], missing=["-999"]), "1 subject with a missing 'age'")


@pytest.fixture
def counts():
    rng = np.random.default_rng(3)
    return lambda depth: rng.poisson(np.outer(depth, rng.uniform(50, 900, 200)))


def test_counts_whose_depth_goes_with_the_groups(tmp_path, counts):
    path = table(tmp_path, counts(1 + 0.5 * CASE))
    with refused(r"raw counts, and are 1\.5\d times .* --transform log-cpm"):
        groups(path)
    assert groups(path, transform="log-cpm").rejections["bh"] == 0
    assert groups(path, transform="none").rejections["bh"] == 200
    with refused("at one end of the predictor"):
        regression(path, predictor="group")


def test_counts_whose_depth_only_varies(tmp_path, counts):
    depth = np.empty(N)
    depth[CASE] = depth[~CASE] = np.linspace(1, 3, 12)
    assert warned(groups(table(tmp_path, counts(depth))), "If that is sequencing depth")


def test_a_few_large_differences_do_not_move_the_other_counts(tmp_path, counts):
    values = counts(np.ones(N))
    values[CASE, :5] *= 30
    rejected = groups(table(tmp_path, values), transform="log-cpm").table["rejected_bh"]
    assert rejected[:5].all() and rejected[5:].sum() <= 3


@pytest.mark.parametrize("title", ["subject", "Patient ID", "eid"])
def test_several_scans_of_one_person(tmp_path, title):
    noise = np.random.default_rng(4).normal(0, 0.3, (3, N, M))
    scans = (VALUES + noise).reshape(-1, M)
    path = table(tmp_path, scans, np.tile(CASE, 3), **{title: NAMES * 3})
    with refused(f"72 rows have only 24 names.* --average '{title}'"):
        groups(path)
    check(groups(path, average=title), welch(VALUES + noise.mean(axis=0)))
    check(groups(path, average="none"), welch(scans, np.tile(CASE, 3)))


def test_scans_that_only_their_files_names_show_to_be_repeated(tmp_path):
    for k, row in enumerate(VALUES):
        nifti(tmp_path / "ab"[k // 12] / f"sub-{k // 2:02}_ses-{k % 2}.nii", row.reshape(2, 4, 5))
    with refused("--average 'sub'"):
        groups(tmp_path / "a", tmp_path / "b")
    means = VALUES.astype(np.float32).astype(float).reshape(12, 2, M).mean(axis=1)
    check(groups(tmp_path / "a", tmp_path / "b", average="sub"), welch(means, np.arange(12) < 6))


def test_one_row_of_labels_for_several_scans(tmp_path):
    data = save(tmp_path / "d.csv", pd.concat([DATA + 1, DATA - 1]), index=True)
    labels = save(tmp_path / "l.csv", LABELS[::-1])
    with refused("fits more than one subject .* --average 'sample'"):
        groups(data, labels=labels)
    check(groups(data, labels=labels, average="sample"))


def test_weaker_signs_of_dependence_are_warned_of(tmp_path):
    place = np.where(CASE, CASE.cumsum(), (~CASE).cumsum())
    assert warned(groups(table(tmp_path, VALUES, subject=place)), "give --paired 'subject'")
    assert warned(groups(table(tmp_path, VALUES, ID=place // 2)), "give --average 'ID'")
    assert warned(groups(table(tmp_path, VALUES[[1, *range(1, N)]])), "exactly the same values")


def volumes(tmp_path, background, values=VALUES):
    stack = np.empty((N, 4, 4, 5))
    stack[:] = np.reshape(background, (-1, 1, 1, 1))
    stack[:, 1:3] = values.reshape(N, 2, 4, 5)
    path = nifti(tmp_path / "d.nii", np.moveaxis(stack, 0, -1))
    return path, save(tmp_path / "l.csv", LABELS)


@pytest.mark.parametrize("background", [0, np.nan, -8.21, -2 - CASE - np.arange(N) / 100])
def test_a_background_of_any_value_is_not_tested(tmp_path, background):
    path, labels = volumes(tmp_path, background)
    result = groups(path, labels=labels)
    check(result, welch(VALUES.astype(np.float32).astype(float)))
    assert noted(result, "40 voxels that")
    assert regression(path).tests == M


def test_zeros_inside_the_mask(tmp_path):
    path, labels = volumes(tmp_path, 0, np.where(GAPS, 0, VALUES + 20))
    with refused("give --missing 0"):
        groups(path, labels=labels)
    expected = welch(np.where(GAPS, np.nan, VALUES + 20).astype(np.float32).astype(float))
    check(groups(path, labels=labels, missing=[0]), expected)
    assert warned(regression(volumes(tmp_path, 0, np.where(GAPS, 0, VALUES - 8))[0]), "exactly 0")
    assert not regression(volumes(tmp_path, 0, (VALUES - 8).round(1))[0]).warnings


def test_images_that_are_too_many_to_hold_go_to_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(_subject_data, "MOST_HELD_VALUES", 100)
    np.save(tmp_path / "d.npy", np.column_stack([VALUES, np.ones(N)]))
    result = groups(tmp_path / "d.npy", labels=save(tmp_path / "l.csv", LABELS))
    assert isinstance(result._findings.tests.subjects.values, np.memmap)
    check(result)
