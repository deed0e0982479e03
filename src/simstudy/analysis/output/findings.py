"""The tests with each method's decisions: what is tabulated, mapped and drawn."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from simstudy.analysis._hypotheses import Lattice, Tests
from simstudy.analysis.readers.spaces import Space
from simstudy.methods import Discoveries
from simstudy.methods._declarations import DECLARATIONS
from simstudy.methods._shared.thresholds import bh_adjusted
from simstudy.numerics.arrays import Ints


@dataclass(frozen=True, eq=False)
class Findings:
    """`extra` holds further values for each test, and `nodes` the names of a network's nodes.

    `recommended` names the method to report, and `exploratory` gives, for each method whose
    assumptions fail on this input, a sentence that says why. `unlisted` counts further tests
    that the input leaves out.
    """

    tests: Tests
    results: dict[str, Discoveries]
    alpha: float
    extra: dict[str, np.ndarray] = field(default_factory=dict)
    nodes: list[str] | None = None
    recommended: str = field(default="bh", kw_only=True)
    exploratory: dict[str, str] = field(default_factory=dict, kw_only=True)
    unlisted: int = field(default=0, kw_only=True)

    @property
    def total(self) -> int:
        """How many tests there were."""
        return self.tests.p.size + self.unlisted

    @property
    def in_order(self) -> dict[str, Discoveries]:
        """The results, with the recommended method first."""
        return {self.recommended: self.results[self.recommended]} | self.results

    @property
    def by_test(self) -> dict[str, Discoveries]:
        """The results without those of global tests."""
        return {name: result for name, result in self.in_order.items() if result.rejected.ndim}

    def columns(self) -> dict[str, np.ndarray]:
        """Return everything that is known of each test, by name."""
        tests = self.tests
        columns: dict[str, np.ndarray] = {} if tests.z is None else {"z": tests.z}
        adjusted = np.minimum(bh_adjusted(tests.p) * (self.total / tests.p.size), 1)
        columns |= {"p": tests.p, "q_bh": adjusted, **self.extra}
        columns |= {f"rejected_{name}": result.rejected for name, result in self.by_test.items()}
        for name, result in self.by_test.items():
            if result.weights is not None and not DECLARATIONS[name].only_selects:
                columns[f"weight_{name}"] = result.weights
            elif result.prior is not None and not DECLARATIONS[name].constant_prior:
                columns[f"prior_{name}"] = result.prior
        return columns


def voxel_table(lattice: Lattice) -> pd.DataFrame:
    """Return each test's indices, from 0, and its place in millimetres if the image has one."""
    if lattice.space and not lattice.is_grid:
        return _vertex_table(lattice.space, lattice.sites)
    indices = lattice.indices
    names = "ijk" if len(indices) <= 3 else [f"i{axis}" for axis in range(len(indices))]
    columns = dict(zip(names, indices, strict=False))
    affine = lattice.space.affine if lattice.space else None
    if affine is not None:
        places = affine[:3, : len(indices)] @ np.array(indices) + affine[:3, 3:]
        columns |= dict(zip(("x_mm", "y_mm", "z_mm"), places.round(3), strict=True))
    return pd.DataFrame(columns)


def _vertex_table(space: Space, sites: Ints) -> pd.DataFrame:
    """Name each site of a surface, or each grayordinate or parcel of a CIFTI file."""
    if space.format != "cifti":
        table = pd.DataFrame({"vertex": sites})
    elif hasattr(space.header, "vertex"):
        structures = np.char.replace(space.header.name[sites], "CIFTI_STRUCTURE_", "")
        table = pd.DataFrame({"structure": structures})
        places = np.column_stack([space.header.vertex, space.header.voxel])[sites]
        for name, index in zip(("vertex", "i", "j", "k"), places.T, strict=True):
            if (index >= 0).any():
                table[name] = pd.Series(index, dtype="Int64").mask(index < 0)
    else:
        table = pd.DataFrame({"parcel": space.header.name[sites]})
    if space.points is not None:
        table[["x_mm", "y_mm", "z_mm"]] = space.points[sites].round(3)
    return table
