"""From a user's subjects to noise that is small enough to simulate many times."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import dijkstra

from simstudy.analysis._errors import InputError
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import SubjectData
from simstudy.generators._real_noise.source import NoiseSource, noise_of
from simstudy.numerics.arrays import Bools

_PARTS = {
    "lattice": "those nearest to the centre",
    "mesh": "a patch of the surface",
    "network": "the links among randomly chosen nodes",
    "none": "chosen at random",
}


def part_of(data: SubjectData, most_tests: int, journal: Journal) -> SubjectData:
    """Return the data at no more than `most_tests` features."""
    total = data.values.shape[1]
    if total <= most_tests:
        return data
    data = _neighbourhood(data, most_tests)
    journal.warnings.append(
        f"To save time, {data.values.shape[1]:,} of the {total:,} tests were used: "
        f"{_PARTS[data.neighbours]}. --max-tests raises that number."
    )
    return data


def noise_in(data: SubjectData) -> NoiseSource:
    """Return the subjects' values without the real effect."""
    lattice, neighbours = data.lattice, data.neighbours
    try:
        return noise_of(
            data.values,
            neighbours,  # type: ignore[arg-type]
            sites=_cropped(lattice.mask) if lattice and neighbours == "lattice" else None,
            adjacency=lattice.adjacency if lattice else None,
            robust=data.design.is_robust,
            one_sided=data.design.one_sided,
            **data.design.keywords,
        )
    except ValueError as error:
        raise InputError(data.source, str(error)) from None


def _neighbourhood(data: SubjectData, tests: int) -> SubjectData:
    """Keep neighbours together, since it is their correlation that defeats methods."""
    rng, total = np.random.default_rng(0), data.values.shape[1]
    if data.nodes:
        count = int((1 + np.sqrt(1 + 8 * tests)) / 2)
        chosen = rng.permutation(len(data.nodes)) < count
        first, second = np.triu_indices(len(data.nodes), 1)
        names = [name for name, kept in zip(data.nodes, chosen, strict=True) if kept]
        return replace(data, values=data.values[:, chosen[first] & chosen[second]], nodes=names)
    if data.lattice and data.neighbours == "lattice":
        distances = np.sum([(index - index.mean()) ** 2 for index in data.lattice.indices], axis=0)
    elif data.lattice and data.neighbours == "mesh":
        distances = dijkstra(data.lattice.adjacency, directed=False, indices=rng.integers(total))
    else:
        distances = rng.random(total)
    kept = np.zeros(total, dtype=bool)
    kept[np.argsort(distances, kind="stable")[:tests]] = True
    return data.with_features(kept)


def _cropped(mask: Bools) -> Bools:
    return mask[tuple(slice(index.min(), index.max() + 1) for index in np.nonzero(mask))]
