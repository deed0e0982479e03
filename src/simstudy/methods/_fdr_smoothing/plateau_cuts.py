"""Split the plateaus of a fused lasso until each is provably flat, by minimum cuts.

In units of the penalty, the solution is y minus the net outflow of a flow that carries at most 1
along each edge. A plateau is flat if flows inside it can bring every site to the plateau's mean.
If they cannot, the sites left with too much lie behind a cut of full edges, and belong higher.

Arrays cover a flattened box with a margin, so the neighbours of site i are i ± each stride.
With d axes, ``flow[d * i + axis]`` runs from i to its next neighbour on that axis.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from simstudy.numerics.arrays import Floats

# Indices are unsigned, so that compiled code need not allow for negative ones.
Sites = NDArray[np.uint32]
Labels = NDArray[np.int32]
Strides = tuple[np.uint64, ...]

TINY = 1e-10  # an excess that is only rounding
FAR = 1 << 30  # the distance of a site that no path reaches
CUT_OFF = FAR + 1  # of a site that no path will reach again
OUTSIDE = FAR + 2  # of a site that is not in the plateau at hand

# These two affect only the speed.
NEARLY_FULL = 0.999
RELABELS_PER_SEARCH = 0.02  # as a share of the plateau's sites


@njit(cache=True, error_model="numpy")
def split_plateaus(strides: Strides, flow: Floats, excess: Floats, label: Labels) -> None:
    """Solve the fused lasso within each plateau of negative `label`, given its border's flows.

    `excess` is y, and is used up. The resulting plateaus get new positive labels; 0 is no site.
    """
    size, d = label.size, len(strides)
    for axis, stride in enumerate(strides):
        ahead = excess[stride:]
        for i in range(ahead.size):
            ahead[i] += flow[d * i + axis] - flow[d * (i + np.int64(stride)) + axis]
    sites, active = np.empty(size, np.uint32), np.empty(size, np.uint32)
    queue, reached = np.empty(size, np.uint32), np.empty(size, np.uint32)
    postponed, distance = np.empty(flow.size, np.uint32), np.full(size, OUTSIDE, np.int32)
    newest = np.abs(label).max() + 1
    for seed in range(size):
        while label[seed] < 0:
            plateau = sites[: _explore(strides, flow, label, seed, newest, sites, postponed)]
            flat = _sweep(strides, flow, plateau, excess, distance) or _push_relabel(
                strides, flow, plateau, excess, distance, active, queue, reached
            )
            for i in plateau:
                if not flat:
                    label[i] = -(newest + (distance[i] == CUT_OFF))
                distance[i] = OUTSIDE
            newest += 2


@njit(cache=True, inline="always")
def _arc(strides: Strides, i: int, k: int) -> tuple[np.uint64, np.uint64, float]:
    """Return site i's neighbour k, the index of their edge, and the sign of a flow towards it."""
    site, d, axis = np.uint64(i), np.uint64(len(strides)), np.uint64(k // 2)
    j = site - strides[k // 2] if k % 2 else site + strides[k // 2]
    return j, d * (j if k % 2 else site) + axis, -1.0 if k % 2 else 1.0


@njit(cache=True)
def _explore(
    strides: Strides,
    flow: Floats,
    label: Labels,
    seed: int,
    new: int,
    sites: Sites,
    postponed: Sites,
) -> np.int64:
    """List the plateau's sites that connect to `seed`, label them `new`, and return their number.

    The search is breadth first but takes full edges last, so most sites follow a neighbour
    to which they can pass flow in either direction.
    """
    old, one = label[seed], np.uint64(1)
    sites[0], label[seed] = seed, new
    visited, size, waiting = np.uint64(0), one, np.uint64(0)
    while visited < size:
        i = sites[visited]
        visited += one
        for k in range(2 * len(strides)):
            j, edge, _ = _arc(strides, i, k)
            fresh, full = np.uint64(label[j] == old), np.uint64(abs(flow[edge]) > NEARLY_FULL)
            taken = fresh & (full ^ one)
            sites[size] = postponed[waiting] = j
            label[j] += np.int64(taken) * (new - old)
            size += taken
            waiting += fresh & full
        while visited == size and waiting > 0:
            waiting -= one
            if label[postponed[waiting]] == old:
                sites[size], label[postponed[waiting]] = postponed[waiting], new
                size += one
    return np.int64(size)


@njit(cache=True, error_model="numpy")
def _sweep(strides: Strides, flow: Floats, sites: Sites, excess: Floats, rank: Labels) -> bool:
    """Pass each excess over the mean to earlier sites, where they cancel. Return if all did."""
    level = 0.0
    for n in range(sites.size):
        level += excess[sites[n]]
        rank[sites[n]] = n
    level /= sites.size
    flat = True
    for n in range(sites.size - 1, 0, -1):
        i = sites[n]
        left = excess[i] - level
        for k in range(2 * len(strides)):
            j, edge, sign = _arc(strides, i, k)
            if rank[j] < n:
                before = sign * flow[edge]
                wanted = before + left
                carried = min(max(wanted, -1.0), 1.0)
                excess[j] += carried - before
                flow[edge], left = sign * carried, wanted - carried
        excess[i] = left
        flat &= abs(left) <= TINY
    excess[sites[0]] -= level
    return flat


@njit(cache=True, error_model="numpy")
def _push_relabel(
    strides: Strides,
    flow: Floats,
    plateau: Sites,
    excess: Floats,
    distance: Labels,
    active: Sites,
    queue: Sites,
    reached: Sites,
) -> bool:
    """Move all the excess that can reach a deficit, by Goldberg and Tarjan's method.

    Returns whether that was all. If not, the sites behind the minimum cut are at distance CUT_OFF.
    """
    sites = active[: plateau.size]
    for n in range(sites.size):
        sites[n] = plateau[n]
    while True:
        sources, sinks, found = _search(strides, flow, sites, excess, distance, queue, reached)
        if sinks == 0:
            return True
        if found < sources:
            kept = 0
            for i in sites:
                if distance[i] == FAR:
                    distance[i] = CUT_OFF
                else:
                    sites[kept] = i
                    kept += 1
            sites = sites[:kept]
        if found == 0:
            return sites.size == plateau.size
        _push(strides, flow, excess, distance, queue[: sites.size + 1], int(found))


@njit(cache=True, error_model="numpy")
def _push(
    strides: Strides, flow: Floats, excess: Floats, distance: Labels, queue: Sites, back: int
) -> None:
    """Push the excess of ``queue[:back]`` towards the deficits, until the distances are stale."""
    front = relabels = 0
    while front != back and relabels < 5 + RELABELS_PER_SEARCH * queue.size:
        i = queue[front]
        front = front + 1 if front + 1 < queue.size else 0
        nearest, left, own = FAR, excess[i], distance[i]
        for k in range(2 * len(strides)):
            j, edge, sign = _arc(strides, i, k)
            before = sign * flow[edge]
            if before == 1:
                continue
            if distance[j] >= own:
                nearest = min(nearest, distance[j])
                continue
            carried = min(before + left, 1.0)
            moved, held = carried - before, excess[j]
            flow[edge], excess[j] = sign * carried, held + moved
            queue[back] = j
            back += (held <= TINY) & (held + moved > TINY)
            back = back if back < queue.size else 0
            left -= moved
            if left <= TINY:
                break
        excess[i] = left
        if left > TINY:
            relabels += 1
            distance[i] = min(nearest + 1, FAR)
            if nearest < FAR:
                queue[back] = i
                back = back + 1 if back + 1 < queue.size else 0


@njit(cache=True, error_model="numpy")
def _search(
    strides: Strides,
    flow: Floats,
    sites: Sites,
    excess: Floats,
    distance: Labels,
    queue: Sites,
    reached: Sites,
) -> tuple[np.int64, np.int64, np.int64]:
    """Measure distances to a deficit along edges with room, and queue the excess, farthest first.

    Returns the numbers of sites with an excess, with a deficit, and in the queue.
    """
    sources = size = visited = found = np.uint64(0)
    for i in sites:
        sink = excess[i] < -TINY
        sources += np.uint64(excess[i] > TINY)
        reached[size], distance[i] = i, 0 if sink else FAR
        size += np.uint64(sink)
    sinks = size
    while visited < size and found < sources:
        i = reached[visited]
        visited += np.uint64(1)
        queue[found] = i
        found += np.uint64(excess[i] > TINY)
        nearer = FAR - (distance[i] + 1)
        for k in range(2 * len(strides)):
            j, edge, sign = _arc(strides, i, k)
            taken = np.uint64(distance[j] == FAR) & np.uint64(sign * flow[edge] > -1)
            reached[size] = j
            distance[j] -= np.int64(taken) * nearer
            size += taken
    count = np.int64(found)
    for k in range(count // 2):
        queue[k], queue[count - 1 - k] = queue[count - 1 - k], queue[k]
    return np.int64(sources), np.int64(sinks), count
