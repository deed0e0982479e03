"""Compare the CPU time of the costliest studies with that of another checkout.

    git worktree add ../before COMMIT
    python -m benchmarks.against ../before

The two take turns on the same replicates, so that a busy machine slows both alike.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.run import THREADS, duration

HERE = Path(__file__).parents[1]
# Each part's studies, and its methods: None stands for all that run at the study's full count.
PARTS = {
    "wabh_grid": (["wabh_grid"], None),
    "network_size": (["network_size"], None),
    "fdr_smoothing": (["laws_fig5", "laws_fig6", "laws_fig7"], ["fdr_smoothing"]),
}
PLANES = ([200, 200], [2000, 200], [600, 600])


class Checkout:
    """A process that runs one checkout's code, on one thread."""

    def __init__(self, folder: Path) -> None:
        if not (folder / "src" / "simstudy").is_dir():
            raise SystemExit(f"{folder} is not a checkout of simstudy")
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(HERE / "benchmarks" / "replicate_timer.py")],
            cwd=folder,
            env=os.environ | dict.fromkeys(THREADS, "1") | {"PYTHONPATH": str(folder / "src")},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def ask(self, *request: object) -> dict:
        """Call a function of `replicate_timer` there."""
        print(json.dumps(request), file=self._process.stdin, flush=True)
        if not (answer := self._process.stdout.readline()):
            raise SystemExit(f"a checkout failed at {request}")
        return json.loads(answer)


def time_study(
    pair: list[Checkout], study: str, names: list[str] | None, replicates: int
) -> tuple[np.ndarray, list[bool]]:
    """Return both CPU times scaled to the full count, and whether each two results agree."""
    theirs, ours = (checkout.ask("describe", study) for checkout in pair)
    full = max(theirs["replicates"].values())
    names = names or [name for name, count in theirs["replicates"].items() if count == full]
    if any(ours["replicates"].get(name, 0) < full for name in names):
        raise SystemExit(f"{study} has lost methods or replicates")
    if not set(theirs["settings"]) <= set(ours["settings"]):
        raise SystemExit(f"{study} has lost settings")
    for checkout in pair:  # the first call also imports and fills caches
        checkout.ask("replicate", study, theirs["settings"][0], names, replicates)
    seconds, agree = np.zeros(2), []
    for setting in theirs["settings"]:
        for number in range(replicates):
            a, b = (checkout.ask("replicate", study, setting, names, number) for checkout in pair)
            seconds += a["seconds"], b["seconds"]
            agree += np.equal(a["rejections"], b["rejections"]).tolist()
    return seconds * full / replicates, agree


def print_studies(pair: list[Checkout], parts: list[str], replicates: int) -> None:
    def row(name: str, seconds: np.ndarray, last: str) -> None:
        before, now = seconds / 60
        print(f"| {name} | {before:.1f} | {now:.1f} | {before / now:.2f} | {last} |", flush=True)

    print("| CPU minutes at full count | Other | This | Ratio | Same number of rejections |")
    print("|---|--:|--:|--:|--:|")
    total = np.zeros(2)
    for part in parts:
        studies, names = PARTS[part]
        timed = [time_study(pair, study, names, replicates) for study in studies]
        seconds, agree = sum(t for t, _ in timed), [same for _, each in timed for same in each]
        row(part, seconds, f"{sum(agree)} of {len(agree)}")
        total += seconds
    row("Together", total, "")


def print_scaling(pair: list[Checkout], replicates: int) -> None:
    print("\n| FDR smoothing, CPU a site | Other | This |\n|---|--:|--:|")
    for checkout in pair:
        checkout.ask("smoothing", [50, 50], 0)
    for shape in PLANES:
        sites = shape[0] * shape[1]
        count = replicates * (4 if shape == PLANES[0] else 1)
        runs = [[c.ask("smoothing", shape, n)["seconds"] for c in pair] for n in range(count)]
        cells = [f"{s / sites * 1e6:.1f} µs ({duration(s)})" for s in np.mean(runs, axis=0)]
        print(f"| {shape[0]} × {shape[1]} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("checkout", type=Path, help="the folder of the other checkout")
    parser.add_argument("--replicates", type=int, default=1, help="of each setting (default: 1)")
    parser.add_argument("--only", nargs="+", choices=[*PARTS, "scaling"], help="time only these")
    options = parser.parse_args()
    if options.replicates < 1:
        parser.error("--replicates must be at least 1")
    chosen = options.only or [*PARTS, "scaling"]
    pair = [Checkout(options.checkout.resolve()), Checkout(HERE)]
    if parts := [part for part in PARTS if part in chosen]:
        print_studies(pair, parts, options.replicates)
    if "scaling" in chosen:
        print_scaling(pair, options.replicates)


if __name__ == "__main__":
    main()
