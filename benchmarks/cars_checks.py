"""Print the table of docs/methods/cars.md: ``python -m benchmarks.cars_checks``."""

import numpy as np

from benchmarks.mirror_checks import print_row, rates
from simstudy import methods
from simstudy.generators._mean_blocks import mean_blocks

REPLICATES = 400
NULL = {"k": 0, "variances": "unequal"}
SITUATIONS = {
    "20 signals": {"k": 20, "variances": "equal"},
    "20 signals whose means cancel": {"k": 20, "mean_x": 3, "mean_y": -3, "mean_scale": 50},
    **{f"No signal, {n} subjects a group": NULL | {"nx": n, "ny": n} for n in (15, 30, 50)},
}


def outcome(seed: int, parameters: dict) -> tuple[float, ...]:
    data = mean_blocks(np.random.default_rng(seed), **parameters)
    z, aux, p = (data[name]() if callable(data[name]) else data[name] for name in ("z", "aux", "p"))
    by_bh = rates(methods.bh(p).rejected, data["truth"])
    return *rates(methods.cars(z, aux).rejected, data["truth"]), by_bh[1]


if __name__ == "__main__":
    print("| Situation | FDR | Power | BH's power |\n|---|--:|--:|--:|")
    for name, parameters in SITUATIONS.items():
        print_row(name, [outcome(seed, parameters) for seed in range(REPLICATES)])
