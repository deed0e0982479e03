"""What the commands on subjects' data read: the values, the design and the neighbours."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from simstudy.analysis._errors import MOST_HELD_VALUES
from simstudy.numerics.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from simstudy.analysis._hypotheses import Lattice

VALUES_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Design:
    """What is known of the subjects, with one row for each.

    `predictor` is 1 in group 1 and 0 in group 2, or a number, or None if the mean is tested
    against 0. For lesions it is the score, turned so that higher is worse. `adjust` has a column
    for each number and for each level but one of a factor, and no intercept.
    """

    predictor: Floats | None
    adjust: Floats | None = None
    pairs: Ints | None = None  # each label occurs twice, once in each group
    groups: tuple[str, str] | None = None
    test: str = "pooled"  # or "welch", "normal", "robust" or "logistic"
    one_sided: bool = False
    predictor_name: str | None = None
    adjusted_for: tuple[str, ...] = ()
    paired_by: str | None = None

    @property
    def is_bare(self) -> bool:
        """Whether there are two independent groups and nothing else."""
        return self.groups is not None and self.adjust is None and self.pairs is None

    @property
    def is_robust(self) -> bool:
        """Whether the test lets the subjects' variances differ."""
        return self.test in ("welch", "normal", "robust")

    @property
    def keywords(self) -> dict[str, Any]:
        """The design as :func:`simstudy.statistics.linear_model` takes it."""
        return {"predictor": self.predictor, "adjust": self.adjust, "pairs": self.pairs}

    @property
    def members(self) -> tuple[Bools, Bools]:
        """Which subjects are in each group."""
        return np.asarray(self.predictor == 1), np.asarray(self.predictor == 0)

    @property
    def sizes(self) -> dict[str, int]:
        """The number of subjects in each group, if there are groups."""
        named = zip(self.groups or (), self.members, strict=False)
        return {name: int(members.sum()) for name, members in named}


@dataclass(frozen=True, eq=False)
class SubjectData:
    """Subjects by features, in the smallest type that holds them exactly. NaN is missing.

    A table names its `features`, an image or a surface has a `lattice` with a site for each, and
    a network has `nodes`, whose links run row by row above the diagonal.
    """

    source: Path
    values: np.ndarray
    design: Design
    features: list[str] | None = None
    lattice: "Lattice | None" = None
    nodes: list[str] | None = None
    ordered: bool = False  # the user says that the features lie along a line
    details: dict[str, Any] = field(default_factory=dict)  # for the summary

    @property
    def neighbours(self) -> str:
        """What makes features neighbours: "lattice", "mesh", "network" or "none"."""
        if self.nodes:
            return "network"
        if self.lattice is None:
            return "none"
        if not self.lattice.is_grid:
            return "none" if self.lattice.adjacency is None else "mesh"
        return "lattice" if self.ordered or len(self.lattice.shape) > 1 else "none"

    def with_features(self, kept: Bools) -> "SubjectData":
        """Return the data of a table, an image or a surface at these features only."""
        if kept.all():
            return self
        lattice = self.lattice and replace(self.lattice, sites=self.lattice.sites[kept])
        names = self.features and [self.features[j] for j in np.flatnonzero(kept)]
        values = new_values(len(self.values), int(kept.sum()), self.values.dtype)
        for row, old in zip(values, self.values, strict=True):
            row[:] = old[kept]
        return replace(self, values=values, features=names, lattice=lattice)


def in_blocks(values: np.ndarray) -> Iterator[Floats]:
    """Yield all subjects at a few features at a time, as doubles."""
    step = max(1, VALUES_AT_ONCE // len(values))
    for start in range(0, values.shape[1], step):
        yield values[:, start : start + step].astype(float)


def new_values(subjects: int, features: int, dtype: Any) -> np.ndarray:
    """Return room for subjects by features: in a temporary file, if it is too much to hold."""
    if subjects * features <= MOST_HELD_VALUES // 2:
        return np.empty((subjects, features), dtype)
    with tempfile.TemporaryFile() as file:
        return np.memmap(file, dtype, "w+", shape=(subjects, features))
