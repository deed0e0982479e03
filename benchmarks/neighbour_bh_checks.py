"""Print the table of docs/methods/neighbour-bh.md: ``python -m benchmarks.neighbour_bh_checks``."""

import numpy as np
from scipy import ndimage

from simstudy import methods
from simstudy.numerics.arrays import Floats
from simstudy.statistics import two_sample

REPLICATES = 500
SHAPE = (40, 40)
EFFECT = 2.8  # the mean of Welch's t at a signal
# Both groups' sizes, the first's variance over the second's, and each one's smoothing in sites.
CONDITIONS = [
    ((20, 20), 4.0, (2.0, 2.0)),
    ((10, 30), 1.25, (2.0, 2.0)),
    ((10, 30), 4.0, (2.0, 2.0)),
    ((10, 30), 0.25, (2.0, 2.0)),
    ((10, 30), 4.0, (0.0, 0.0)),
    ((20, 20), 1.0, (2.0, 0.0)),
    ((10, 30), 1.0, (2.0, 0.0)),
]


def noise(rng: np.random.Generator, subjects: int, width: float) -> Floats:
    """Return normal images of variance 1, smoothed by a Gaussian kernel."""
    impulse = np.zeros(SHAPE)
    impulse[0, 0] = 1
    norm = np.linalg.norm(ndimage.gaussian_filter(impulse, width, mode="wrap"))
    white = rng.normal(size=(subjects, *SHAPE))
    return ndimage.gaussian_filter(white, (0, width, width), mode="wrap") / norm


def measure(sizes: tuple[int, int], ratio: float, widths: tuple[float, float]) -> Floats:
    """Return, by replicate and method: any rejection with no signal, the FDP, and the power."""
    truth = np.zeros(SHAPE, dtype=bool)
    truth[10:24, 10:24] = True
    shift = EFFECT * np.sqrt(ratio / sizes[0] + 1 / sizes[1]) * truth
    rows = []
    for replicate in range(REPLICATES):
        rng = np.random.default_rng(replicate)
        x, y = np.sqrt(ratio) * noise(rng, sizes[0], widths[0]), noise(rng, sizes[1], widths[1])
        null, planted = (
            [methods.neighbour_bh((first, y), rng=rng), methods.bh(two_sample(first, y).p)]
            for first in (x, x + shift)
        )
        rows.append(
            [
                [found.count > 0 for found in null],
                [found.rejected[~truth].sum() / max(found.count, 1) for found in planted],
                [found.rejected[truth].mean() for found in planted],
            ]
        )
    return np.array(rows, dtype=float)


def main() -> None:
    print("| Groups | Variance ratio | Smoothing | FDR, no signal | FDR | Power |")
    print("|---|--:|---|--:|--:|--:|")
    for sizes, ratio, widths in CONDITIONS:
        rows = measure(sizes, ratio, widths)
        means, errors = rows.mean(axis=0), rows.std(axis=0, ddof=1) / np.sqrt(REPLICATES)
        cells = [
            f"{ours:.3f} ± {error:.3f} ({bh:.3f})"
            for (ours, bh), (error, _) in zip(means, errors, strict=True)
        ]
        setting = f"{sizes[0]}, {sizes[1]} | {ratio:g} | {widths[0]:g}, {widths[1]:g}"
        print(f"| {setting} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
