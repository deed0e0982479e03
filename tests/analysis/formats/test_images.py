"""Every format of the same map gives the same tests, and gets its results back in kind."""

import nibabel
import numpy as np
import pytest
from scipy import stats

from simstudy import analysis
from simstudy.analysis.output import maps
from tests.analysis.files import AFFINE, nifti, warned, write
from tests.analysis.formats import writing

Z = np.random.default_rng(0).normal(size=(6, 5, 4)).astype(np.float32)
Z[:2] += 4
P = 2 * stats.norm.sf(np.abs(Z.astype(float)))
T = np.sign(Z) * stats.t.isf(P / 2, 12)
FOUND = stats.false_discovery_control(P.ravel()) <= 0.05


def check(path, **options):
    result = analysis.pvalues(path, **({"methods": ["bh"]} | options))
    np.testing.assert_allclose(result.table["p"], P.ravel(), rtol=1e-4)
    return result


def written(result, folder, column="rejected_bh"):
    """Write one map, which is far quicker than the whole output."""
    lattice = result._findings.tests.lattice
    path = folder / (column + maps.suffix_of(lattice.space))
    maps.write_map(lattice, result.table[column].to_numpy(), column, path)
    return nibabel.load(path)


@pytest.mark.parametrize(
    ("name", "opened", "kind"),
    [
        ("z.img", "z.img", nibabel.Nifti1Image),
        ("z.img", "z.hdr", nibabel.Nifti1Image),
        ("z.mgz", "z.mgz", nibabel.MGHImage),
    ],
)
def test_volumes(tmp_path, name, opened, kind):
    writing.volume(tmp_path / name, Z)
    result = check(tmp_path / opened)
    assert warned(result, "which side is left") == (name == "z.img")
    image = written(result, tmp_path)
    assert type(image) is kind
    np.testing.assert_allclose(image.affine, AFFINE, atol=1e-4)
    np.testing.assert_array_equal(image.get_fdata().ravel(), FOUND)


def test_half_of_a_pair_is_named(tmp_path):
    writing.volume(tmp_path / "z.img", Z).with_suffix(".hdr").unlink()
    with pytest.raises(ValueError, match="cannot be read as an Analyze pair"):
        check(tmp_path / "z.img")


def test_a_chosen_volume(tmp_path):
    path = nifti(tmp_path / "four.nii", np.stack([Z / 9, Z, Z / 9], -1))
    check(path, volume=2)
    for volume in (None, 0, 4):
        with pytest.raises(ValueError, match=r"--volume .* a number from 1 to 3"):
            check(path, volume=volume)
    five = np.zeros((*Z.shape, 2, 3))
    five[..., 0, 2] = Z
    check(nifti(tmp_path / "five.nii", five), volume="1,3")


@pytest.mark.parametrize(
    ("save", "name"), [(writing.afni_nifti, "b.nii"), (writing.afni_pair, "b+tlrc.HEAD")]
)
def test_afni_buckets_state_each_volume_s_statistic(tmp_path, save, name):
    volumes = [Z, T, stats.f.isf(P, 2, 9)]
    path = save(tmp_path / name, volumes, "a#0_Coef~a#0_Tstat~Full_Fstat", "1 3 1 12 2 4 2 2 9")
    with pytest.raises(ValueError, match="or one of 'a#0_Coef', 'a#0_Tstat', 'Full_Fstat'"):
        check(path)
    with pytest.raises(ValueError, match="estimates, not tests"):
        check(path, volume=1)
    check(path, volume=3)
    image = written(check(path, volume="a#0_Tstat"), tmp_path)
    np.testing.assert_array_equal(image.affine, AFFINE)
    np.testing.assert_array_equal(image.get_fdata().ravel(), FOUND)


def test_masks_that_differ_only_in_how_they_are_stored(tmp_path):
    path, inside = nifti(tmp_path / "z.nii", Z), Z > 0.5
    noise = np.random.default_rng(1).normal(0, 1e-6, Z.shape)
    plain = nibabel.load(nifti(tmp_path / "plain.nii", inside))
    plain.as_reoriented(np.array([[2, -1], [0, 1], [1, -1]])).to_filename(tmp_path / "turned.nii")
    for mask in (
        tmp_path / "turned.nii",
        nifti(tmp_path / "nan.nii", np.where(inside, 1, np.nan)),
        nifti(tmp_path / "noise.nii", inside + noise),
        nifti(tmp_path / "bytes.nii", 255 * (inside + noise)),
        writing.volume(tmp_path / "mask.mgz", inside),
    ):
        result = analysis.pvalues(path, mask=mask, kind="z", methods=["bh"])
        np.testing.assert_array_equal(result.table["z"], Z[inside])
    mirrored = np.diag([-1, 1, 1, 1]) @ AFFINE  # other voxels, on the other side of the head
    with pytest.raises(ValueError, match="affine differs"):
        check(path, mask=nifti(tmp_path / "other.nii", inside, mirrored))


def neighbours(result):
    rows, columns = result._findings.tests.lattice.adjacency.nonzero()
    return set(zip(rows.tolist(), columns.tolist(), strict=True))


def sides(vertices):
    triangles = writing.sphere(vertices)[1].tolist()
    return {(a, b) for triangle in triangles for a in triangle for b in triangle if a != b}


def test_a_surface_has_its_mesh_s_neighbours_and_no_others(tmp_path):
    nibabel.freesurfer.write_geometry(tmp_path / "lh.white", *writing.sphere(Z.size))
    for path, mesh in (
        (
            writing.surface(tmp_path / "z.func.gii", [Z.ravel()], "CortexLeft"),
            tmp_path / "lh.white",
        ),
        (
            writing.volume(tmp_path / "lh.z.mgh", Z.reshape(-1, 1, 1)),
            writing.mesh(tmp_path / "a.gii", Z.size),
        ),
    ):
        assert list(check(path, methods=()).rejections) == ["bh"]
        with pytest.raises(ValueError, match="laws needs a regular grid"):
            check(path, methods=["laws"])
        result = check(path, surfaces=[mesh])
        assert neighbours(result) == sides(Z.size)
        image = written(result, tmp_path)
        values = image.agg_data() if path.suffix == ".gii" else image.get_fdata().ravel()
        np.testing.assert_array_equal(values, FOUND)
        label = write(tmp_path / "lh.a.label", "#\n2\n1 0 0 0 0\n7 0 0 0 0\n")
        assert analysis.pvalues(path, mask=label, kind="z").table["vertex"].tolist() == [1, 7]
        for vertices, side, message in ((50, None, "50 vertices"), (120, "CortexRight", "right")):
            with pytest.raises(ValueError, match=message):
                check(path, surfaces=[writing.mesh(tmp_path / "b.gii", vertices, side)])


def test_grayordinates_are_neighbours_within_their_structure(tmp_path):
    axis = writing.grayordinates(66)
    path = writing.cifti(tmp_path / "z.dscalar.nii", [P.ravel(), Z.ravel()], axis, ["p", "z"])
    meshes = [writing.mesh(tmp_path / f"a.{side}.surf.gii", 66) for side in "RL"]
    with pytest.raises(ValueError, match="once for each hemisphere"):
        check(path, volume="z", surfaces=meshes[:1])
    result = check(path, volume="z", surfaces=meshes)
    cortex = {(a + k, b + k) for a, b in sides(66) if min(a, b) >= 10 for k in (-10, 46)}
    cube = {(112 + a, 112 + (a ^ bit)) for a in range(8) for bit in (1, 2, 4)}
    assert neighbours(result) == cortex | cube
    assert result.table.loc[56, ["structure", "vertex"]].tolist() == ["CORTEX_RIGHT", 10]
    result.save(tmp_path / "out")
    image = nibabel.load(tmp_path / "out" / "rejected_bh.dscalar.nii")
    assert image.header.get_axis(1) == axis
    np.testing.assert_array_equal(image.get_fdata()[0], FOUND)
    check(tmp_path / "out" / "p.dscalar.nii")


def test_parcels(tmp_path):
    result = check(writing.cifti(tmp_path / "z.pscalar.nii", [Z.ravel()], writing.parcels(Z.size)))
    assert result.table["parcel"][3] == "area3"
    assert written(result, tmp_path).get_filename().endswith(".pscalar.nii")


def test_a_surface_s_constant_wall(tmp_path):
    path = writing.surface(tmp_path / "z.gii", [np.r_[Z.ravel(), [-8.21] * 30]])
    with pytest.raises(ValueError, match=r"30 sites hold -8\.21; give --missing -8\.21"):
        check(path)
    check(path, missing="-8.21")
