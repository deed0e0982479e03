"""GAP and the network tests, against the versions that follow their definitions step by step."""

from functools import partial

import numpy as np

from benchmarks.timing import Case
from simstudy import methods, statistics
from simstudy.generators._networks import networks
from tests.methods.direct.networks import direct_algorithm2, direct_aspu, direct_gap, informative


def on_p_and_aux(method, m, spread=1):
    _, p, aux = informative(m)
    return partial(method, p, spread * aux)


def on_links(method, nodes, inputs=("z", "aux")):
    data = networks(np.random.default_rng(0), p=nodes, n=100, sparsity=0.15)
    return partial(method, *(data[name]() for name in inputs))


def on_subjects(method, nodes, structure="erdos_renyi"):
    data = networks(np.random.default_rng(0), structure, nodes, 500, 0.15, equal_groups=True)
    return partial(method, *data["samples"])


def drawing(structure):
    return partial(networks, np.random.default_rng(0), structure, 200, 500, 0.15)


def max_test_from_subjects(x, y):
    return methods.max_test(statistics.link_statistics(x, y, reference="normal").z)


def case(name, size, prepare, *arguments, target=None, peer_of=None):
    return Case(f"{name}, {size}", size, partial(prepare, *arguments), target, peer_of)


# 632 nodes have ten times the links of 200.
SMALL, LARGE = "200 nodes, n = 500", "632 nodes, n = 500"

CASES = [
    case("GAP", "5,000", on_p_and_aux, methods.gap, 5000, target=0.01),
    case("GAP, BH for every pair", "5,000", on_p_and_aux, direct_gap, 5000, peer_of="GAP, 5,000"),
    case("GAP", "50,000", on_p_and_aux, methods.gap, 50_000),
    case("GAP", "1,000,000", on_p_and_aux, methods.gap, 1_000_000),
    case("GAP, thinned grid", "1,000,000", on_p_and_aux, methods.gap, 1_000_000, 1000),
    case("Algorithm 1", "200 nodes", on_links, methods.network_fdr, 200, ["z"]),
    case("Algorithm 1", "632 nodes", on_links, methods.network_fdr, 632, ["z"]),
    case("Algorithm 2", "100 nodes", on_links, methods.network_gap, 100),
    case(
        "Algorithm 2, BH for every pair",
        "100 nodes",
        on_links,
        partial(direct_algorithm2, nodes=100),
        100,
        peer_of="Algorithm 2, 100 nodes",
    ),
    case("Algorithm 2", "200 nodes", on_links, methods.network_gap, 200, target=0.025),
    case("Algorithm 2", "632 nodes", on_links, methods.network_gap, 632),
    case("Max test from subjects", SMALL, on_subjects, max_test_from_subjects, 200),
    case("Max test from subjects", LARGE, on_subjects, max_test_from_subjects, 632),
    case("aSPU, binary", SMALL, on_subjects, methods.aspu, 200, target=0.1),
    case(
        "aSPU, one permutation at a time",
        SMALL,
        on_subjects,
        direct_aspu,
        200,
        peer_of=f"aSPU, binary, {SMALL}",
    ),
    case("aSPU, binary", LARGE, on_subjects, methods.aspu, 632),
    case("aSPU, real values", SMALL, on_subjects, methods.aspu, 200, "wishart", target=0.1),
    case("Drawing Bernoulli networks", SMALL, drawing, "erdos_renyi"),
    case("Drawing Wishart networks", SMALL, drawing, "wishart"),
]
