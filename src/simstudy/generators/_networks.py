"""The five structures of the network paper: two groups of subjects, a symmetric matrix each."""

import math
import random
from functools import cache
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge

from simstudy.generators._contract import Data, Positive, Probability, provides
from simstudy.generators._network_subjects import bernoulli_subjects, wishart_subjects
from simstudy.generators._single_precision import Singles, log_counts
from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._links import link_statistics
from simstudy.statistics._two_sample import TwoSample

Structure = Literal["power_law", "block", "erdos_renyi", "mixture", "wishart"]
Transform = Literal["log1p", "log_or_zero", "none"]

BACKGROUND = 0.3
POWER_LAW_EXPONENT = 2.1
WISHART_DF = 300


@provides("p", "z", "aux", "se", "samples")
def networks(
    rng: np.random.Generator,
    structure: Structure = "erdos_renyi",
    p: Annotated[int, Ge(2)] = 100,
    n: Annotated[int, Ge(2)] = 100,
    sparsity: Probability = 0.1,
    equal_groups: bool = False,
    ddof: Literal[0, 1] = 1,
    block_rate: Positive = 1.0,
    wishart_transform: Transform = "log1p",
) -> Data:
    """Draw two groups of n networks on p nodes. The tests are the links above the diagonal.

    Each group departs from the background on a shared set of links and on a set of its own. With
    `equal_groups` the second group has all the parameters of the first, so no link differs.
    Variances are divided by n - `ddof`. In the block structure a link within a block enters a set
    with probability `block_rate` times `sparsity`. `wishart_transform` says what is observed of an
    entry W: with the count c = round(exp W), it is log(1 + c), log c with 0 for c = 0, or W itself.
    """
    shares = (0.75, 0.25, 0.25) if structure == "wishart" else (0.5, 0.5, 0.5)
    shared, *own = (_link_set(rng, structure, p, sparsity, share, block_rate) for share in shares)
    supports = shared | np.array(own)
    groups = (0, 0) if equal_groups else (0, 1)

    samples: tuple[np.ndarray, ...]
    if structure == "wishart":
        sigmas = [_covariance(rng, p, support) for support in supports]
        truth = supports.any(axis=0) & (not equal_groups)
        samples = tuple(_observe_wishart(rng, sigmas[d], n, wishart_transform) for d in groups)
    else:
        means = _bernoulli_means(rng, supports, mixture=structure == "mixture")
        truth = means[groups[0]] != means[groups[1]]
        samples = tuple(bernoulli_subjects(rng, means[d], n) for d in groups)

    @cache
    def tests() -> TwoSample:
        return link_statistics(*samples, reference="normal", ddof=ddof)

    return {
        "truth": truth,
        "p": lambda: tests().p,
        "z": lambda: tests().z,
        "aux": lambda: tests().aux,
        "se": lambda: tests().se,
        "samples": samples,
    }


def _link_set(
    rng: np.random.Generator,
    structure: Structure,
    p: int,
    sparsity: float,
    share: float,
    block_rate: float,
) -> Bools:
    """Draw a set that holds `share` times `sparsity` of the links."""
    links = p * (p - 1) // 2
    size = math.floor(share * sparsity * links + 1e-9)
    if structure == "block":
        half = np.arange(p) < p // 2
        return _upper(half[:, None] == half) & (rng.random(links) < block_rate * sparsity)
    if structure == "power_law":
        return _power_law_graph(rng, p, size)
    chosen = np.zeros(links, dtype=bool)
    chosen[rng.choice(links, size, replace=False, shuffle=False)] = True
    return chosen


def _power_law_graph(rng: np.random.Generator, p: int, edges: int) -> Bools:
    import igraph

    # igraph draws from one global source, which is Python's `random` unless it is told otherwise.
    igraph.set_random_number_generator(random.Random(int(rng.integers(2**63))))
    try:
        graph = igraph.Graph.Static_Power_Law(p, edges, POWER_LAW_EXPONENT)
    finally:
        igraph.set_random_number_generator(random)
    ends = np.array(graph.get_edgelist(), dtype=int).reshape(-1, 2)
    adjacent = np.zeros((p, p), dtype=bool)
    adjacent[ends[:, 0], ends[:, 1]] = True
    return _upper(adjacent | adjacent.T)


def _bernoulli_means(rng: np.random.Generator, supports: Bools, *, mixture: bool) -> Floats:
    """On its support the first group is mostly high and the second mostly 0.5."""
    is_high = rng.random(supports.shape) < [[0.9], [0.1]]
    means = np.where(is_high, 0.7 if mixture else 0.8, 0.5)
    if mixture:
        means += 0.2 * rng.random(supports.shape[1])
    return np.where(supports, means, BACKGROUND)


def _covariance(rng: np.random.Generator, p: int, support: Bools) -> Floats:
    omega = np.zeros((p, p))
    omega[~np.tri(p, dtype=bool)] = support * rng.uniform(3, 5, support.size)
    omega += omega.T
    return omega + (abs(np.linalg.eigvalsh(omega)[0]) + 0.5) * np.eye(p)


def _observe_wishart(
    rng: np.random.Generator, sigma: Floats, n: int, transform: Transform
) -> Singles:
    subjects = np.empty((n, math.comb(len(sigma), 2)), dtype=np.float32)
    done = 0
    for w in wishart_subjects(rng, sigma, WISHART_DF, n):
        _transform(w, transform, out=subjects[done : done + len(w)])
        done += len(w)
    return subjects


def _transform(w: Singles, transform: Transform, out: Singles) -> None:
    if transform == "none":
        out[:] = w
    else:
        log_counts(w.ravel(), int(transform == "log1p"), out.reshape(-1, copy=False))


def _upper(matrix: Bools) -> Bools:
    return matrix[~np.tri(len(matrix), dtype=bool)]
