"""BH's counts and the least p-value on real data, from R 4.2.2's t.test and lm."""

import numpy as np
import pandas as pd
import pytest

from simstudy import analysis
from tests.analysis.subjects.study import groups, regression, save

FULL = {"adjust": ["age", "sex", "site"]}
AGE_SEX = {"adjust": ["age", "sex"]}
LEUKAEMIA = {"compare": ["BCR/ABL", "NEG"], "where": ["lineage=B"]}
PAPER = {"where": ["in_umcd187=1"]}
PASSED = {"where": ["qc_pass=1"]}


def check(result, tests, rejected, below_5_percent, least):
    p = result.table["p"]
    assert (result.tests, result.rejections["bh"]) == (tests, rejected)
    assert (p <= 0.05).sum() == below_5_percent
    assert p.min() == pytest.approx(least, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("adhd200_nyu", {}, (6670, 0, 618, 0.00016717)),
        ("adhd200_nyu", AGE_SEX, (6670, 0, 405, 0.00043672)),
        ("adhd200_nyu", PAPER, (6670, 0, 456, 1.8352e-05)),
        ("adhd200_nyu", PAPER | AGE_SEX, (6670, 0, 357, 0.00036719)),
        ("adhd200_other_sites", {}, (6670, 18, 1120, 3.6997e-06)),
        ("adhd200_other_sites", FULL, (6670, 2, 855, 1.211e-06)),
        ("abide_thickness", {}, (148, 2, 8, 2.1122e-05)),
        ("abide_thickness", FULL, (148, 9, 33, 9.5319e-08)),
        ("eeg_alcohol", {}, (4096, 496, 1084, 5.4399e-07)),
        ("eeg_alcohol", {"test": "pooled"}, (4096, 555, 1117, 3.733e-10)),
        ("all_leukemia", LEUKAEMIA, (12_625, 163, 1237, 1.7924e-13)),
        ("all_leukemia", LEUKAEMIA | {"test": "pooled"}, (12_625, 169, 1239, 3.7625e-14)),
        ("all_leukemia", LEUKAEMIA | AGE_SEX, (12_625, 46, 1270, 1.0857e-10)),
    ],
)
def test_two_groups(data_dir, name, options, expected):
    folder = data_dir / name
    check(groups(folder / "data.npy", labels=folder / "subjects.csv", **options), *expected)


@pytest.fixture(scope="module")
def all_sites(data_dir, tmp_path_factory):
    out = tmp_path_factory.mktemp("adhd")
    folders = [data_dir / "adhd200_nyu", data_dir / "adhd200_other_sites"]
    links = np.vstack([np.load(folder / "data.npy") for folder in folders])
    stack, (first, second) = np.zeros((620, 116, 116), np.float32), np.triu_indices(116, 1)
    stack[:, first, second] = stack[:, second, first] = links
    np.save(out / "m.npy", stack)
    subjects = pd.concat([pd.read_csv(folder / "subjects.csv") for folder in folders])
    return {"file": out / "m.npy", "labels": save(out / "l.csv", subjects)}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, (251, 1384, 1.4671e-07)),
        (FULL, (0, 760, 3.366e-05)),
        (PASSED, (11, 782, 5.9071e-06)),
        (PASSED | FULL, (0, 513, 4.5404e-05)),
    ],
)
def test_networks(all_sites, options, expected):
    check(analysis.networks(**all_sites, **options, methods=["bh"]), 6670, *expected)


def test_regression(data_dir):
    folder = data_dir / "emotion_fmri"
    maps = {"file": folder / "data.npy", "mask": folder / "mask.npy"}
    check(regression(**maps), 75_919, 1870, 10_480, 5.4669e-08)
    slope = regression(**maps, labels=folder / "subjects.csv", predictor="reappraisal_success")
    check(slope, 75_919, 0, 9854, 1.5334e-05)


def test_pairs(data_dir, tmp_path):
    values = np.load(data_dir / "erp_paired" / "data.npy")
    np.save(tmp_path / "d.npy", values.reshape(30, -1))
    labels = pd.DataFrame({"subject": np.arange(30) // 2 + 1, "condition": ["a", "b"] * 15})
    files = {"file": tmp_path / "d.npy", "labels": save(tmp_path / "l.csv", labels)}
    check(groups(**files, paired="subject"), 819, 100, 213, 4.7883e-07)
    check(groups(**files), 819, 0, 34, 0.0051639)
