"""No order of rows or columns, and no added index, changes a result without a refusal."""

import numpy as np
import pandas as pd
import pytest

from simstudy import analysis
from tests.analysis.files import nifti
from tests.analysis.subjects.study import CASE, DATA, DIGITS, LABELS, NAMES, VALUES, N

TRIALS = 12
NAMINGS = {
    "words": ("sample", NAMES),
    "digits": ("eid", DIGITS),
    "numbers": ("subject", np.arange(N) + 1),
}
INDEX_TITLES = ["", "Unnamed: 0", "X", "index", "id", "V1", "row", "count"]


def disturb(frame, path, rng):
    """Save with rows and columns shuffled, and perhaps a row counter from before or after."""
    title, when = rng.choice(INDEX_TITLES), rng.choice(["never", "before", "after"])
    order = rng.permutation(len(frame))
    frame = frame.iloc[order, rng.permutation(frame.shape[1])].copy()
    if when == "after":
        frame.insert(0, title, np.arange(len(frame)) + rng.integers(2))
    elif when == "before":
        frame.insert(0, "" if title in ("id", "count") else title, order + rng.integers(2))
    frame.to_csv(path, index=False)
    return path


def outcome(result):
    table = result.table
    return table.sort_values("feature")["z"] if "feature" in table else table["z"]


def check_invariance(run, plain, tmp_path):
    """`run` takes a saved copy of each frame in `plain`."""
    paths = [tmp_path / f"{k}.csv" for k in range(len(plain))]
    for frame, path in zip(plain, paths, strict=True):
        frame.to_csv(path, index=False)
    expected, refusals = outcome(run(*paths)), 0
    for seed in range(TRIALS):
        rng = np.random.default_rng(seed)
        files = [disturb(frame, path, rng) for frame, path in zip(plain, paths, strict=True)]
        try:
            found = outcome(run(*files))
        except ValueError:
            refusals += 1
        else:
            np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-9, err_msg=f"{seed=}")
    assert refusals <= TRIALS // 3


def named(naming):
    title, names = NAMINGS[naming]
    data = DATA.set_axis(pd.Index(names, name=title))
    return data, LABELS.drop(columns="sample").assign(**{title: names})


@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize("turned", [False, True])
def test_a_table_and_its_labels(tmp_path, naming, turned):
    data, labels = named(naming)

    def run(file, labels):
        return analysis.groups(file, labels=labels, adjust=["age", "site"], methods=["bh"])

    check_invariance(run, [(data.T if turned else data).reset_index(), labels], tmp_path)


@pytest.mark.parametrize("naming", NAMINGS)
def test_one_table(tmp_path, naming):
    data, labels = named(naming)

    def run(file):
        return analysis.regression(file, predictor="age", adjust=["site"], methods=["bh"])

    check_invariance(run, [data.reset_index().merge(labels)], tmp_path)


@pytest.mark.parametrize("naming", ["words", "digits"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_table_for_each_group(tmp_path, naming, turned):
    data = named(naming)[0]
    halves = [(half.T if turned else half).reset_index() for half in (data[CASE], data[~CASE])]
    check_invariance(lambda *files: analysis.groups(*files, methods=["bh"]), halves, tmp_path)


def test_pairs(tmp_path):
    data = DATA.assign(subject=np.arange(N) % 12 + 1, time=np.repeat(["pre", "post"], 12))

    def run(file):
        return analysis.groups(file, group="time", paired="subject", methods=["bh"])

    check_invariance(run, [data], tmp_path)


@pytest.mark.parametrize("naming", NAMINGS)
def test_a_folder_of_masks_and_their_scores(tmp_path, naming):
    title, names = NAMINGS[naming]
    for name, row in zip(names, VALUES, strict=True):
        nifti(tmp_path / "masks" / f"{name}_lesion.nii", row.reshape(2, 4, 5) > 8.3)

    def run(scores):
        return analysis.lesions(tmp_path / "masks", scores, harm="lower", methods=["bh"])

    check_invariance(run, [pd.DataFrame({title: names, "score": LABELS["age"]})], tmp_path)


def test_a_folder_of_networks_and_their_labels(tmp_path):
    (tmp_path / "nets").mkdir()
    for name, row in zip(NAMES, VALUES, strict=True):
        half = row[:25].reshape(5, 5)
        np.save(tmp_path / "nets" / f"{name}.npy", half + half.T)

    def run(labels):
        return analysis.networks(tmp_path / "nets", labels=labels, adjust="age", methods=["bh"])

    check_invariance(run, [LABELS], tmp_path)
