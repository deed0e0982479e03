"""Two groups on a square lattice, with a switch for each assumption that a method may lean on."""

from functools import cache
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge

from simstudy.generators._contract import Count, Data, lattice_coords, provides
from simstudy.generators._group_draws import t_noise
from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._two_sample import Moments, compare

T_DEGREES = 3


@provides("p", "z", "aux", "blind_aux", "se", "coords", "mask", "samples")
def stress_lattice(
    rng: np.random.Generator,
    signals: Count = 250,
    mu: float = 2.5,
    side_information: Literal["informative", "useless", "misleading"] = "informative",
    noise: Literal["normal", "t"] = "normal",
    noise_range: Annotated[float, Ge(0)] = 0.0,
    n: Annotated[int, Ge(4)] = 30,
    variances: Literal["known", "estimated"] = "known",
    width: Annotated[int, Ge(10)] = 50,
) -> Data:
    """Draw two groups of n subjects whose z has mean `mu` at `signals` of width² sites.

    Informative: the signals lie in two squares, and their auxiliary statistic has mean `mu` too.
    Useless: they lie anywhere, and it is noise. Misleading: they avoid the squares, and it has
    mean `mu` on the nulls there. The noise has variance 1, is normal or t with 3 degrees of
    freedom, and has correlation exp(-d² / noise_range²) at distance d. Estimated variances give
    Welch's test, and then `aux` shares them with p. `se` and `blind_aux`, the standardised mean of
    all subjects, are built to say nothing about a null p-value.
    """
    squares = _squares(width)
    allowed = {"informative": squares, "useless": np.ones_like(squares), "misleading": ~squares}
    places = np.flatnonzero(allowed[side_information])
    if signals > places.size:
        raise ValueError(f"there is room for {places.size} signals, not {signals}")
    truth = np.zeros_like(squares)
    truth.flat[rng.choice(places, signals, replace=False)] = True
    nowhere = np.zeros_like(squares)
    raised = {"informative": truth, "useless": nowhere, "misleading": squares}[side_information]

    values = _noise(rng, 2 * n, width, noise, noise_range)
    x, y = values[:n], values[n:]
    half_shift = mu / np.sqrt(2 * n)
    x += half_shift * (1.0 * raised + truth)
    y += half_shift * (1.0 * raised - truth)

    def summarise(group: Floats) -> Moments:
        variance = np.ones(truth.shape) if variances == "known" else group.var(axis=0, ddof=1)
        return Moments(group.mean(axis=0), variance, n)

    tests = compare(summarise(x), summarise(y), use_t=variances == "estimated")
    # A null z-test is independent of the spread within groups, and a null t-test of that of all.
    if variances == "known":
        spread, blind_aux = np.sqrt((x.var(axis=0, ddof=1) + y.var(axis=0, ddof=1)) / 2), tests.aux
    else:
        spread = values.std(axis=0, ddof=1)
        blind_aux = values.mean(axis=0) * np.sqrt(2 * n) / spread
    return {
        "truth": truth,
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "blind_aux": blind_aux,
        "se": spread * np.sqrt(2 / n),
        "coords": lambda: lattice_coords(truth.shape),
        "mask": tests.tested,
        "samples": (x, y),
    }


def _squares(width: int) -> Bools:
    """Return two squares on the diagonal, which together cover about a sixth of the lattice."""
    inside = np.zeros((width, width), dtype=bool)
    for corner in (0.12, 0.6):
        stretch = slice(round(corner * width), round((corner + 0.28) * width))
        inside[stretch, stretch] = True
    return inside


def _noise(rng: np.random.Generator, subjects: int, width: int, kind: str, reach: float) -> Floats:
    if kind == "t":
        flat = t_noise(rng, T_DEGREES, (subjects, width**2)) * np.sqrt(1 - 2 / T_DEGREES)
    else:
        flat = rng.standard_normal((subjects, width**2))
    images = flat.reshape(subjects, width, width)
    if reach == 0:
        return images
    root = _correlation_root(width, reach)
    return root @ images @ root


@cache
def _correlation_root(width: int, reach: float) -> Floats:
    """Return the symmetric square root of the correlations along one axis."""
    lags = np.subtract.outer(np.arange(width), np.arange(width))
    values, vectors = np.linalg.eigh(np.exp(-((lags / reach) ** 2)))
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
