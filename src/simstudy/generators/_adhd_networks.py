"""Functional networks of children with ADHD and controls: the network paper's second example."""

from pathlib import Path
from typing import Literal

import numpy as np

from simstudy.generators._adhd_subjects import read_subjects
from simstudy.generators._contract import Data, Probability, provides
from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_floats
from simstudy.statistics._links import link_statistics

FOLDER = "adhd200_table5"


@provides("p", "z", "aux", "se", "samples", "names")
def adhd_networks(
    rng: np.random.Generator,
    data_dir: Path | None = None,
    correlation: Literal["pearson", "partial"] = "pearson",
    shrinkage: Probability = 0.0,
    ddof: Literal[0, 1] = 0,
) -> Data:
    """Compare each link's correlation, ADHD minus controls, with normal p-values as in the paper.

    Partial correlations come from the inverse of each subject's correlation matrix, after it has
    been moved the share `shrinkage` of the way to the identity. Variances are divided by n - ddof.
    """
    import pandas as pd

    if data_dir is None:
        raise ValueError(f"the networks are needed: set data_dir to a folder with {FOLDER}")
    folder = Path(data_dir) / FOLDER
    has_adhd, _ = read_subjects(folder / "subjects.csv")
    nodes = pd.read_csv(folder / "nodes.csv")
    if "name" not in nodes:
        raise ValueError(f"{folder / 'nodes.csv'} has no column 'name'")
    regions = nodes["name"].to_numpy()
    first, second = np.triu_indices(regions.size, 1)

    path = folder / "correlations.npy"
    links = as_floats(np.load(path), str(path))
    if links.shape != (has_adhd.size, first.size):
        raise ValueError(
            f"{path} has shape {links.shape}, but there are {has_adhd.size} subjects and "
            f"{first.size} pairs of regions"
        )
    if np.abs(links).max() > 1:
        raise ValueError(f"{path} must hold correlations, but has values beyond ±1")
    if correlation == "partial":
        links = np.array([_partial((1 - shrinkage) * row, regions.size) for row in links])

    samples = links[has_adhd], links[~has_adhd]
    tests = link_statistics(*samples, reference="normal", ddof=ddof)
    names = [f"{a} – {b}" for a, b in zip(regions[first], regions[second], strict=True)]
    return {
        "truth": None,
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "se": tests.se,
        "samples": samples,
        "names": np.array(names),
    }


def _partial(correlations: Floats, regions: int) -> Floats:
    """Return each pair's correlation given all other regions."""
    upper = np.triu_indices(regions, 1)
    matrix = np.eye(regions)
    matrix[upper] = matrix.T[upper] = correlations
    if np.linalg.eigvalsh(matrix)[0] <= 0:
        raise ValueError("a correlation matrix is singular; partial correlations need shrinkage")
    precision = np.linalg.inv(matrix)
    scale = np.sqrt(np.diag(precision))
    return -(precision / np.outer(scale, scale))[upper]
