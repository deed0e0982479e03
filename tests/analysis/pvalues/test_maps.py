"""What is a test in a map, and what its value means."""

import numpy as np
import pytest
from scipy import stats

from simstudy import analysis
from tests.analysis.files import nifti, warned
from tests.analysis.formats import writing

RADIUS = np.linalg.norm(np.indices((14, 14, 14)) - 6.5, axis=0)
BRAIN = RADIUS < 6
Z = np.random.default_rng(0).normal(size=BRAIN.shape) + 4.5 * (RADIUS < 2.5)
P = 2 * stats.norm.sf(np.abs(Z))
T = np.sign(Z) * stats.t.isf(P / 2, 12)


def brain(values, background=0):
    return np.where(BRAIN, values, background)


def run(path, **options):
    return analysis.pvalues(path, **({"methods": ["bh"]} | options))


def check(result, p=P):
    assert result.tests == BRAIN.sum()
    np.testing.assert_allclose(result.table["p"], p[BRAIN], atol=1e-6)
    assert result.rejections["bh"] == (stats.false_discovery_control(p[BRAIN]) <= 0.05).sum() > 0


@pytest.mark.parametrize(
    ("values", "background"), [(P, 1), (P, 0.5), (P, -1), (Z, -8.21), (Z, 999), (Z, -np.inf)]
)
@pytest.mark.parametrize("name", ["map.nii", "map.npy"])
def test_a_constant_background_is_no_test(tmp_path, values, background, name):
    save = np.save if name.endswith("npy") else nifti
    save(tmp_path / name, brain(values, background))
    result = run(tmp_path / name)
    check(result)
    assert warned(result, "constant background")


def test_a_constant_between_the_map_and_its_zeros(tmp_path):
    check(run(nifti(tmp_path / "map.nii", brain(P, RADIUS < 8))))


def test_p_values_of_one_that_are_results_stay(tmp_path):
    thresholded = np.where(RADIUS < 2.5, P / 100, 1)
    discrete = np.where(np.random.default_rng(1).random(P.shape) < 0.7, 1, P)
    for values in (thresholded, discrete):
        assert run(nifti(tmp_path / "map.nii", values)).tests == P.size
    inner = np.where(np.abs(RADIUS - 4) < 0.1, 1, P)
    check(run(nifti(tmp_path / "map.nii", brain(inner, 1))), inner)


@pytest.mark.parametrize("background", [0, np.nan])
@pytest.mark.parametrize("p", [np.floor(P * 1000 + 1e-3) / 1000, np.where(RADIUS < 1, 0, P)])
def test_zeros_that_may_be_the_smallest_p_values(tmp_path, p, background):
    path = nifti(tmp_path / "p.nii", brain(p, background))
    with pytest.raises(ValueError, match=r"enclosed by the map.*--mask, or else --missing none"):
        run(path)
    check(run(path, mask=nifti(tmp_path / "mask.nii", BRAIN)), p)
    if background == 0 and (p[BRAIN & (RADIUS > 5)] == 0).any():
        p = np.where(RADIUS > 5, np.maximum(p, 0.001), p)  # a zero on the rim needs the mask
        path = nifti(path, brain(p))
    check(run(path, missing="none"), p)
    assert run(path, missing=0).tests == (p[BRAIN] > 0).sum()


def test_zeros_within_an_array_whose_background_is_zero(tmp_path):
    p = np.where(RADIUS < 1, 0, P)
    np.save(tmp_path / "p.npy", brain(p))
    with pytest.raises(ValueError, match="enclosed by the map"):
        run(tmp_path / "p.npy")
    check(run(tmp_path / "p.npy", missing="none"), p)


def test_a_hole_among_ordinary_values_is_outside(tmp_path):
    hole = np.zeros_like(BRAIN)
    hole[3, 6, 6] = True
    result = run(nifti(tmp_path / "p.nii", brain(np.where(hole, 0, P))))
    assert result.tests == BRAIN.sum() - 1
    assert warned(result, "holes in the mask")


@pytest.mark.parametrize("name", ["grp_vox_p_tstat1.nii", "grp_tfce_p_fstat2.nii", "renamed.nii"])
def test_one_minus_p(tmp_path, name):
    p = np.ceil(stats.norm.sf(Z) * 5000) / 5000
    p[3, 6, 6] = 1
    path = nifti(tmp_path / name, brain(1 - p))
    with pytest.raises(ValueError, match="--kind one-minus-p"):
        run(path)
    check(run(path, kind="one-minus-p"), p)


@pytest.mark.parametrize(
    ("values", "header"),
    [
        (T, "SPM{T_[12.0]} - contrast 1: a"),
        (stats.f.isf(P, 3, 24), "SPM{F_[3.0,24.0]} - contrast 2: b"),
        (stats.f.isf(P, 3, 24), ("f test", (3, 24))),
        (-np.log10(P), ("log10 p value",)),
        (np.log(P), ("log p value",)),
    ],
)
def test_a_header_says_what_the_values_are(tmp_path, values, header):
    path = tmp_path / "map.nii"
    if isinstance(header, str):
        writing.volume(path, brain(values), description=header)
        with pytest.raises(ValueError, match=r"the header says .* not z-values; drop --kind"):
            run(path, kind="z")
    else:
        nifti(path, brain(values), intent=header)
    check(run(path))


def test_a_header_that_is_out_of_date(tmp_path):
    path = writing.volume(tmp_path / "map.nii", brain(Z), description="SPM{T_[12.0]}")
    check(run(path, df="inf"))
    writing.volume(path, brain(P), description="SPM{T_[12.0]}")
    with pytest.raises(ValueError, match=r"every value lies in \[0, 1\]"):
        run(path)
    check(run(path, kind="p"))


@pytest.mark.parametrize(
    ("name", "values", "advice", "options"),
    [
        ("tstat1.nii", T, "degrees of freedom with --df", {"df": 12}),
        ("sub-01_stat-t_statmap.nii", T, "degrees of freedom with --df", {"df": 12}),
        ("sig.mgh", -np.sign(Z) * np.log10(P), "--kind neglog10p", {"kind": "neglog10p"}),
        ("fstat1.nii", stats.f.isf(P, 2, 9), "--kind f with --df", {"kind": "f", "df": "2,9"}),
        ("zfstat1.nii", stats.norm.isf(P), "give the F map", None),
        ("con_0001.nii", Z, "estimates, not tests", None),
        ("grp_tfce_corrp_tstat1.nii", 1 - P, "already adjusted", None),
    ],
)
def test_a_name_that_does_not_fit_the_guess_stops_it(tmp_path, name, values, advice, options):
    path = writing.volume(tmp_path / name, brain(values))
    with pytest.raises(ValueError, match=advice):
        run(path)
    if options:
        check(run(path, **options))


def test_names_that_fit_the_guess(tmp_path):
    check(run(nifti(tmp_path / "p_of_tstat1.nii", brain(P))))
    check(run(nifti(tmp_path / "cope1_zstat.nii", brain(Z))))


def test_a_covariate_map_of_the_effect_is_refused(tmp_path):
    path, effect = nifti(tmp_path / "p.nii", brain(P)), nifti(tmp_path / "e.nii", Z)
    with pytest.raises(ValueError, match=r"e\.nii: this is no covariate"):
        analysis.pvalues(path, covariates=[effect])
