"""An exact fused lasso on a lattice, for long sequences of similar problems."""

from typing import NamedTuple

import numpy as np
from numba import njit

from simstudy.methods._fdr_smoothing.plateau_cuts import Labels, Strides, split_plateaus
from simstudy.numerics.arrays import Bools, Floats, Ints

OUT_OF_ORDER = 1e-9  # levels that cross by less than this are equal but for rounding


class Runs(NamedTuple):
    """A vector that equals ``levels[r]`` on ``starts[r]:starts[r + 1]``."""

    starts: Ints
    levels: Floats

    def by_site(self) -> Floats:
        """Write the vector out."""
        return np.repeat(self.levels, np.diff(self.starts))


class FusedLasso:
    """Minimises ``½ Σ (y - x)² + λ Σ |x_i - x_j|`` over the axis neighbours within a mask.

    The state is a partition into plateaus and a dual flow, which runs at full strength from each
    plateau to its lower neighbours. That fixes every level in closed form. A solve merges the
    plateaus whose levels have crossed and splits those that are not flat, until neither happens;
    these are the optimality conditions, and each turn improves the dual. The next solve starts
    from the same state.

    Values are listed in the order of ``array[mask]``. In that order the sites fall into runs that
    share a plateau, so far fewer levels than sites need updating. Tolerances assume that y / λ is
    of order 1.
    """

    def __init__(self, mask: Bools) -> None:
        box = _with_margin(mask)
        self._strides = tuple(np.uint64(stride) for stride in box.strides)
        self._places = np.flatnonzero(box)
        self._flow = np.zeros(box.size * box.ndim)
        self._label = box.ravel().astype(np.int32)
        self._survey()

    def solve(self, y: Floats, penalty: float) -> Floats:
        """Return the minimiser."""
        return self.solve_runs(y, penalty).by_site()

    def relevel(self, y: Floats, penalty: float) -> Floats:
        """Move the present plateaus to their best levels, merging those that cross.

        This is far cheaper than `solve`, and the same if no plateau should split.
        """
        return self.relevel_runs(y, penalty).by_site()

    def solve_runs(self, y: Floats, penalty: float) -> Runs:
        """Like `solve`, but return a level for each run."""
        levels, _ = self._merge(y, penalty)
        unsettled = np.ones(self._sizes.size, dtype=bool)
        while unsettled.any():
            names = (np.where(unsettled, -1, 1) * np.arange(1, unsettled.size + 1))[self._plateau]
            excess = _lay_out(self._places, self._starts, names, levels, y, penalty, self._label)
            split_plateaus(self._strides, self._flow, excess, self._label)
            self._survey()
            levels, unsettled = self._merge(y, penalty)
        return Runs(self._starts, levels)

    def relevel_runs(self, y: Floats, penalty: float) -> Runs:
        """Like `relevel`, but return a level for each run."""
        return Runs(self._starts, self._merge(y, penalty)[0])

    def count_plateaus(self, x: Floats, tolerance: float) -> int:
        """Count the plateaus of `x`, a rising function of the solution, joining close levels."""
        totals = _totals(self._starts, self._plateau, x, self._sizes.size)
        roots = _pool(totals, self._sizes.copy(), self._upper, self._lower, tolerance)
        return int(np.count_nonzero(roots == np.arange(roots.size)))

    def _survey(self) -> None:
        """Find the runs, number their plateaus from 0, and list the edges between those."""
        self._starts, names, above, below = _survey(
            self._strides, self._flow, self._label, self._places
        )
        used = np.bincount(names) > 0
        number = used.cumsum() - 1
        self._plateau = number[names]
        self._sizes = np.bincount(self._plateau, np.diff(self._starts)).astype(float)
        upper, lower = number[above], number[below]
        count = self._sizes.size
        self._outflow = np.bincount(upper, minlength=count) - np.bincount(lower, minlength=count)
        self._upper, self._lower = upper, lower

    def _merge(self, y: Floats, penalty: float) -> tuple[Floats, Bools]:
        """Return each run's level, and whether each plateau has just merged."""
        sizes = self._sizes.copy()
        totals = _totals(self._starts, self._plateau, y, sizes.size) - penalty * self._outflow
        roots = _pool(totals, sizes, self._upper, self._lower, -OUT_OF_ORDER)
        kept = roots == np.arange(roots.size)
        if kept.all():
            return (totals / sizes)[self._plateau], ~kept
        number = (kept.cumsum() - 1)[roots]
        grown = (sizes > self._sizes)[kept]
        self._plateau, self._sizes = number[self._plateau], sizes[kept]
        self._outflow = np.bincount(number, self._outflow)
        self._upper, self._lower = number[self._upper], number[self._lower]
        return (totals[kept] / self._sizes)[self._plateau], grown


def _with_margin(mask: Bools) -> Bools:
    """Crop `mask` to its sites, and pad it so that every stride from a site stays in the array."""
    spans = []
    for axis in range(mask.ndim):
        used = np.flatnonzero(mask.any(axis=tuple(a for a in range(mask.ndim) if a != axis)))
        spans.append(slice(used[0], used[-1] + 1))
    box = np.atleast_1d(mask[tuple(spans)].squeeze())
    return np.ascontiguousarray(np.pad(box, [(1, 1)] + [(0, 1)] * (box.ndim - 1)))


@njit(cache=True, error_model="numpy")
def _lay_out(
    places: Ints,
    starts: Ints,
    names: Ints,
    levels: Floats,
    y: Floats,
    penalty: float,
    label: Labels,
) -> Floats:
    """Write each run's name into the box of labels, and return a box of (y - level) / penalty."""
    scaled = np.zeros(label.size)
    for run in range(names.size):
        for i in range(np.uint64(starts[run]), np.uint64(starts[run + 1])):
            place = np.uint64(places[i])
            label[place], scaled[place] = names[run], (y[i] - levels[run]) / penalty
    return scaled


@njit(cache=True)
def _survey(
    strides: Strides, flow: Floats, label: Labels, places: Ints
) -> tuple[Ints, Labels, Labels, Labels]:
    """Return the runs' starts and labels, and the upper and lower label of each border edge."""
    d = np.uint64(len(strides))
    starts, names = np.empty(places.size + 1, np.int64), np.empty(places.size, np.int32)
    upper, lower = np.empty((2, len(strides) * places.size), np.int32)
    runs = edges = previous = 0
    for n in range(places.size):
        i = np.uint64(places[n])
        own = label[i]
        if own != previous:
            starts[runs], names[runs], previous = n, own, own
            runs += 1
        for axis in range(len(strides)):
            other = label[i + strides[axis]]
            if other != own and other != 0:
                downhill = flow[d * i + np.uint64(axis)] > 0
                upper[edges], lower[edges] = (own, other) if downhill else (other, own)
                edges += 1
    starts[runs] = places.size
    return starts[: runs + 1], names[:runs], upper[:edges], lower[:edges]


@njit(cache=True, fastmath={"reassoc"})
def _totals(starts: Ints, plateau: Ints, y: Floats, count: int) -> Floats:
    """Sum y by plateau."""
    totals = np.zeros(count)
    for run in range(plateau.size):
        total = 0.0
        for i in range(np.uint64(starts[run]), np.uint64(starts[run + 1])):
            total += y[i]
        totals[plateau[run]] += total
    return totals


@njit(cache=True, error_model="numpy")
def _pool(totals: Floats, sizes: Floats, upper: Ints, lower: Ints, margin: float) -> Ints:
    """Pool neighbours until each upper mean exceeds the lower by `margin`; return the pools.

    A pool is named after one of its members, whose entries of `totals` and `sizes` become its own.
    """
    roots = np.empty(sizes.size, np.int64)
    for a in range(sizes.size):
        roots[a] = a
    changed = True
    while changed:
        changed = False
        for edge in range(upper.size):
            a, b = _root(roots, upper[edge]), _root(roots, lower[edge])
            if a != b and totals[a] / sizes[a] < totals[b] / sizes[b] + margin:
                if sizes[a] < sizes[b]:
                    a, b = b, a
                roots[b], changed = a, True
                totals[a] += totals[b]
                sizes[a] += sizes[b]
    for a in range(sizes.size):
        roots[a] = _root(roots, a)
    return roots


@njit(cache=True)
def _root(roots: Ints, member: int) -> int:
    while roots[member] != member:
        member = roots[member]
    return member
