import nibabel
import numpy as np
import pandas as pd
import pytest
from scipy import ndimage, stats

from simstudy import analysis, methods
from tests.analysis.files import AFFINE, nifti, warned, write


@pytest.fixture
def z():
    values = np.random.default_rng(1).normal(size=(30, 20))
    values[5:15, 4:14] += 2.5
    return values


def p_of(z):
    return 2 * stats.norm.sf(np.abs(z))


def saved(tmp_path, **columns):
    pd.DataFrame(columns).to_csv(tmp_path / "t.csv", index=False)
    return tmp_path / "t.csv"


def test_shuffled_rows_with_gaps_find_their_place_on_the_lattice(tmp_path, z):
    rows = np.random.default_rng(2).permutation(z.size)[:550]
    i, j = np.unravel_index(rows, z.shape)
    path = saved(tmp_path, X=(i / 3).round(2), Y=2 * j - 7, p=p_of(z)[i, j])
    result = analysis.pvalues(path, methods=["laws", "sabha", "mirror"])
    mask = np.zeros(z.shape, dtype=bool)
    mask[i, j] = True
    for name in ("bh", "laws", "sabha", "mirror"):
        expected = getattr(methods, name)(p_of(z), mask=mask).rejected
        assert expected.any()
        np.testing.assert_array_equal(result.table[f"rejected_{name}"], expected[i, j])
    np.testing.assert_allclose(result.table["q_bh"], stats.false_discovery_control(p_of(z)[i, j]))


def test_mirror_is_the_default_only_with_side_information(tmp_path, z):
    p = p_of(z).ravel()
    assert list(analysis.pvalues(saved(tmp_path, p=p, other=p)).rejections) == ["bh"]
    result = analysis.pvalues(saved(tmp_path, p=p, covariate=np.arange(p.size)))
    assert list(result.rejections) == ["bh", "mirror"]
    assert warned(result, "null p-values that are independent")


@pytest.mark.parametrize("name", ["ihw", "adapt", "camt", "swfdr"])
def test_covariate_methods_are_the_library_s(tmp_path, z, name):
    p, depth = p_of(z).ravel(), np.arange(z.size, dtype=float)
    path = saved(tmp_path, p=p, depth=depth)
    result = analysis.pvalues(path, methods=[name], covariates=["depth"])
    expected = getattr(methods, name)(p, depth).rejected
    np.testing.assert_array_equal(result.table[f"rejected_{name}"], expected)


def test_a_needed_covariate_is_the_only_other_column_or_is_asked_for(tmp_path, z):
    p, other = p_of(z).ravel(), np.arange(z.size)
    result = analysis.pvalues(saved(tmp_path, p=p, depth=other), methods=["swfdr"])
    assert warned(result, "'depth' was taken as the covariate")
    for columns in ({}, {"logFC": other}, {"depth": other, "length": other}):
        with pytest.raises(ValueError, match="swfdr needs a covariate; give --covariate"):
            analysis.pvalues(saved(tmp_path, p=p, **columns), methods=["swfdr"])


def test_z_is_a_coordinate_or_the_statistic(tmp_path, z):
    x, y = np.indices(z.shape).reshape(2, -1)
    flat = analysis.pvalues(
        saved(tmp_path, x=x, y=y, z=z.ravel()), methods="adaptive_z,fdr_smoothing"
    )
    assert flat.rejections["adaptive_z"] == methods.adaptive_z(z).count
    assert flat.rejections["fdr_smoothing"] == methods.fdr_smoothing(z).count
    x, y, depth = np.indices((10, 3, 20)).reshape(3, -1)
    path = saved(tmp_path, x=x, y=y, z=depth, p=p_of(z).ravel())
    solid = analysis.pvalues(path, methods=["laws"])
    assert solid.rejections["laws"] == methods.laws(p_of(z).reshape(10, 3, 20)).count
    with pytest.raises(ValueError, match="adaptive_z needs signed z-values"):
        analysis.pvalues(path, methods=["adaptive_z"])


def test_locations_that_are_missing_or_irregular(tmp_path, z):
    p = p_of(z).ravel()
    in_order = analysis.pvalues(saved(tmp_path, p=p), methods=["laws"])
    assert in_order.rejections["laws"] == methods.laws(p).count
    assert warned(in_order, "rows were taken to lie in order")
    x, y = np.random.default_rng(3).random((2, p.size))
    path = saved(tmp_path, x=x, y=y, p=p)
    assert warned(analysis.pvalues(path), "Location was used as a covariate")
    with pytest.raises(ValueError, match=r"laws needs a lattice.*not evenly spaced"):
        analysis.pvalues(path, methods=["laws"])
    with pytest.raises(ValueError, match="share a position"):
        analysis.pvalues(saved(tmp_path, position=np.arange(p.size) // 2, p=p), methods=["laws"])


def test_discoveries_from_pure_noise_are_flagged(tmp_path):
    flagged = 0
    for seed in range(30):
        np.save(tmp_path / "p.npy", np.random.default_rng(seed).random((60, 60)))
        result = analysis.pvalues(tmp_path / "p.npy", methods=["laws"])
        assert warned(result, "no signal") == (result.rejections["laws"] > 0)
        flagged += result.rejections["laws"] > 0
    assert flagged


def test_mirror_leaves_location_out_when_the_noise_is_smooth(tmp_path):
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(70, 70)), 1.5)
    p = p_of(noise / noise.std())
    np.save(tmp_path / "p.npy", p)
    result = analysis.pvalues(tmp_path / "p.npy")
    assert result.rejections["mirror"] == methods.mirror(p, spatial=False).count
    assert warned(result, "Location was therefore left out")


def test_a_thresholded_list_is_flagged(tmp_path):
    assert warned(analysis.pvalues(saved(tmp_path, p=np.linspace(0.001, 0.05, 30))), "filtered")


def test_nifti_zeros_are_outside_and_the_output_keeps_the_affine(tmp_path, z):
    volume = z.reshape(10, 6, 10).astype(np.float32)
    volume[0], volume[1, 0] = 0, np.nan
    inside = np.nan_to_num(volume) != 0
    result = analysis.pvalues(nifti(tmp_path / "z.nii.gz", volume), methods=["laws"])
    assert result.tests == inside.sum()
    assert warned(result, "read as z-values")
    result.save(tmp_path / "out")
    image = nibabel.load(tmp_path / "out" / "rejected_laws.nii.gz")
    np.testing.assert_array_equal(image.affine, AFFINE)
    np.testing.assert_array_equal(
        image.get_fdata(), methods.laws(p_of(volume), mask=inside).rejected
    )
    found = pd.read_csv(tmp_path / "out" / "discoveries.csv")
    np.testing.assert_allclose(found["z"], volume[found["i"], found["j"], found["k"]], rtol=1e-6)
    np.testing.assert_array_equal(found["x_mm"], 40 - 2 * found["i"])
    again = analysis.pvalues(tmp_path / "out" / "p.nii.gz", methods=["laws"])
    assert (again.tests, again.rejections) == (result.tests, result.rejections)


def test_a_t_map_is_converted_with_its_header_s_degrees_of_freedom(tmp_path, z):
    t = z.reshape(10, 6, 10).astype(np.float32)
    expected = 2 * stats.t.sf(np.abs(t.ravel().astype(float)), 9)
    for path, df in (
        (nifti(tmp_path / "a.nii", t, intent=("t test", (9,))), None),
        (nifti(tmp_path / "b.nii", t), 9),
    ):
        np.testing.assert_allclose(analysis.pvalues(path, df=df, methods="bh").table["p"], expected)


def test_masks_and_maps_that_do_not_fit(tmp_path):
    p = np.full((4, 4, 4), 0.5)
    path = nifti(tmp_path / "p.nii", p)
    half = np.arange(64).reshape(4, 4, 4) % 2
    assert (
        analysis.pvalues(path, mask=nifti(tmp_path / "m.nii", 255 * half), methods="bh").tests == 32
    )
    for mask, affine, message in (
        (half[:3], AFFINE, "shape is 3 x 4 x 4, but that of .* is 4 x 4 x 4"),
        (half, np.eye(4), "affine differs"),
        (half / 2, AFFINE, r"voxel \(0, 0, 1\): not a binary mask: it holds 0.5"),
        (0 * half, AFFINE, "the mask is empty"),
    ):
        with pytest.raises(ValueError, match=rf"m\.nii: .*{message}"):
            analysis.pvalues(path, mask=nifti(tmp_path / "m.nii", mask, affine))
    for values, message in (
        (p * 7, "neither p-values nor signed z-values"),
        (np.stack([p, p], axis=-1), "one volume is needed"),
        (0 * p, "no voxel has a value"),
    ):
        with pytest.raises(ValueError, match=message):
            analysis.pvalues(nifti(tmp_path / "bad.nii", values))
    with pytest.raises(ValueError, match="cannot be read as NIfTI"):
        analysis.pvalues(write(tmp_path / "cut.nii", path.read_bytes()[:400]))


def test_huge_or_unsafe_arrays_are_refused_from_their_headers(tmp_path):
    header = nibabel.Nifti1Header()
    header.set_data_shape((2000, 2000, 2000))
    with pytest.raises(ValueError, match="too large: 8,000,000,000 voxels"):
        analysis.pvalues(write(tmp_path / "huge.nii", header.binaryblock + bytes(4)))
    with (tmp_path / "huge.npy").open("wb") as file:
        description = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(file, description)
    with pytest.raises(ValueError, match="too large"):
        analysis.pvalues(tmp_path / "huge.npy")
    np.save(tmp_path / "pickle.npy", np.array([{}]), allow_pickle=True)
    with pytest.raises(ValueError, match="type object"):
        analysis.pvalues(tmp_path / "pickle.npy")
