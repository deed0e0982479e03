"""Subjects' data from which the real effect has been removed, so that only noise is left."""

from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._linear_model import ROUNDING, batches
from simstudy.statistics._model_matrix import ModelMatrix, as_variables, model_matrix

Neighbours = Literal["lattice", "mesh", "network", "none"]


@dataclass(frozen=True, eq=False)
class NoiseSource:
    """Noise to plant effects in, with its design. :func:`noise_of` makes one.

    Attributes
    ----------
    values
        Subjects, or differences within pairs, by tests. Booleans if the data are binary.
    sites
        Where the tests lie, in order: on the lattice, in the matrix of nodes by nodes, or among
        the vertices or columns.
    edges
        For a mesh, 2 by edges: the vertices that each joins.
    predictor, adjust, robust
        The design, as :func:`simstudy.statistics.linear_model` takes it.
    one_sided
        Only positive effects are planted and sought.
    """

    values: np.ndarray
    sites: Bools
    neighbours: Neighbours
    edges: np.ndarray | None = None
    predictor: Floats | None = None
    adjust: Floats | None = None
    robust: bool = False
    one_sided: bool = False

    @cached_property
    def model(self) -> ModelMatrix:
        """The design, reduced."""
        return model_matrix(len(self.values), self.predictor, self.adjust)

    @cached_property
    def spread(self) -> Floats:
        """The standard deviation of each test's noise."""
        squares = np.empty(self.values.shape[1])
        for batch in batches(self.values, self.model):
            centred = batch.y - batch.present * _means(batch.y, batch.present)
            df = np.maximum(batch.present.sum(axis=1) - 1, 1)
            squares[batch.features] = ((centred**2).sum(axis=1) / df).ravel()
        return np.sqrt(squares)

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        """Which vertices of a mesh are neighbours, tested or not."""
        assert self.edges is not None
        ones = np.ones(self.edges.shape[1])
        return sparse.csr_array((ones, tuple(self.edges)), shape=(self.sites.size,) * 2)

    @property
    def has_two_groups(self) -> bool:
        """Whether the design is two groups and nothing else."""
        bare = self.predictor is not None and self.adjust is None
        return bare and np.unique(np.asarray(self.predictor)).size == 2

    def in_standard_deviations(self, effect: float) -> float:
        """Return the coefficient, over the noise's standard deviation, that gives z this mean.

        For two groups coded 1 and 0, for pairs and for one sample, that is Cohen's d.
        """
        return effect / float(np.linalg.norm(self.model.x))

    def save(self, path: Path) -> None:
        """Write a ``.npz`` file. The same source always gives the same bytes."""
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        np.savez(path, **{name: part for name, part in parts.items() if part is not None})

    @classmethod
    def load(cls, path: Path) -> "NoiseSource":
        """Read what :meth:`save` wrote."""
        with np.load(path) as file:
            parts: dict[str, Any] = {name: file[name] for name in file}
        return cls(**{name: part if part.ndim else part.item() for name, part in parts.items()})


def noise_of(
    values: np.ndarray,
    neighbours: Neighbours,
    *,
    sites: Bools | None = None,
    adjacency: Any = None,
    predictor: ArrayLike | None = None,
    adjust: ArrayLike | None = None,
    pairs: ArrayLike | None = None,
    robust: bool = False,
    one_sided: bool = False,
) -> NoiseSource:
    """Remove the fitted effects from subjects by tests, and drop the tests that have no noise.

    What is left is the residuals, about each test's overall mean. Binary data stay as they are,
    since shuffling the subjects cuts their tie to the predictor. Pairs become their differences.

    `sites` is true where the tests lie, in order. A lattice needs it. A network without it is an
    upper triangle by rows. A mesh needs `adjacency`, a matrix of tests by tests.
    """
    model = model_matrix(len(values), predictor, adjust, pairs)
    flips = predictor is None or pairs is not None
    if not flips and all(np.isin(row, (0, 1)).all() for row in values):
        noise = values.astype(bool)
        varies = noise.any(axis=0) & ~noise.all(axis=0)
    else:
        noise, varies = _residuals(values, model, keep_means=not flips)
    if not varies.any():
        raise ValueError("no feature varies, so there is no noise to plant effects in")
    kept = _all_sites(values.shape[1], neighbours) if sites is None else np.array(sites, dtype=bool)
    if kept.sum() != values.shape[1]:
        raise ValueError(f"there are {values.shape[1]} tests, but {kept.sum()} sites")
    kept[kept.copy()] = varies
    others = model.response(as_variables(adjust, len(values)))
    return NoiseSource(
        noise.compress(varies, axis=1),
        kept,
        neighbours,
        edges=np.array(sparse.csr_array(adjacency).nonzero()) if neighbours == "mesh" else None,
        predictor=None if flips else np.asarray(predictor, dtype=float),
        adjust=others if others.size else None,
        robust=robust,
        one_sided=one_sided,
    )


def _residuals(
    values: np.ndarray, model: ModelMatrix, keep_means: bool
) -> tuple[np.ndarray, Bools]:
    noise = np.empty((len(model.x), values.shape[1]))
    varies = np.empty(values.shape[1], dtype=bool)
    for batch in batches(values, model):
        left = batch.without_nuisance()
        left -= batch.unit * (batch.unit.mT @ left)
        real = (left**2).sum(axis=1) > ROUNDING**2 * (batch.y**2).sum(axis=1)
        if keep_means:
            left += _means(batch.y, batch.present)
        left = np.where(batch.present, left, np.nan)
        noise[:, batch.features] = left.transpose(1, 0, 2).reshape(len(noise), -1)
        varies[batch.features] = real.ravel()
    return noise.astype(np.float32 if values.itemsize <= 4 else float, copy=False), varies


def _means(y: Floats, present: Bools) -> Floats:
    return y.sum(axis=1, keepdims=True) / np.maximum(present.sum(axis=1, keepdims=True), 1)


def _all_sites(tests: int, neighbours: Neighbours) -> Bools:
    if neighbours != "network":
        return np.ones(tests, dtype=bool)
    nodes = round((1 + np.sqrt(1 + 8 * tests)) / 2)
    return np.triu(np.ones((nodes, nodes), dtype=bool), 1)
