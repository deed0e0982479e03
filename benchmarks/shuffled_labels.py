"""How often ``analyze`` finds something in real data whose group labels are shuffled.

``python -m benchmarks.shuffled_labels DATA_DIR`` prints the table of docs/analyze.md.
"""

import sys
from pathlib import Path

import numpy as np
import rdata
from scipy.io import loadmat

from simstudy import methods, statistics
from simstudy.analysis.commands.covariates import overall_level
from simstudy.statistics._two_sample import moments

SHUFFLES = 1000


def data_sets(folder):
    def from_r(file, name):
        return np.asarray(rdata.read_rda(folder / file, default_encoding="ascii")[name], float)

    def links(matrices):
        return matrices[np.triu_indices(len(matrices), 1)].T

    correlations = loadmat(folder / "nbs_schizophrenia/matrices.mat")["Mat"]
    yield "Binary connectomes", links(from_r("hcp_binary_networks/A.rda", "A")), 106
    yield "Functional networks", np.arctanh(links(correlations)), 12
    yield "Leukaemia expression", from_r("golub/golub.RData", "golub").T, 11


def any_discovery(x, y):
    tests = statistics.link_statistics(x, y)
    side = np.column_stack([*overall_level(moments(x), moments(y), tests.tested).values()])
    mirror = methods.mirror(
        tests.p, mask=tests.tested, covariates=side, sign=tests.z, spatial=False
    )
    return methods.bh(tests.p).count > 0, mirror.count > 0


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    print("| Data | Subjects | `bh` | `mirror` |\n|---|---|--:|--:|")
    for name, values, size in data_sets(Path(sys.argv[1])):
        found = [any_discovery(*np.split(rng.permutation(values), [size])) for _ in range(SHUFFLES)]
        by_bh, by_mirror = np.mean(found, axis=0)
        print(f"| {name} | {size} and {len(values) - size} | {by_bh:.2f} | {by_mirror:.2f} |")
