"""Which values of a subject are tested, and who their neighbours are."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from simstudy.numerics.arrays import Bools, Ints, Singles
from simstudy.numerics.checks import as_mask, as_numbers
from simstudy.statistics._neighbourhoods import lattice_sums, mesh_sums, node_sums

KINDS = ("lattice", "network", "none")
DIGITS = 7  # so that rounding errors do not part equal columns


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The tests, in the order of the true entries of `tested`, which is shaped like a subject."""

    kind: str  # one of KINDS, or "mesh"
    tested: Bools
    sites: Bools  # where they lie on the lattice, or in the matrix of nodes by nodes
    adjacency: sparse.csr_array | None = None  # among the tests, on a mesh

    def keeping(self, kept: Bools) -> "Arrangement":
        """Return the arrangement of some of the tests."""
        tested, sites = self.tested.copy(), self.sites.copy()
        tested[self.tested] = sites[self.sites] = kept
        adjacency = None if self.adjacency is None else self.adjacency[kept][:, kept]
        return replace(self, tested=tested, sites=sites, adjacency=adjacency)

    def select(self, values: np.ndarray) -> np.ndarray:
        """Return rows by tests, from rows that are shaped like a subject."""
        flat = values.reshape(len(values), self.tested.size)
        return flat if self.tested.all() else flat.compress(self.tested.ravel(), axis=1)

    def place(self, values: np.ndarray, elsewhere: float = np.nan) -> np.ndarray:
        """Return one value a test in the shape of a subject."""
        placed = np.full(self.tested.shape, elsewhere, dtype=np.result_type(values, elsewhere))
        placed[self.tested] = values
        if self.kind == "network" and placed.ndim == 2:
            placed.T[self.tested] = values
        return placed

    def sums(self, values: Singles) -> Iterator[Singles]:
        """Yield the subjects' sums over each neighbourhood, the narrowest first."""
        if self.kind == "lattice":
            return lattice_sums(values, self.sites)
        if self.kind == "network":
            return node_sums(values, self.sites)
        return iter(()) if self.adjacency is None else mesh_sums(values, self.adjacency)

    def ranks(self, residuals: Singles) -> Ints:
        """Return each test's place in an order that keeps related tests close.

        Columns of a table and nodes of a network come in no meaningful order, which must not
        matter. They are told apart by how closely they follow the average of all tests. That ranks
        them by their effects too, if most have one sign, so the ranking is then scrambled.
        """
        if self.kind == "lattice":
            return np.arange(residuals.shape[1])
        if self.adjacency is not None:
            return np.argsort(reverse_cuthill_mckee(self.adjacency, symmetric_mode=True))
        loadings = np.einsum("s,st->t", residuals.mean(axis=1, dtype=float), residuals)
        if self.kind == "none":
            return _scrambled_ranks(loadings)
        ends, nodes = np.array(np.nonzero(self.sites)), len(self.sites)
        of_nodes = np.bincount(ends.ravel(), np.tile(loadings, 2), minlength=nodes)
        first, second = np.sort(_scrambled_ranks(of_nodes)[ends], axis=0)
        return _ranks(first * nodes + second)


def as_subjects(samples: Any) -> tuple[np.ndarray, Bools | None]:
    """Return all subjects in one array and, if they came as two groups, who is in the first."""
    if not isinstance(samples, tuple | list):
        return _as_group(samples, "samples"), None
    if len(samples) != 2:
        raise ValueError(
            f"samples must be two groups (x, y) or one array of subjects, not a "
            f"{type(samples).__name__} of {len(samples)}; numpy.stack joins subjects into an array"
        )
    x, y = _as_group(samples[0], "x"), _as_group(samples[1], "y")
    if x.shape[1:] != y.shape[1:]:
        raise ValueError(
            f"a subject has shape {x.shape[1:]} in x but {y.shape[1:]} in y; "
            "subjects run along the first axis"
        )
    if min(len(x), len(y)) < 2:
        raise ValueError(f"each group needs 2 subjects, but they have {len(x)} and {len(y)}")
    return np.concatenate([x, y]), np.arange(len(x) + len(y)) < len(x)


def arrange(values: np.ndarray, mask: ArrayLike | None, neighbours: Any) -> Arrangement:
    """Check `mask` and `neighbours` against the subjects' values."""
    shape = values.shape[1:]
    kind = neighbours if isinstance(neighbours, str) else "mesh"
    if neighbours is None or (isinstance(neighbours, str) and kind not in KINDS):
        raise ValueError(
            f"neighbours must be 'lattice', 'network', 'none' or an adjacency matrix, "
            f"not {neighbours!r}"
        )
    sites = np.ones(shape, dtype=bool) if mask is None else as_mask(mask, mask)
    tested = sites
    if sites.shape != shape:
        if shape != (sites.sum(),):
            raise ValueError(
                f"mask has shape {sites.shape} with {sites.sum()} true entries, but a subject has "
                f"shape {shape}: it needs the mask's shape, or one value for each true entry"
            )
        tested = np.ones(shape, dtype=bool)
    if kind == "network":
        return _network(values, tested, sites)
    if kind == "mesh":
        return Arrangement(kind, tested, sites, _as_adjacency(neighbours, tested.ravel()))
    return Arrangement(kind, tested, sites)


def _ranks(keys: np.ndarray) -> Ints:
    """Return how many keys are smaller than each, so that ties stay together."""
    return np.searchsorted(np.sort(keys), keys)


def _scrambled_ranks(keys: np.ndarray) -> Ints:
    return np.random.default_rng(0).permutation(keys.size)[_ranks(keys.round(DIGITS))]


def _as_group(values: Any, name: str) -> np.ndarray:
    """Return an array of subjects. Compact types stay as they are, as images can be large."""
    compact = type(values) in (np.ndarray, np.memmap) and values.dtype.kind in "biuf"
    array = np.asarray(values) if compact else as_numbers(values, name)
    if array.ndim < 2 or not len(array):
        raise ValueError(f"{name} must have shape (subjects, sites...), not {array.shape}")
    return array


def _network(values: np.ndarray, tested: Bools, sites: Bools) -> Arrangement:
    if sites.ndim == 1:
        nodes = round((1 + np.sqrt(1 + 8 * sites.size)) / 2)
        if nodes * (nodes - 1) // 2 != sites.size:
            raise ValueError(
                f"{sites.size} values are not the upper triangle of any network; give as mask a "
                "matrix of nodes by nodes that is true at their links"
            )
        links = np.zeros((nodes, nodes), dtype=bool)
        links[np.triu_indices(nodes, 1)] = tested
        return Arrangement("network", tested, links)
    if sites.ndim != 2 or sites.shape[0] != sites.shape[1]:
        raise ValueError(f"a network must be a square matrix, not of shape {sites.shape}")
    if tested.ndim == 1:
        if (sites & sites.T).any():
            raise ValueError("mask must be true once for each link, and not on the diagonal")
        return Arrangement("network", tested, sites)
    links = np.triu(sites | sites.T, 1)
    for subject, matrix in enumerate(values):
        if not np.allclose(matrix[links], matrix.T[links], rtol=1e-4, equal_nan=True):
            raise ValueError(f"a network must be symmetric, but that of subject {subject} is not")
    return Arrangement("network", links, links)


def _as_adjacency(neighbours: Any, tested: Bools) -> sparse.csr_array:
    """Return 1 for each two tests of which either is the other's neighbour."""
    matrix = neighbours if sparse.issparse(neighbours) else as_numbers(neighbours, "neighbours")
    if matrix.shape != (tested.size, tested.size):
        raise ValueError(
            f"the adjacency matrix has shape {matrix.shape}, but a subject has {tested.size} values"
        )
    matrix = sparse.csr_array(matrix, dtype=float)
    if not (matrix.data >= 0).all():
        raise ValueError("the adjacency matrix must not hold negative numbers or NaN")
    others = sparse.triu(matrix + matrix.T, 1) > 0
    return sparse.csr_array(others + others.T, dtype=np.float32)[tested][:, tested]
