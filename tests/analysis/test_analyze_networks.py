import numpy as np
import pandas as pd
import pytest
from scipy import io, stats

from simstudy import analysis, methods, statistics
from tests.analysis.files import warned, write

NODES = ["Insula L", "Insula R", "Pons", "Cuneus", "Vermis", "Thalamus"]
UPPER = np.triu_indices(6, 1)
LINKS = np.tanh(
    np.random.default_rng(0).normal(0, 0.2, (8, 15)) + np.outer(np.arange(8) < 4, np.arange(15) < 4)
)
STACK = np.ones((8, 6, 6))
STACK[:, UPPER[0], UPPER[1]] = STACK[:, UPPER[1], UPPER[0]] = LINKS


@pytest.fixture
def labels(tmp_path):
    return write(tmp_path / "groups.txt", "a\n" * 4 + "b\n" * 4)


def saved(tmp_path, stack=STACK, name="m.npy"):
    np.save(tmp_path / name, stack)
    return tmp_path / name


def check(result, links=LINKS):
    expected = stats.ttest_ind(links[:4], links[4:], equal_var=False).pvalue
    np.testing.assert_allclose(result.table["p"], expected, rtol=1e-9)


def test_methods_are_the_library_s(tmp_path, labels):
    nodes = write(tmp_path / "nodes.txt", "\n".join(NODES))
    result = analysis.networks(saved(tmp_path), labels=labels, nodes=nodes, transform="fisher")
    check(result, np.arctanh(LINKS))
    t = statistics.link_statistics(np.arctanh(LINKS[:4]), np.arctanh(LINKS[4:]))
    assert " ".join(result.rejections) == "neighbour_bh bh max_test algorithm1 algorithm2 mirror"
    assert result.rejections["max_test"] == methods.max_test(t.z).count == 1
    assert result.rejections["algorithm1"] == methods.network_fdr(t.z).count
    assert result.rejections["algorithm2"] == methods.network_gap(t.z, t.aux).count
    assert result.table.loc[5, ["node_1", "node_2"]].tolist() == ["Insula R", "Pons"]
    assert warned(result, "Small group")


def test_subjects_first_last_or_in_two_files(tmp_path, labels):
    io.savemat(tmp_path / "m.mat", {"Mat": np.moveaxis(STACK, 0, -1), "age": np.arange(8)})
    design = write(tmp_path / "design.txt", "1 0\n" * 4 + "0 1\n" * 4)
    check(analysis.networks(tmp_path / "m.mat", labels=design))
    check(
        analysis.networks(saved(tmp_path, STACK[:4], "a.npy"), saved(tmp_path, STACK[4:], "b.npy"))
    )
    cube = np.moveaxis(STACK[[0, 1, 2, 4, 5, 6]], 0, -1)
    result = analysis.networks(saved(tmp_path, cube), labels=write(labels, "a\n" * 3 + "b\n" * 3))
    np.testing.assert_allclose(result.table["mean_1"], LINKS[:3].mean(axis=0))


@pytest.mark.parametrize("names", [None, NODES])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("index", [False, True])
def test_a_folder_of_tables(tmp_path, labels, names, header, index):
    for k, matrix in enumerate(STACK):
        pd.DataFrame(matrix, names, names).to_csv(
            tmp_path / f"s{k}.csv", header=header, index=index
        )
    result = analysis.networks(tmp_path, labels=labels, methods=["bh"])
    check(result)
    if names and (header or index):
        assert result.table["node_2"][0] == "Insula R"


def test_numbered_rows_and_dropped_nodes(tmp_path):
    order = np.array([5, 1, 8, 2, 6, 3, 7, 4])
    labels = tmp_path / "l.csv"
    pd.DataFrame({"subject": order, "age": 20 + order}).to_csv(labels, index=False)
    options = {"labels": labels, "group": "age", "split": 25, "methods": ["bh"]}
    with pytest.raises(ValueError, match="give --id 'subject' if they number the subjects"):
        analysis.networks(saved(tmp_path), **options)
    result = analysis.networks(saved(tmp_path), id_column="subject", drop_nodes=["1"], **options)
    check(result, LINKS[:, 5:])
    assert result.table["node_1"][0] == "2"


def test_nodes_that_share_a_name_stay_apart(tmp_path, labels):
    nodes = write(tmp_path / "nodes.txt", "\n".join([*NODES[:5], "Pons"]))
    table = analysis.networks(saved(tmp_path), labels=labels, nodes=nodes, methods=["bh"]).table
    assert table["node_2"][[1, 4]].tolist() == ["Pons (3)", "Pons (6)"]


def test_constant_links_count_with_p_of_one(tmp_path, labels):
    stack = STACK.copy()
    stack[:, 0, 1] = stack[:, 1, 0] = 0
    result = analysis.networks(saved(tmp_path, stack), labels=labels)
    assert (result.tests, result.table["p"][0]) == (15, 1)


def test_refusals(tmp_path, labels):
    skewed = STACK.copy()
    skewed[2, 1, 3] = 0.99
    for stack, options, message in (
        (skewed, {}, "m.npy: subject 3, row 2, column 4: the matrix is not symmetric: 0.99 here"),
        (STACK[:, :5], {}, "shape is 8 x 5 x 6, but square matrices"),
        (STACK[:7], {}, "8 rows of data, but .* has 7 subjects"),
        (STACK * 9, {"transform": "fisher"}, "between -1 and 1"),
        (STACK, {"nodes": labels}, "8 names, but the matrices have 6 nodes"),
        (STACK, {"drop_nodes": ["0"]}, "a number from 1 to 6"),
        (STACK * 0, {}, "no link varies"),
    ):
        with pytest.raises(ValueError, match=message):
            analysis.networks(saved(tmp_path, stack), labels=labels, **options)
