"""The workflow's own cost, as a share of the simulation that it runs.

``python -m benchmarks.overhead SETTING...`` measures a fresh run with those ``--config`` settings.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from simstudy.engine.store.parquet import read_metadata

SAMPLE = ["scale=paper", "studies=[napa_fig5]"]  # a study of middling cost


def timed_run(folder: Path, settings: list[str]) -> tuple[float, float]:
    """Return the wall and CPU seconds of a run, its jobs included."""
    command = [sys.executable, "-m", "simstudy.cli", "run", "--cores", "2", "--config", *settings]
    start, before = time.perf_counter(), os.times()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    after = os.times()
    cpu = sum(after[2:4]) - sum(before[2:4])
    return time.perf_counter() - start, cpu


def print_overhead(settings: list[str] = SAMPLE) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wall, cpu = timed_run(folder, settings)
        work = sum(read_metadata(p)["seconds"] for p in folder.glob("results/*/replicates.parquet"))
        idle, _ = timed_run(folder, settings)
    print(
        f"\nWorkflow ({' '.join(settings)}): {wall:.0f} s on 2 cores. Of {cpu:.0f} CPU seconds, "
        f"{work:.0f} made data and ran methods; the rest, figures and report included, is "
        f"{(cpu - work) / work:.1%} of that. A rerun with nothing to do took {idle:.1f} s."
    )


if __name__ == "__main__":
    print_overhead(sys.argv[1:] or SAMPLE)
