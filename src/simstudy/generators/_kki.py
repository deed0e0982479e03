"""Binary structural connectomes of KKI-42, by age: the network paper's first example."""

from pathlib import Path

import numpy as np

from simstudy.generators._contract import Data, provides
from simstudy.statistics._links import link_statistics

NETWORKS = "kki_binary/kki42_binary.npy"
SUBJECTS = "kki_binary/kki42_subjectinformation.csv"

# The files name no regions. This is FreeSurfer's order of the Desikan atlas, in each hemisphere.
REGIONS = """
    unknown bankssts caudalanteriorcingulate caudalmiddlefrontal corpuscallosum cuneus entorhinal
    fusiform inferiorparietal inferiortemporal isthmuscingulate lateraloccipital
    lateralorbitofrontal lingual medialorbitofrontal middletemporal parahippocampal paracentral
    parsopercularis parsorbitalis parstriangularis pericalcarine postcentral posteriorcingulate
    precentral precuneus rostralanteriorcingulate rostralmiddlefrontal superiorfrontal
    superiorparietal superiortemporal supramarginal frontalpole temporalpole transversetemporal
"""


@provides("p", "z", "aux", "se", "samples", "names")
def kki_networks(rng: np.random.Generator, data_dir: Path | None = None) -> Data:
    """Compare each link among 68 regions between those under 30 and the others.

    As in the paper, both scans of a person count as subjects, p-values come from the normal
    distribution, and the first hemisphere is called the right one.
    """
    import pandas as pd

    if data_dir is None:
        raise ValueError(f"the connectomes are needed: set data_dir to a folder with {NETWORKS}")
    scans = np.load(Path(data_dir) / NETWORKS)
    subjects = pd.read_csv(Path(data_dir) / SUBJECTS)
    for column in ("Sub Number", "Age"):
        if column not in subjects:
            raise ValueError(f"{SUBJECTS} has no column {column!r}")
    nodes = [f"{side}.{region}" for side in "rl" for region in REGIONS.split()]
    expected = (len(subjects), len(nodes), len(nodes))
    if scans.shape != expected:
        raise ValueError(f"{NETWORKS} has shape {scans.shape}, not {expected}")

    known = np.flatnonzero([not node.endswith("unknown") for node in nodes])
    first, second = known[np.array(np.triu_indices(known.size, 1))]
    links = scans[:, first, second]
    young = subjects.sort_values("Sub Number")["Age"].to_numpy() < 30
    samples = links[young], links[~young]
    tests = link_statistics(*samples, reference="normal")
    return {
        "truth": None,
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "se": tests.se,
        "samples": samples,
        "names": np.array([f"{nodes[i]} – {nodes[j]}" for i, j in zip(first, second, strict=True)]),
    }
