"""The tests that every command hands to the methods: flat arrays, and where they lie."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from simstudy.analysis._errors import MOST_SITES
from simstudy.analysis._subject_data import SubjectData
from simstudy.analysis.readers.spaces import Space
from simstudy.methods._mirror.smoothness import noise_is_smooth
from simstudy.numerics.arrays import Bools, Floats, Ints

SPARSEST_LATTICE = 1000  # sites for each test
OFF_GRID = 0.1  # of a step; coordinates are often rounded


@dataclass(frozen=True, eq=False)
class Lattice:
    """A regular grid with one test at each of `sites`, which are flat positions."""

    shape: tuple[int, ...]
    sites: Ints
    space: Space | None = None  # of an image

    @classmethod
    def of_mask(cls, mask: Bools, space: Space | None = None) -> "Lattice":
        """Put a test at every true site."""
        return cls(mask.shape, np.flatnonzero(mask), space)

    @property
    def is_grid(self) -> bool:
        """Whether sites with adjacent indices are neighbours, which on a surface they are not."""
        return self.space is None or self.space.is_grid

    @cached_property
    def adjacency(self) -> sparse.csr_array | None:
        """Which tests are neighbours on a surface whose mesh was given."""
        if self.space is None or self.space.adjacency is None:
            return None
        return self.space.adjacency[self.sites][:, self.sites]

    @cached_property
    def mask(self) -> Bools:
        """Which sites are tested."""
        return self.spread(np.ones(self.sites.size, dtype=bool))

    @property
    def indices(self) -> tuple[Ints, ...]:
        """Each test's index along each axis."""
        return np.unravel_index(self.sites, self.shape)

    def spread(self, values: np.ndarray, fill: float = 0) -> np.ndarray:
        """Put each test's value, or row of values, at its site."""
        array = np.zeros((math.prod(self.shape), *values.shape[1:]), dtype=values.dtype)
        if fill != 0:
            array[:] = fill
        array[self.sites] = values
        return array.reshape(*self.shape, *values.shape[1:])

    def gather(self, array: np.ndarray) -> np.ndarray:
        """Undo :meth:`spread`."""
        return array.reshape(-1)[self.sites]


@dataclass(frozen=True, eq=False)
class Tests:
    """One value for each test in every array. What the data do not give is None or empty."""

    p: Floats
    z: Floats | None = None
    two_sided: bool = False  # p is the two-sided p-value of z
    aux: Floats | None = None
    covariates: dict[str, Floats] = field(default_factory=dict)
    coordinates: dict[str, Floats] = field(default_factory=dict)
    lattice: Lattice | None = None
    informative: Bools | None = None  # false at links that are constant, which count with p = 1
    se: Floats | None = None
    prevalence: Floats | None = None
    subjects: SubjectData | None = None  # with a column for each test
    withheld: dict[str, str] = field(default_factory=dict)  # why the design gives no such input

    @property
    def grid(self) -> Lattice | None:
        """The lattice, unless it only lists the vertices of a surface."""
        return self.lattice if self.lattice and self.lattice.is_grid else None

    @property
    def has_side_information(self) -> bool:
        """Whether anything but the p-values is known of the tests."""
        return bool(self.covariates or self.coordinates or self.grid)

    def has_smooth_noise(self, alpha: float) -> bool:
        """Whether neighbours are visibly dependent, in what `mirror` may see at this level."""
        return bool(self.grid and noise_is_smooth(self.grid.spread(self.p, np.nan), alpha))


def lattice_of(coordinates: list[Floats]) -> Lattice | str:
    """Return the lattice that the coordinates lie on, or why there is none."""
    steps = [_steps(values) for values in coordinates]
    indices = [step for step in steps if step is not None]
    shape = tuple(int(index.max()) + 1 for index in indices)
    tests = coordinates[0].size
    if len(indices) < len(steps) or math.prod(shape) > min(SPARSEST_LATTICE * tests, MOST_SITES):
        return "they are not evenly spaced"
    lattice = Lattice(shape, np.ravel_multi_index(indices, shape))
    return lattice if lattice.mask.sum() == tests else "some tests share a position"


def _steps(values: Floats) -> Ints | None:
    """Count each value's steps from the least, if all are whole numbers of one step apart."""
    levels, level_of = np.unique(values, return_inverse=True)
    gaps = np.diff(levels)
    if not gaps.size:
        return level_of
    if not gaps.max() / MOST_SITES < gaps.min():
        return None
    if (gaps == gaps.round()).all() and gaps.max() < MOST_SITES:
        step = float(np.gcd.reduce(gaps.astype(np.int64)))
    else:
        step = gaps[gaps < 1.5 * gaps.min()].mean()
    counts = np.round(gaps / step)
    if np.abs(gaps / step - counts).max() > OFF_GRID:
        return None
    return np.concatenate([[0], counts.cumsum()]).astype(np.int64)[level_of]
