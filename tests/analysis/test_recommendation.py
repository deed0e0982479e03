"""The recommended method follows from the kind of input, and gets the user's design."""

import numpy as np
import pandas as pd
import pytest

from simstudy import analysis, methods
from tests.analysis.files import nifti

RNG = np.random.default_rng(5)
NOISE = RNG.normal(size=(24, 400))
GROUP = np.repeat([1, 0], 12)
AGE = RNG.uniform(20, 60, 24)
VALUES = NOISE + np.outer(GROUP, np.arange(400) < 80) * 1.4


def table(path, values=VALUES, **variables):
    frame = pd.DataFrame(values).add_prefix("gene").assign(**variables)
    frame.to_csv(path / "t.csv", index=False)
    return path / "t.csv"


@pytest.mark.parametrize("values", [VALUES, NOISE], ids=["signal", "none"])
def test_subjects_data_get_neighbour_bh_whatever_the_counts(tmp_path, analyze, values):
    done = analyze("groups", table(tmp_path, values, group=GROUP), "--group", "group")
    assert done.summary["recommended"] == "neighbour_bh"
    assert list(done.summary["rejections"]) == ["neighbour_bh", "bh", "mirror"]
    assert list(done.summary["exploratory"]) == ["mirror"]
    assert "exploratory: mirror" in done.out


def test_p_values_alone_get_bh(tmp_path):
    pd.DataFrame({"p": RNG.random(300), "x": range(300)}).to_csv(tmp_path / "p.csv", index=False)
    result = analysis.pvalues(tmp_path / "p.csv", methods=["laws"])
    assert (result.recommended, list(result.exploratory)) == ("bh", ["laws"])


def test_bh_stands_in_when_neighbour_bh_is_not_run_or_cannot_reject(tmp_path):
    chosen = analysis.groups(table(tmp_path, group=GROUP), group="group", methods=["mirror"])
    assert chosen.recommended == "bh"
    few = analysis.groups(table(tmp_path, VALUES[9:15], group=GROUP[9:15]), group="group")
    assert few.recommended == "bh"
    assert "neighbour_bh" not in few.rejections


def test_the_design_reaches_neighbour_bh(tmp_path):
    file = table(tmp_path, group=GROUP, age=AGE)
    result = analysis.regression(file, predictor="group", adjust=["age"])
    expected = methods.neighbour_bh(VALUES, neighbours="none", predictor=GROUP, adjust=AGE)
    assert expected.count > 20
    np.testing.assert_array_equal(result.table["rejected_neighbour_bh"], expected.rejected)


def test_an_image_keeps_its_lattice(tmp_path):
    volumes = VALUES.reshape(24, 10, 8, 5).astype(np.float32)
    x, y = volumes[:12], volumes[12:]
    files = [nifti(tmp_path / f"{n}.nii", np.moveaxis(v, 0, -1)) for n, v in (("x", x), ("y", y))]
    result = analysis.groups(*files, methods=["neighbour_bh"])
    expected = methods.neighbour_bh((x, y))
    assert expected.count > result.rejections["bh"]
    np.testing.assert_array_equal(result.table["rejected_neighbour_bh"], expected.rejected.ravel())
