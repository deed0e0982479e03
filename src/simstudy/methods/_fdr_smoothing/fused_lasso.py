"""An exact fused lasso on a lattice, for long sequences of similar problems."""

import numpy as np
from numba import njit

from simstudy.methods._fdr_smoothing.plateau_cuts import Graph, Indices, split_plateaus
from simstudy.numerics.arrays import Bools, Floats, Ints

OUT_OF_ORDER = 1e-9  # levels that cross by less than this are equal but for rounding


class FusedLasso:
    """Minimises ``½ Σ (y - x)² + λ Σ |x_i - x_j|`` over the axis neighbours within a mask.

    The state is a partition into plateaus and a dual flow, which runs at full strength from each
    plateau to its lower neighbours. That fixes every level in closed form. A solve merges the
    plateaus whose levels have crossed and splits those that are not flat, until neither happens;
    these are the optimality conditions, and each turn improves the dual. The next solve starts
    from the same state.

    Values are listed in the order of ``array[mask]``. Tolerances assume y / λ of order 1.
    """

    def __init__(self, mask: Bools) -> None:
        self._graph = lattice_graph(mask)
        self._flow = np.zeros(self._graph.head.size)
        self._label = np.zeros(np.count_nonzero(mask), np.uint32)
        self._survey()

    def solve(self, y: Floats, penalty: float) -> Floats:
        """Return the minimiser."""
        self._merge(y, penalty)
        unsettled, scaled = np.ones(y.size, dtype=bool), y / penalty
        while unsettled.any():
            split_plateaus(self._graph, self._flow, scaled, self._label, unsettled)
            self._survey()
            levels, unsettled = self._merge(y, penalty)
        return levels

    def relevel(self, y: Floats, penalty: float) -> Floats:
        """Move the present plateaus to their best levels, merging those that cross.

        This is far cheaper than `solve`, and the same if no plateau should split.
        """
        return self._merge(y, penalty)[0]

    def count_plateaus(self, x: Floats, tolerance: float) -> int:
        """Count the plateaus of `x`, a rising function of the solution, joining close levels."""
        totals = _totals(self._plateau, x, self._sizes.size)
        roots = _pool(totals, self._sizes.copy(), self._upper, self._lower, tolerance)
        return int(np.count_nonzero(roots == np.arange(roots.size)))

    def _survey(self) -> None:
        """Renumber the plateaus from 0, and list the edges between them."""
        self._plateau, self._sizes, self._upper, self._lower = _survey(
            self._graph, self._flow, self._label
        )
        self._outflow = np.bincount(self._upper, minlength=self._sizes.size)
        self._outflow -= np.bincount(self._lower, minlength=self._sizes.size)

    def _merge(self, y: Floats, penalty: float) -> tuple[Floats, Bools]:
        """Return each site's level, and whether its plateau has just merged."""
        sizes = self._sizes.copy()
        totals = _totals(self._plateau, y, sizes.size) - penalty * self._outflow
        roots = _pool(totals, sizes, self._upper, self._lower, -OUT_OF_ORDER)
        levels = (totals / sizes)[roots].take(self._plateau)
        grown = sizes[roots] > self._sizes
        if not grown.any():
            return levels, np.zeros(y.size, dtype=bool)
        merged = grown.take(self._plateau)
        self._label = roots.astype(np.uint32).take(self._plateau)
        self._survey()
        return levels, merged


def lattice_graph(mask: Bools) -> Graph:
    """Join the sites of `mask` to their neighbours along each axis."""
    site = np.cumsum(mask).reshape(mask.shape) - 1
    before, after = [], []
    for axis in range(mask.ndim):
        inside, line = np.moveaxis(mask, axis, 0), np.moveaxis(site, axis, 0)
        joined = inside[:-1] & inside[1:]
        before.append(line[:-1][joined])
        after.append(line[1:][joined])
    tail, head = np.concatenate(before + after), np.concatenate(after + before)
    order = np.argsort(tail, kind="stable")
    place = np.empty_like(order)
    place[order] = np.arange(order.size)
    first = np.searchsorted(tail[order], np.arange(np.count_nonzero(mask) + 1))
    reverse = np.roll(place, order.size // 2)[order]
    return Graph(*(part.astype(np.uint32) for part in (first, head[order], reverse)))


@njit(cache=True)
def _survey(graph: Graph, flow: Floats, label: Indices) -> tuple[Ints, Floats, Ints, Ints]:
    """Return each site's plateau, their sizes, and the upper and lower plateau of border edges."""
    first, head, _ = graph
    largest = 0
    for old in label:
        largest = max(largest, old)
    number, sizes = np.zeros(largest + 1, np.int64), np.zeros(largest + 1)
    for old in label:
        number[old] += 1
    count = 0
    for old in range(number.size):
        sizes[count], number[old] = number[old], count
        count += sizes[count] > 0

    plateau = np.empty(label.size, np.int64)
    upper, lower = np.empty(flow.size // 2, np.int64), np.empty(flow.size // 2, np.int64)
    edges = 0
    for i in range(label.size):
        plateau[i] = number[label[i]]
        for arc in range(first[i], first[i + 1]):
            if label[head[arc]] != label[i] and flow[arc] > 0:
                upper[edges], lower[edges] = plateau[i], number[label[head[arc]]]
                edges += 1
    return plateau, sizes[:count], upper[:edges], lower[:edges]


@njit(cache=True)
def _totals(plateau: Ints, y: Floats, count: int) -> Floats:
    """Sum y by plateau. Adding up each run of sites first is several times faster than bincount."""
    totals = np.zeros(count)
    current, run = plateau[0], 0.0
    for i in range(y.size):
        if plateau[i] != current:
            totals[current] += run
            current, run = plateau[i], 0.0
        run += y[i]
    totals[current] += run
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
