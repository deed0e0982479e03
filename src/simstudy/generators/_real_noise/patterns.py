"""Where effects are planted, and how strong each is against the average one."""

from typing import Literal

import numpy as np
from scipy.sparse.csgraph import dijkstra

from simstudy.generators._real_noise.source import NoiseSource
from simstudy.numerics.arrays import Floats, Ints

Pattern = Literal["none", "scattered", "clustered", "patches"]

SCATTERED_SHARE = 0.05
BALL_SHARE = 0.12
NODE_SHARE = 0.25
VARIABLE_SHARE = 0.07
PATCHES, PATCH_SHARE = 2, 0.06


def effect_profile(rng: np.random.Generator, source: NoiseSource, pattern: Pattern) -> Floats:
    """Return each test's effect: 0 for a null, and ±1 on average over the others."""
    tests = source.values.shape[1]
    profile = np.zeros(tests)
    if pattern == "scattered":
        chosen = rng.choice(tests, _count(SCATTERED_SHARE, tests), replace=False)
        profile[chosen] = rng.choice([-1, 1], chosen.size)
    elif pattern == "clustered":
        profile[_cluster(rng, source)] = 1
    elif pattern == "patches":
        size = _count(PATCH_SHARE, tests)
        taper = 2 * (size - np.arange(size)) / (size + 1)
        for _ in range(min(PATCHES, tests)):
            free = np.flatnonzero(profile == 0)
            profile[_nearest(rng, source, free)[:size]] = rng.choice([-1, 1]) * taper
    return np.abs(profile) if source.one_sided else profile


def _cluster(rng: np.random.Generator, source: NoiseSource) -> Ints:
    """Return a ball, a subnetwork or, in a table, features that tend to vary much."""
    tests = source.values.shape[1]
    if source.neighbours == "network":
        first, second = np.nonzero(source.sites)
        order = rng.random(len(source.sites))
        link = rng.integers(tests)
        order[[first[link], second[link]]] = -1  # so that even a sparse network has a signal
        chosen = order <= np.sort(order)[max(_count(NODE_SHARE, order.size), 2) - 1]
        return np.flatnonzero(chosen[first] & chosen[second])
    if source.neighbours == "none":
        chances = (source.spread.argsort().argsort() + 1.0) ** 2
        size = _count(VARIABLE_SHARE, tests)
        return rng.choice(tests, size, replace=False, p=chances / chances.sum())
    return _nearest(rng, source, np.arange(tests))[: _count(BALL_SHARE, tests)]


def _nearest(rng: np.random.Generator, source: NoiseSource, among: Ints) -> Ints:
    """Order tests by their distance from a random one: in space, or else in correlation."""
    centre = rng.choice(among)
    if source.neighbours == "lattice":
        places = np.argwhere(source.sites)
        distances = ((places - places[centre]) ** 2).sum(axis=1)
    elif source.neighbours == "mesh":
        vertex = np.flatnonzero(source.sites)[centre]
        distances = dijkstra(source.adjacency, directed=False, indices=vertex)[source.sites]
    else:
        centred = np.nan_to_num(source.values - np.nanmean(source.values, axis=0))
        distances = -(centred[:, centre] @ centred) / source.spread
    return among[np.argsort(distances[among], kind="stable")]


def _count(share: float, total: int) -> int:
    return max(1, round(share * total))
