"""Tract profiles of multiple sclerosis patients and controls: the NAPA paper's first example."""

from pathlib import Path

import numpy as np

from simstudy.generators._contract import Data, provides
from simstudy.statistics._two_sample import two_sample

FILE = "dti_ms/DTI.csv.gz"
POSITIONS = range(13, 56)  # the part of the tract with no missing value


@provides("p", "z", "aux", "se", "coords", "samples", "position")
def dti_tract(rng: np.random.Generator, data_dir: Path | None = None) -> Data:
    """Compare fractional anisotropy along the right corticospinal tract, patients minus controls.

    As in the paper, every scan counts as a subject, repeat visits included, variances have
    divisor n, and p-values come from the normal distribution.
    """
    import pandas as pd

    if data_dir is None:
        raise ValueError(f"the tract profiles are needed: set data_dir to a folder with {FILE}")
    path = Path(data_dir) / FILE
    scans = pd.read_csv(path)
    columns = [f"rcst.rcst_{position}" for position in POSITIONS]
    missing = [name for name in ("case", *columns) if name not in scans]
    if missing:
        raise ValueError(f"{path} has no column {missing[0]!r}")
    patients, controls = (scans.loc[scans["case"] == case, columns].to_numpy() for case in (1, 0))
    tests = two_sample(patients, controls, reference="normal", ddof=0)
    return {
        "truth": None,
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "se": tests.se,
        "coords": np.array(POSITIONS, dtype=float)[:, None],
        "samples": (patients, controls),
        "position": np.array(POSITIONS),
    }
