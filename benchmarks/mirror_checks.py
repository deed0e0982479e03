"""Print the tables of docs/methods/mirror.md: ``python -m benchmarks.mirror_checks [DATA_DIR]``."""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import ndimage, special, stats

from simstudy import methods
from simstudy.analysis._calls import MethodCalls
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import Design, SubjectData
from simstudy.analysis.commands.testing import tests_of
from simstudy.methods._mirror.smoothness import noise_is_smooth
from simstudy.numerics.arrays import Bools

REPLICATES = 200
GENES = 3000
SHAPE = (60, 60)
LEVEL = 0.05


def rates(rejected: Bools, truth: Bools) -> tuple[float, float]:
    false, true = (rejected & ~truth).sum(), (rejected & truth).sum()
    return false / max(false + true, 1), true / max(truth.sum(), 1)


def print_row(name: str, rows: Sequence[Sequence[float]]) -> None:
    values = np.array(rows, dtype=float)
    cells = [f"{m:.3f} ({e:.3f})" for m, e in zip(values.mean(0), stats.sem(values), strict=True)]
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def pile(seed: int, low: float, high: float, marked: bool) -> tuple[float, ...]:
    rng = np.random.default_rng([1, seed])
    depth = rng.random(GENES)
    piled = (depth if marked else rng.random(GENES)) < 0.15
    truth = ~piled & (rng.random(GENES) < 0.2 * depth)
    p = 2 * special.ndtr(-np.abs(rng.normal(3 * truth)))
    p[piled] = rng.uniform(low, high, piled.sum())
    rejected = methods.mirror(p, depth, spatial=False).rejected
    return *rates(rejected, truth), rates(methods.bh(p).rejected, truth)[1]


def image(seed: int, width: float, effect: float, negative: bool) -> tuple[float, ...]:
    z = np.random.default_rng([2, seed]).normal(size=SHAPE)
    impulse = np.zeros(SHAPE)
    impulse[0, 0] = 1
    z, kernel = (ndimage.gaussian_filter(x, width, mode="wrap") for x in (z, impulse))
    truth = np.zeros(SHAPE, dtype=bool)
    truth[5:20, 5:20] = effect > 0
    z = z / np.linalg.norm(kernel) + effect * truth
    if negative:
        z[30:55, 30:55] -= effect
    p = special.ndtr(-z) if negative else 2 * special.ndtr(-np.abs(z))
    smooth = noise_is_smooth(p, LEVEL)
    rejected = methods.mirror(p, spatial=not smooth).rejected
    return smooth, *rates(rejected, truth), rates(methods.bh(p).rejected, truth)[1]


def unequal_variances(seed: int, smaller: int) -> list[float]:
    """Return the FDP of mirror and of BH on 40 subjects, given what `analyze` gives them."""
    first, truth = np.arange(40) < smaller, np.arange(GENES) < 150
    values = np.random.default_rng([3, seed]).normal(size=(40, GENES))
    values[first] = np.sqrt(1.25) * values[first] + 1.1 * truth
    design = Design(1.0 * first, groups=("a", "b"), test="welch")
    calls = MethodCalls(tests_of(SubjectData(Path(), values, design), Journal()).tests, LEVEL)
    return [rates(calls.run(name).rejected, truth)[0] for name in ("mirror", "bh")]


def main() -> None:
    seeds = range(REPLICATES)
    print("| Pile | FDR | Power | BH's power |")
    for marked in (True, False):
        for low, high in ((0.88, 0.88), (0.8, 0.9), (0.89, 0.9)):
            name = f"{low} to {high}, {'marked' if marked else 'unmarked'}"
            print_row(name, [pile(seed, low, high, marked) for seed in seeds])

    print("\n| Map | Location left out | FDR | Power | BH's power |")
    print_row("negative patch", [image(seed, 0, 2.5, True) for seed in seeds])
    for effect in (2.5, 0):
        for width, correlation in ((0, 0), (0.58, 0.41), (1, 0.78), (2, 0.94)):
            name = f"correlation {correlation}, effect {effect}"
            print_row(name, [image(seed, width, effect, False) for seed in seeds])

    print("\n| Variance ratio 1.25 | FDR | BH's FDR |")
    for smaller in (20, 10):
        name = f"{smaller} and {40 - smaller} subjects"
        print_row(name, [unequal_variances(seed, smaller) for seed in seeds])

    if len(sys.argv) > 1:
        print("\n| Set | BH | AdaPT | mirror |")
        for path in sorted(Path(sys.argv[1], "pvalue_sets").glob("*.csv.gz")):
            table = pd.read_csv(path)
            p, x = table["p"].to_numpy(), table["covariate"].to_numpy()
            results = methods.bh(p), methods.adapt(p, x), methods.mirror(p, x, spatial=False)
            print(f"| {path.name.split('.')[0]} | {' | '.join(str(r.count) for r in results)} |")


if __name__ == "__main__":
    main()
