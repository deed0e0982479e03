"""Networks that come as an array of subjects by links, and the names of their nodes."""

import numpy as np
import pandas as pd
import pytest

from simstudy import analysis
from simstudy.analysis.readers.link_vectors import TRIANGLES
from tests.analysis.subjects.study import CASE, LABELS, N, check, refused, save, welch

NODES = 12
UPPER = np.triu_indices(NODES, 1)


def matrices(node_effect):
    rng = np.random.default_rng(0)
    half = rng.normal(size=(N, NODES, NODES)) + node_effect * rng.normal(size=(N, NODES, 1))
    return half + half.mT + np.multiply.outer(CASE, np.eye(NODES, k=1) + np.eye(NODES, k=-1))


@pytest.fixture
def run(tmp_path):
    def call(array, **options):
        np.save(tmp_path / "links.npy", array)
        labels = save(tmp_path / "l.csv", LABELS[["group"]])
        return analysis.networks(tmp_path / "links.npy", labels=labels, methods=["bh"], **options)

    return call


@pytest.mark.parametrize("triangle", TRIANGLES)
def test_the_order_of_links_is_found_where_it_shows_and_asked_for_otherwise(run, triangle):
    order = TRIANGLES[triangle](NODES if "diagonal" in triangle else NODES - 1)
    structured, plain = matrices(2), matrices(0)
    check(run(structured[:, *order]), welch(structured[:, *UPPER]))
    with refused("give --triangle"):
        run(plain[:, *order])
    check(run(plain[:, *order], triangle=triangle), welch(plain[:, *UPPER]))


def test_a_list_of_nodes_whose_numbers_give_another_order_is_refused(run, tmp_path):
    nodes = pd.DataFrame({"index": range(1, NODES + 1), "name": list("lkjihgfedcba")})
    assert "l" in run(matrices(0), nodes=save(tmp_path / "n.csv", nodes)).table.iloc[0].tolist()
    with refused("another order"):
        run(matrices(0), nodes=save(tmp_path / "n.csv", nodes.sort_values("name")))
