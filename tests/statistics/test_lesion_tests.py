import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from simstudy.generators._lesions import draw_cohort
from simstudy.statistics import lesion_tests
from tests.statistics.plain_logistic import designs, wald_z

pytestmark = pytest.mark.filterwarnings("error")
REFERENCE = Path(__file__).parents[1] / "reference" / "wabh"


def cohort(subjects=80, voxels=60):
    rng = np.random.default_rng(subjects)
    frailty = rng.uniform(0.3, 0.7, (subjects, 1))
    return rng.random((subjects, voxels)) < frailty, frailty[:, 0] + rng.normal(0, 0.2, subjects)


def test_agrees_with_r():
    data, r = (pd.read_csv(REFERENCE / f"logistic_{name}.csv.gz") for name in ("input", "output"))
    tests = lesion_tests(data.drop(columns="y"), data.y)
    assert_array_equal(tests.tested, r.tested == 1)
    assert_array_equal(tests.separated, r.separated == 1)
    ordinary = r.separated == 0
    for ours, theirs in ((tests.z, r.z), (tests.p, r.p), (tests.slope, r.beta)):
        assert_allclose(ours[ordinary], theirs[ordinary], rtol=1e-6, atol=1e-7)
    assert_allclose(tests.se[tests.tested], r.se[tests.tested], rtol=1e-6)
    assert np.abs(tests.z[tests.separated]).max() < 0.01
    assert_array_equal(tests.p[~tests.tested], 1)
    assert_array_equal(tests.se[~tests.tested], tests.se.max())


@pytest.mark.parametrize("subjects", [37, 200, 2311])
def test_agrees_with_the_plain_loop(subjects):
    lesions, score = cohort(subjects)
    plain = [wald_z(*voxel) for voxel in designs(lesions, score)]
    assert_allclose(lesion_tests(lesions, score).z, plain, atol=1e-8)


def test_a_diverged_fit_is_no_discovery_unless_asked_to_follow_r():
    drawn = draw_cohort(np.random.default_rng(198), 500, 0.75, 3, 5)
    as_r = lesion_tests(drawn.lesions, drawn.score, keep_diverged=True)
    tests = lesion_tests(drawn.lesions, drawn.score)
    diverged = as_r.z > 1e6
    assert diverged.sum() == 1
    assert as_r.p[diverged] == 1e-20
    assert tests.z[diverged] == 0 and tests.separated[diverged]
    assert_array_equal(tests.z[~diverged], as_r.z[~diverged])


def test_units_layout_and_constant_voxels_do_not_matter():
    lesions, score = cohort()
    tests = lesion_tests(lesions, score)
    for unit in (1e-200, -3.0, 1e200):
        other = lesion_tests(np.asfortranarray(lesions, float), unit * (score + 1000))
        assert_allclose(other.z, np.sign(unit) * tests.z, atol=1e-8)
        assert_allclose(other.se * abs(unit), tests.se)
    padded = np.column_stack([lesions, np.ones((80, 5)), np.zeros((80, 5))])
    volume = lesion_tests(padded.reshape(80, 2, 5, 7).tolist(), score)
    assert volume.z.shape == (2, 5, 7)
    assert_array_equal(volume.z.ravel()[:60], tests.z)


def test_a_subject_without_a_lesion_spoils_no_test():
    lesions, score = cohort()
    before = lesion_tests(lesions, score).z
    lesions[0] = False
    assert np.corrcoef(before, lesion_tests(lesions, score).z)[0, 1] > 0.9


@pytest.mark.parametrize("voxels", [0, 1, 2, 3])
def test_a_few_voxels_have_finite_answers(voxels):
    tests = lesion_tests(*cohort(voxels=voxels))
    assert tests.p.shape == (voxels,)
    assert np.isfinite([tests.z, tests.p, tests.se]).all()


def test_the_lesions_are_not_copied():
    lesions, score = cohort(400, 5000)
    lesion_tests(lesions[:, :9], score)
    tracemalloc.start()
    lesion_tests(lesions, score)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < lesions.nbytes / 2


@pytest.mark.parametrize(
    ("lesions", "score", "cause"),
    [
        (np.eye(5) * 2, range(5), "0 or 1: found 2.0 in subject 0"),
        (np.full((5, 2), np.nan), range(5), "0 or 1"),
        (np.ones(5), range(5), "first axis"),
        (np.eye(3), range(3), "needs 4 subjects"),
        (np.eye(5), range(4), "5 subjects"),
        (np.eye(5), np.ones(5), "same score"),
        (np.eye(5), [1, 2, 3, 4, np.nan], "NaN"),
    ],
)
def test_bad_input_is_refused(lesions, score, cause):
    with pytest.raises(ValueError, match=cause):
        lesion_tests(lesions, score)
