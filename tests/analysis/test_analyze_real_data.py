"""BH counts on the real data sets, as listed in docs/data.md."""

import numpy as np
import pandas as pd
import pytest

from simstudy import analysis

BH = {"methods": ["bh"]}


def counts(result):
    return result.tests, result.rejections["bh"]


def read_r(path, name):
    import rdata

    return np.asarray(rdata.read_rda(path, default_encoding="ascii")[name])


def test_motor_map(data_dir):
    path = data_dir / "motor_zmap" / "image_10426.nii.gz"
    assert counts(analysis.pvalues(path, **BH)) == (45_448, 4081)


@pytest.mark.parametrize(
    ("columns", "expected"), [("rcst.rcst_13:rcst.rcst_55", (43, 0)), ("cca*", (93, 89))]
)
def test_tract_profiles(data_dir, columns, expected):
    path = data_dir / "dti_ms" / "DTI.csv.gz"
    assert counts(analysis.groups(path, group="case", columns=[columns], **BH)) == expected


def test_golub(data_dir, tmp_path):
    path = data_dir / "golub" / "golub.RData"
    table = pd.DataFrame(read_r(path, "golub").T).assign(type=read_r(path, "golub.cl"))
    table.to_csv(tmp_path / "golub.csv")
    for test, expected in (("welch", 695), ("normal", 883)):
        result = analysis.groups(tmp_path / "golub.csv", group="type", test=test, **BH)
        assert counts(result) == (3051, expected)


@pytest.mark.parametrize(
    ("test", "links"), [("welch", []), ("normal", [["24", "65"], ["24", "67"]])]
)
def test_kki(data_dir, test, links):
    result = analysis.networks(
        data_dir / "kki_binary" / "kki42_binary.npy",
        labels=data_dir / "kki_binary" / "kki42_subjectinformation.csv",
        group="Age",
        split=30,
        id_column="Sub Number",
        drop_nodes=["1", "36"],
        test=test,
        **BH,
    )
    assert result.tests == 2278
    assert result.table.query("rejected_bh")[["node_1", "node_2"]].to_numpy().tolist() == links


@pytest.mark.parametrize(("test", "expected"), [("welch", 0), ("normal", 6)])
def test_schizophrenia_networks(data_dir, test, expected):
    folder = data_dir / "nbs_schizophrenia"
    result = analysis.networks(
        folder / "matrices.mat",
        labels=folder / "designMatrix.txt",
        nodes=folder / "nodeLabels.txt",
        transform="fisher",
        test=test,
        **BH,
    )
    assert counts(result) == (2701, expected)


def test_connectome_project_networks(data_dir, tmp_path):
    folder = data_dir / "hcp_binary_networks"
    np.save(tmp_path / "A.npy", read_r(folder / "A.rda", "A"))
    (tmp_path / "groups.txt").write_text("\n".join(read_r(folder / "VSPLOT.rda", "VSPLOT")))
    for test, expected in (("welch", 3), ("normal", 7)):
        result = analysis.networks(
            tmp_path / "A.npy", labels=tmp_path / "groups.txt", test=test, **BH
        )
        assert counts(result) == (2278, expected)
