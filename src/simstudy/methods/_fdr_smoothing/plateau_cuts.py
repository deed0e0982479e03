"""Split the plateaus of a fused lasso until each is provably flat, by minimum cuts.

In units of the penalty, the solution is y minus the net outflow of a flow that carries at most 1
along each edge. A plateau is flat if flows inside it can bring every site to the plateau's mean.
If they cannot, the sites left with too much lie behind a cut of full edges, and belong higher.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from simstudy.numerics.arrays import Bools, Floats

Indices = NDArray[np.uint32]  # unsigned, so that compiled code need not allow for negative ones

TINY = 1e-10  # an excess that is only rounding
FAR = 1 << 30  # the distance of a site that no path reaches

# These two affect only the speed.
NEARLY_FULL = 0.999
RELABELS_PER_SEARCH = 0.02  # as a share of the plateau's sites


class Graph(NamedTuple):
    """Site i has the arcs ``first[i]:first[i + 1]``. Each edge is an arc and its `reverse`."""

    first: Indices
    head: Indices
    reverse: Indices


@njit(cache=True, error_model="numpy")
def split_plateaus(graph: Graph, flow: Floats, y: Floats, label: Indices, unsettled: Bools) -> None:
    """Solve the fused lasso within each `unsettled` plateau, given the flows across its border.

    Updates `flow`, gives the resulting plateaus new labels, and clears `unsettled`.
    """
    sites, rank = np.empty(y.size, np.uint32), np.empty(y.size, np.uint32)
    queue, reached = np.empty(y.size + 1, np.uint32), np.empty(y.size, np.uint32)
    postponed, distance = np.empty(flow.size, np.uint32), np.empty(y.size, np.int32)
    excess = np.empty(y.size)
    newest = 0
    for i in range(y.size):
        newest = max(newest, label[i])
    for seed in range(y.size):
        while unsettled[seed]:
            size, level = _explore(graph, flow, y, label, unsettled, seed, sites, excess, postponed)
            plateau = sites[:size]
            newest += 1
            for k, i in enumerate(plateau):
                label[i], rank[i] = newest, k
                excess[i] -= level
            if _sweep(graph, flow, label, plateau, rank, excess):
                continue
            if _push_relabel(graph, flow, label, plateau, excess, distance, queue, reached):
                continue
            newest += 1
            for i in plateau:
                unsettled[i] = True
                if distance[i] == FAR:
                    label[i] = newest


@njit(cache=True, error_model="numpy")
def _explore(
    graph: Graph,
    flow: Floats,
    y: Floats,
    label: Indices,
    unsettled: Bools,
    seed: int,
    sites: Indices,
    value: Floats,
    postponed: Indices,
) -> tuple[int, float]:
    """List the plateau's sites that connect to `seed`; return their number and mean `value`.

    The search is breadth first but takes full edges last, so most sites follow a neighbour
    to which they can pass flow in either direction.
    """
    first, head, _ = graph
    plateau = label[seed]
    sites[0], unsettled[seed] = seed, False
    visited, size, waiting, total = 0, 1, 0, 0.0
    while visited < size:
        i = sites[visited]
        visited += 1
        remaining = y[i]
        for arc in range(first[i], first[i + 1]):
            remaining -= flow[arc]
            j = head[arc]
            if unsettled[j] and label[j] == plateau:
                if abs(flow[arc]) > NEARLY_FULL:
                    postponed[waiting] = j
                    waiting += 1
                else:
                    sites[size], unsettled[j] = j, False
                    size += 1
        value[i] = remaining
        total += remaining
        while visited == size and waiting > 0:
            waiting -= 1
            j = postponed[waiting]
            if unsettled[j]:
                sites[size], unsettled[j] = j, False
                size += 1
    return size, total / size


@njit(cache=True, error_model="numpy")
def _sweep(
    graph: Graph, flow: Floats, label: Indices, sites: Indices, rank: Indices, excess: Floats
) -> bool:
    """Pass each excess or deficit to earlier sites, where they cancel. Return whether all did."""
    first, head, reverse = graph
    flat = True
    for k in range(sites.size - 1, 0, -1):
        i = sites[k]
        left = excess[i]
        for arc in range(first[i], first[i + 1]):
            j = head[arc]
            if rank[j] < k and label[j] == label[i]:
                carried = min(max(flow[arc] + left, -1.0), 1.0)
                excess[j] += carried - flow[arc]
                left -= carried - flow[arc]
                flow[arc], flow[reverse[arc]] = carried, -carried
                if abs(left) <= TINY:
                    break
        excess[i] = left
        flat &= abs(left) <= TINY
    return flat


@njit(cache=True, error_model="numpy")
def _push_relabel(
    graph: Graph,
    flow: Floats,
    label: Indices,
    sites: Indices,
    excess: Floats,
    distance: NDArray[np.int32],
    queue: Indices,
    reached: Indices,
) -> bool:
    """Move all the excess that can reach a deficit, by Goldberg and Tarjan's method.

    Returns whether that was all. If not, the sites behind the minimum cut have `distance` FAR.
    """
    first, head, reverse = graph
    while True:
        sources, back = _search(graph, flow, label, sites, excess, distance, queue, reached)
        if back == 0:
            return sources == 0
        front, relabels = 0, 0
        while front != back and relabels < 5 + RELABELS_PER_SEARCH * sites.size:
            i = queue[front]
            front = front + 1 if front < sites.size else 0
            nearest = FAR
            for arc in range(first[i], first[i + 1]):
                j = head[arc]
                if flow[arc] == 1 or label[j] != label[i]:
                    continue
                if distance[j] >= distance[i]:
                    nearest = min(nearest, distance[j])
                    continue
                carried = min(flow[arc] + excess[i], 1.0)
                moved = carried - flow[arc]
                flow[arc], flow[reverse[arc]] = carried, -carried
                if excess[j] <= TINY < excess[j] + moved:
                    queue[back] = j
                    back = back + 1 if back < sites.size else 0
                excess[j] += moved
                excess[i] -= moved
                if excess[i] <= TINY:
                    break
            if excess[i] > TINY:
                relabels += 1
                distance[i] = min(nearest + 1, FAR)
                if nearest < FAR:
                    queue[back] = i
                    back = back + 1 if back < sites.size else 0


@njit(cache=True, error_model="numpy")
def _search(
    graph: Graph,
    flow: Floats,
    label: Indices,
    sites: Indices,
    excess: Floats,
    distance: NDArray[np.int32],
    queue: Indices,
    reached: Indices,
) -> tuple[int, int]:
    """Measure distances to a deficit along arcs with room, and queue the excess, farthest first.

    Returns the number of sites with an excess, and how many of them can reach a deficit.
    """
    first, head, _ = graph
    sources = size = 0
    for i in sites:
        sources += excess[i] > TINY
        distance[i] = FAR
        if excess[i] < -TINY:
            reached[size], distance[i] = i, 0
            size += 1
    if size == 0:
        return 0, 0
    visited = found = 0
    while visited < size and found < sources:
        i = reached[visited]
        visited += 1
        if excess[i] > TINY:
            queue[found] = i
            found += 1
        for arc in range(first[i], first[i + 1]):
            j = head[arc]
            if distance[j] == FAR and flow[arc] > -1 and label[j] == label[i]:
                reached[size], distance[j] = j, distance[i] + 1
                size += 1
    for k in range(found // 2):
        queue[k], queue[found - 1 - k] = queue[found - 1 - k], queue[k]
    return sources, found
