"""Shuffle real subjects, plant effects, and compute what the methods take."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge
from scipy import special

from simstudy.generators._contract import Data, lattice_coords, provides
from simstudy.generators._real_noise import datasets
from simstudy.generators._real_noise.patterns import Pattern, effect_profile
from simstudy.generators._real_noise.source import NoiseSource
from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._lesion_tests import lesion_tests
from simstudy.statistics._linear_model import linear_model
from simstudy.statistics._two_sample import two_sample

SYNTHETIC = "The synthetic field is simulated noise, not real data"


@provides(
    *("p", "z", "aux", "blind_aux", "covariates", "se", "prevalence", "coords", "mask", "samples"),
    *("values", "predictor", "adjust", "robust", "alternative", "neighbours"),
)
def real_noise(
    rng: np.random.Generator,
    dataset: str = "synthetic",
    pattern: Pattern = "clustered",
    effect: Annotated[float, Ge(0)] = 2.8,
    test: Literal["linear", "logistic"] = "linear",
    data_dir: Path | None = None,
) -> Data:
    """Plant effects, which give t a mean of about `effect`, in a data set's shuffled noise.

    `dataset` is "synthetic", a folder under `data_dir` that docs/data.md lists, or a ``.npz``
    file there that :meth:`NoiseSource.save` wrote. The "logistic" test is that of lesion maps.

    Inputs are shaped like the lattice, and otherwise flat; a network is its upper triangle by rows.
    `mask` says which are tested. `blind_aux`, `covariates` and `se` ignore the labels. `samples`
    exists for two groups with nothing to adjust for; under other designs `aux` is `blind_aux`.
    `values` holds all subjects, and the inputs after it are the keywords of ``neighbour_bh``.
    """
    source = shuffled(rng, _source(dataset, data_dir))
    profile = effect * effect_profile(rng, source, pattern)
    values = planted(rng, source, profile, coherent=pattern != "scattered")
    data = _inputs(source, values, test)
    data["truth"] = _place(profile != 0, data["mask"])
    if dataset == "synthetic":
        data["note"] = SYNTHETIC
    return data


def shuffled(rng: np.random.Generator, source: NoiseSource) -> NoiseSource:
    """Shuffle the subjects against the design or, if it has no predictor, flip their signs."""
    subjects = len(source.values)
    if source.predictor is None:
        signs = rng.choice(np.array([-1, 1], dtype=np.int8), (subjects, 1))
        return replace(source, values=source.values * signs)
    order = rng.permutation(subjects)
    adjust = source.adjust
    if adjust is not None and source.values.dtype == bool:
        adjust = adjust[order]  # binary data are not residuals, so they still depend on these
    return replace(source, values=source.values[order], adjust=adjust)


def planted(
    rng: np.random.Generator, source: NoiseSource, effects: Floats, coherent: bool
) -> np.ndarray:
    """Return the values with each test's effect added, in units of its standard error.

    Binary values are switched, with the probability that shifts their mean as much, or as far as
    it can go. If `coherent`, one draw decides all of a subject's switches, as a lesion would.
    """
    values, signals = source.values.copy(), np.flatnonzero(effects)
    unit = source.model.x / np.linalg.norm(source.model.x)
    shifts = np.outer(unit, effects[signals] * source.spread[signals])
    if values.dtype != bool:
        values[:, signals] += shifts
        return values
    before = values[:, signals]
    share = before.mean(axis=0)
    draws = rng.random((len(values), 1) if coherent else before.shape)
    values[:, signals] = np.where(before, draws >= -shifts / share, draws < shifts / (1 - share))
    return values


def _source(dataset: str, data_dir: Path | None) -> NoiseSource:
    if dataset == "synthetic":
        return datasets.synthetic()
    if dataset not in datasets.READERS and not dataset.endswith(".npz"):
        raise ValueError(
            f"dataset must be a .npz file or one of synthetic, {', '.join(datasets.READERS)}; "
            f"not {dataset!r}"
        )
    if data_dir is None:
        raise ValueError(f"the data are needed: set data_dir to a folder with {dataset}")
    name = dataset.partition("/")[0] if dataset in datasets.READERS else dataset
    path = Path(data_dir, name).resolve()
    return _read(dataset, path, path.stat().st_mtime_ns)


@lru_cache(maxsize=len(datasets.READERS))
def _read(dataset: str, path: Path, modified: int) -> NoiseSource:
    """Read a source once a process, and again if its file is replaced."""
    return datasets.READERS.get(dataset, NoiseSource.load)(path)


def _inputs(source: NoiseSource, values: np.ndarray, test: str) -> Data:
    mask = source.sites
    if source.neighbours == "network":
        mask = (mask | mask.T)[np.triu_indices(len(mask), 1)]
    predictor, subjects = source.predictor, len(values)

    if test == "logistic":
        lesions = lesion_tests(values, np.asarray(predictor))
        z, p = lesions.z, lesions.p
    else:
        z = linear_model(values, predictor, adjust=source.adjust, robust=source.robust).z
        p = special.ndtr(-z) if source.one_sided else 2 * special.ndtr(-np.abs(z))

    def mean() -> Floats:
        return np.nanmean(values, axis=0, dtype=float)

    def spread() -> Floats:
        """Return the standard deviation that a null test implies: about 0, if it has no mean."""
        centred = values - (0.0 if predictor is None else mean())
        return np.maximum(np.sqrt(np.nanmean(centred**2, axis=0)), np.finfo(float).tiny ** 0.25)

    def blind_aux() -> Floats:
        return np.log(spread()) if predictor is None else mean() * np.sqrt(subjects) / spread()

    def covariates() -> Floats:
        columns = [spread()] if predictor is None else [spread(), mean()]
        return np.stack([_place(column, mask) for column in columns], axis=-1)

    def groups() -> tuple[np.ndarray, np.ndarray]:
        if not source.has_two_groups:
            raise ValueError("there are no samples unless the design is just two groups")
        first = predictor == np.max(np.asarray(predictor))
        return values[first], values[~first]

    def se() -> Floats:
        return lesions.se if test == "logistic" else spread() / np.linalg.norm(source.model.x)

    return {
        "p": _place(p, mask, 1),
        "z": _place(z, mask),
        "aux": lambda: _place(
            two_sample(*groups()).aux if source.has_two_groups else blind_aux(), mask
        ),
        "blind_aux": lambda: _place(blind_aux(), mask),
        "covariates": covariates,
        "se": lambda: _place(se(), mask, 1),
        "prevalence": lambda: _place(mean(), mask),
        "coords": lambda: lattice_coords(mask.shape),
        "mask": mask,
        "samples": lambda: tuple(_place(group, mask) for group in groups()),
        "values": lambda: _place(values, mask),
        "predictor": predictor,
        "adjust": source.adjust,
        "robust": source.robust,
        "alternative": "greater" if source.one_sided else "two-sided",
        "neighbours": source.adjacency if source.neighbours == "mesh" else source.neighbours,
    }


def _place(values: np.ndarray, mask: Bools, elsewhere: float = 0) -> np.ndarray:
    """Spread the last axis over the true sites of the mask."""
    shape = (*values.shape[:-1], *mask.shape)
    if mask.all():
        return values.reshape(shape)
    placed = np.full(shape, elsewhere, dtype=values.dtype)
    placed[..., mask] = values
    return placed
