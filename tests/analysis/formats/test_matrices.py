"""Every form of the same networks and the same design gives the same tests."""

import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse, stats

from simstudy import analysis
from tests.analysis.files import write
from tests.analysis.formats import writing

UPPER = np.triu_indices(5, 1)
LINKS = np.random.default_rng(0).normal(0, 0.2, (8, 10)).astype(np.float32).astype(float)
STACK = np.ones((8, 5, 5))
STACK[:, UPPER[0], UPPER[1]] = STACK[:, UPPER[1], UPPER[0]] = LINKS
DESIGN = np.repeat(np.eye(2), 4, axis=0)
FSL = "/NumWaves\t2\n/NumPoints\t8\n/PPheights\t\t1.0e+00\t1.0e+00\n\n/Matrix\n" + "".join(
    f"{a:e}\t{b:e}\t\n" for a, b in DESIGN
)


def check(path, labels=None, **options):
    labels = labels or write(path.parent / "labels.txt", "a\n" * 4 + "b\n" * 4)
    result = analysis.networks(path, labels=labels, methods=["bh"], **options)
    expected = stats.ttest_ind(LINKS[:4], LINKS[4:], equal_var=False).pvalue
    np.testing.assert_allclose(result.table["p"], expected, rtol=1e-5)
    return result


def triangle(matrix, lower, diagonal, blank):
    kept = np.tri(5, k=0 if diagonal else -1, dtype=bool)
    return np.where(kept if lower else kept.T, matrix, blank)


@pytest.mark.parametrize("lower", [False, True])
@pytest.mark.parametrize("diagonal", [False, True])
def test_triangles(tmp_path, lower, diagonal):
    for blank in (0, np.nan):
        np.save(tmp_path / "m.npy", triangle(STACK, lower, diagonal, blank))
        check(tmp_path / "m.npy")
    (folder := tmp_path / "tables").mkdir()
    for names in (None, [*"abcde"]):
        for k, matrix in enumerate(triangle(STACK, lower, diagonal, np.nan)):
            table = pd.DataFrame(matrix, names, names)
            table.to_csv(folder / f"s{k}.csv", header=bool(names), index=bool(names))
        check(folder)
    for k, matrix in enumerate(triangle(STACK, lower, diagonal, np.nan)):
        write(folder / f"s{k}.csv", "\n".join(" ".join(map(str, r[r == r])) for r in matrix))
    if diagonal:
        check(folder)
    else:
        with pytest.raises(ValueError, match="may or may not include the diagonal"):
            check(folder)


def cells(items):
    array = np.empty((1, len(items)), dtype=object)
    for k, item in enumerate(items):
        array[0, k] = item
    return array


def test_matlab_files(tmp_path):
    path, last = tmp_path / "m.mat", np.moveaxis(STACK, 0, -1)
    records = np.array([(matrix,) for matrix in STACK], dtype=[("FC", object)])
    for value in (cells(STACK), cells([*map(sparse.csc_array, STACK)]), {"Z": last}, records):
        io.savemat(path, {"data": value, "note": "text"})
        check(path)
    for value in (last, list(STACK), {"Z": last}):
        check(writing.matlab_73(path, data=value, note="text"))
    writing.matlab_73(path, other=last * last, data={"Z": last})
    with pytest.raises(ValueError, match=r"choose with --variable from 'data\.Z: 5 x 5 x 8'"):
        check(path)
    check(path, variable="data.Z")


def test_a_matlab_object_beside_the_stack(tmp_path, monkeypatch):
    def cannot_list(_):
        raise TypeError("'NoneType' object is not iterable")  # scipy's answer to a string or table

    io.savemat(tmp_path / "m.mat", {"Z": STACK})
    monkeypatch.setattr(io, "whosmat", cannot_list)
    check(tmp_path / "m.mat")


def test_folders_of_matlab_and_cifti_files(tmp_path):
    (tmp_path / "mat").mkdir()
    axis = writing.parcels(5)
    for k, matrix in enumerate(STACK):
        io.savemat(tmp_path / "mat" / f"s{k}.mat", {"Z": matrix, "n": 3})
        writing.cifti(tmp_path / "cifti" / f"s{k}.pconn.nii", matrix, axis, axis)
    check(tmp_path / "mat")
    assert check(tmp_path / "cifti").table["node_2"][0] == "area1"


def test_designs(tmp_path):
    np.save(path := tmp_path / "m.npy", STACK)
    io.savemat(tmp_path / "d.mat", {"design": DESIGN})
    np.save(tmp_path / "d.npy", DESIGN)
    for labels in (
        write(tmp_path / "design.mat", FSL),
        write(
            tmp_path / "design.grp", "/NumWaves 1\n/NumPoints 8\n/Matrix\n" + "1\n" * 4 + "2\n" * 4
        ),
        tmp_path / "d.mat",
        tmp_path / "d.npy",
        writing.matlab_73(tmp_path / "new.mat", group=[*"aaaabbbb"], Z=STACK),
    ):
        check(path, labels)
    with pytest.raises(ValueError, match="/NumPoints is 9, but the matrix has 8"):
        check(path, write(tmp_path / "design.mat", FSL.replace("\t8", "\t9")))
