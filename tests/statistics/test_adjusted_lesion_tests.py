import numpy as np
import statsmodels.api as sm
from scipy import special

from simstudy.statistics import lesion_tests
from simstudy.statistics._adjusted_lesion_tests import adjusted_lesion_tests

RNG = np.random.default_rng(0)
N, M = 90, 60
AGE, SITE = RNG.normal(60, 10, N), np.arange(N) % 3
SCORE = AGE / 10 + RNG.normal(size=N)
ADJUST = np.column_stack([AGE, SITE == 1, SITE == 2])
LESIONS = RNG.random((N, M)) < special.expit((AGE - 65) / 10 + RNG.normal(size=N))[:, None]


def plain_z(lesions, voxel, adjust, rows=slice(None)):
    status = lesions[:, voxel]
    size = special.logit(np.clip(lesions.sum(axis=1) - status, 0.5, M - 1.5) / (M - 1))
    design = np.column_stack([SCORE, size, np.ones(N), adjust])
    return sm.Logit(status[rows], design[rows]).fit(disp=0).tvalues[0]


def test_equals_statsmodels():
    lesions = LESIONS.copy()
    lesions[:, 4] = lesions[:, 3]
    found = adjusted_lesion_tests(lesions, SCORE, ADJUST).z[:12]
    np.testing.assert_allclose(found, [plain_z(lesions, j, ADJUST) for j in range(12)], rtol=1e-4)


def test_without_variables_it_is_the_unadjusted_test():
    found, expected = adjusted_lesion_tests(LESIONS, SCORE, None), lesion_tests(LESIONS, SCORE)
    for name in ("z", "se", "slope"):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), rtol=1e-3)


def test_a_site_without_damage_drops_out_and_separation_gives_no_discovery():
    lesions = LESIONS.copy()
    lesions[SITE == 2, 0] = False
    lesions[:, 1] = np.median(SCORE) < SCORE
    lesions[:, 2] = np.arange(N) == SCORE.argmax()
    fits = adjusted_lesion_tests(lesions, SCORE, ADJUST)
    expected = plain_z(lesions, 0, ADJUST[:, :2], SITE < 2)
    np.testing.assert_allclose(fits.z[0], expected, rtol=1e-4)
    assert fits.separated[:3].tolist() == [False, True, True]
    assert (fits.p[1:3] == 0.5).all()
