"""`neighbour_bh` on smooth images, and on lesion masks of a whole brain."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import ndimage

from benchmarks.timing import Case
from simstudy import methods


def images() -> Callable[[], object]:
    noise = np.random.default_rng(0).normal(size=(60, 50, 100))
    x, y = np.split(ndimage.gaussian_filter(noise, (0, 1.5, 1.5)), 2)
    x[:, 10:30, 10:40] += 0.7 * y.std()
    return partial(methods.neighbour_bh, (x, y))


def lesions() -> Callable[[], object]:
    rng, shape = np.random.default_rng(0), (80, 100, 100)
    places = np.indices(shape, sparse=True)

    def ball() -> np.ndarray:
        squares = sum((axis - rng.integers(axis.size)) ** 2 for axis in places)
        return squares < rng.uniform(25, 50) ** 2

    masks = np.array([ball() for _ in range(131)])
    scores = masks[:, 30:45, 40:55, 40:55].mean(axis=(1, 2, 3)) + 0.4 * rng.normal(size=131)
    return partial(methods.neighbour_bh, masks, predictor=scores, alternative="greater")


CASES = [
    Case("neighbour_bh", "60 subjects, 5,000 sites", images, target_seconds=1),
    Case("neighbour_bh, lesions", "131 subjects, 800,000 voxels", lesions, target_seconds=300),
]
