"""`mirror` on a line, on a plane and in a volume, with and without signals."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from benchmarks.timing import Case
from simstudy import methods


def prepare(shape: tuple[int, ...], mu: float = 2.5) -> Callable[[], object]:
    rng = np.random.default_rng(0)
    rate = np.full(shape, 0.01)
    edge = 0.1 ** (1 / len(shape))  # the cluster holds a tenth of the sites
    rate[tuple(slice(n // 4, n // 4 + round(edge * n)) for n in shape)] = 0.8
    shift = mu * (rng.random(shape) < rate)
    p = 2 * special.ndtr(-np.abs(rng.normal(shift)))
    return partial(methods.mirror, p, rng.normal(shift))


# With no signal nearly every test is revealed, which takes the most fits.
CASES = [
    Case("mirror", "5,000 sites", partial(prepare, (5000,)), target_seconds=0.1),
    Case("mirror, no signal", "5,000 sites", partial(prepare, (5000,), 0), target_seconds=0.1),
    Case("mirror, plane", "200 x 250 sites", partial(prepare, (200, 250))),
    Case("mirror, volume", "100³ voxels", partial(prepare, (100,) * 3), target_seconds=30),
    Case(
        "mirror, volume with no signal",
        "100³ voxels",
        partial(prepare, (100,) * 3, 0),
        target_seconds=30,
    ),
]
