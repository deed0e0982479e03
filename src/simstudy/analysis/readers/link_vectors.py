"""Turn an array of subjects by links back into matrices."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import stats

from simstudy.analysis._errors import InputError, dimensions
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.spaces import Space, Stack
from simstudy.numerics.arrays import Floats, Ints

# Each triangle is listed row by row. MATLAB and R go column by column, so their upper is 'lower'.
TRIANGLES: dict[str, Callable[[int], tuple[Ints, Ints]]] = {
    "upper": lambda side: np.triu_indices(side + 1, 1),
    "lower": lambda side: np.tril_indices(side + 1, -1),
    "upper-diagonal": np.triu_indices,
    "lower-diagonal": np.tril_indices,
}
SAMPLED_SUBJECTS = 100
CLEAR = 1e-4  # the p-value at which one order fits better than another


def stack_of_links(path: Path, links: np.ndarray, triangle: str | None, journal: Journal) -> Stack:
    """Return the matrices of which each row of `links` is a triangle."""
    side = (math.isqrt(8 * links.shape[1] + 1) - 1) // 2
    if side * (side + 1) // 2 != links.shape[1]:
        raise InputError(
            path,
            f"its shape is {dimensions(links.shape)}, but square matrices are needed, or a row "
            "for each subject with the n(n - 1)/2 links of n nodes",
        )
    evidence = "" if triangle else ", in which links that share a node vary together"
    triangle = triangle or _evident_triangle(path, links, side)
    first, second = TRIANGLES[triangle](side)
    nodes = int(max(first[-1], second[-1])) + 1
    journal.notes.append(
        f"Each row of {path.name} was read as the links of {nodes} nodes, in the order of "
        f"--triangle {triangle}{evidence}."
    )

    def read(subject: int) -> Floats:
        matrix = np.zeros((nodes, nodes))
        matrix[first, second] = matrix[second, first] = links[subject]
        return matrix

    return Stack(path, Space(path, (nodes, nodes)), len(links), read)


def _evident_triangle(path: Path, links: np.ndarray, side: int) -> str:
    """Return the one order in which a subject's strong links gather at the same nodes."""
    sample = np.nan_to_num(
        links[:: -(-len(links) // SAMPLED_SUBJECTS)].astype(float), False, 0, 0, 0
    )
    if len(sample) > 2 and side > 3:
        scores = stats.rankdata(sample, axis=0) - (len(sample) + 1) / 2
        shares = {name: _node_shares(scores, *order(side)) for name, order in TRIANGLES.items()}
        best = max(shares, key=lambda name: shares[name].mean())
        leads = np.array([shares[best] - own for name, own in shares.items() if name != best])
        bound = stats.t.isf(CLEAR, len(sample) - 1) / np.sqrt(len(sample))
        if (leads.mean(axis=1) > bound * leads.std(axis=1, ddof=1)).all():
            return best
    raise InputError(
        path,
        "its values do not show in which order the links are; give --triangle upper for 1-2, 1-3, "
        "1-4, ... or --triangle lower for 2-1, 3-1, 3-2, ..., or upper-diagonal or lower-diagonal "
        "if the diagonal is among them",
    )


def _node_shares(scores: Floats, first: Ints, second: Ints) -> Floats:
    """Return how much of each subject's variation the nodes explain, beyond what chance gives."""
    off = first != second
    ends = np.concatenate([first[off], second[off]])
    nodes = ends.max() + 1
    shares = np.zeros(len(scores))
    for subject, row in enumerate(scores):
        centred = row[off] - row[off].mean()
        if centred.any():
            explained = np.sum(np.bincount(ends, np.tile(centred, 2)) ** 2) / (nodes - 2)
            shares[subject] = explained / np.sum(centred**2) - (nodes - 1) / (centred.size - 1)
    return shares
