"""Time replicates for `benchmarks.against`, with whichever simstudy is on the path.

Each line of input is a request in JSON, and gets one line of output.
"""

import json
import sys
from dataclasses import replace
from functools import cache

import numpy as np

from simstudy import methods

try:
    from simstudy.engine.config.loading import load_study
    from simstudy.engine.config.settings import load_settings
    from simstudy.engine.run.blocks import Block, run_block
    from simstudy.engine.run.clock import work_seconds
except ModuleNotFoundError:  # the layout of version 0.1
    from simstudy.engine.blocks import Block, run_block
    from simstudy.engine.clock import work_seconds
    from simstudy.engine.loading import load_study
    from simstudy.engine.settings import load_settings


@cache
def at_paper_scale(study: str):
    loaded = load_study(study, load_settings({"scale": "paper"}))
    # A job starts one worker process for hundreds of replicates. Here it would be one for each.
    return replace(loaded, isolate=False) if hasattr(loaded, "isolate") else loaded


def describe(study: str) -> dict:
    """Return the settings of a study, and each method's number of replicates."""
    loaded = at_paper_scale(study)
    return {
        "settings": [str(scenario) for scenario in loaded.grid],
        "replicates": {name: method.replicates for name, method in loaded.methods.items()},
    }


def replicate(study: str, setting: str, names: list[str], number: int) -> dict:
    """Make one data set and run these methods on it, as a job of the workflow does."""
    loaded = at_paper_scale(study)
    scenario = next(scenario for scenario in loaded.grid if str(scenario) == setting)
    chosen = tuple(loaded.methods[name] for name in names)
    start = work_seconds()
    rows = list(run_block(Block(loaded, (scenario,), chosen, range(number, number + 1))))
    seconds = work_seconds() - start
    for row in rows:
        if row.get("error"):
            raise RuntimeError(row["error"])
    return {"seconds": seconds, "rejections": [row["rejections"] for row in rows]}


def smoothing(shape: list[int], number: int) -> dict:
    """Run FDR smoothing on a plane whose every 200 × 200 sites hold one square of signal."""
    rng = np.random.default_rng(number)
    rows, columns = (np.abs(np.arange(side) % 200 - 100) < 35 for side in shape)
    signals = rng.random(shape) < np.where(np.outer(rows, columns), 0.9, 0.01)
    z = rng.normal(3.0 * signals)
    start = work_seconds()
    result = methods.fdr_smoothing(z)
    return {"seconds": work_seconds() - start, "rejections": [int(result.rejected.sum())]}


if __name__ == "__main__":
    for line in sys.stdin:
        task, *arguments = json.loads(line)
        answer = {"describe": describe, "replicate": replicate, "smoothing": smoothing}[task]
        print(json.dumps(answer(*arguments)), flush=True)
