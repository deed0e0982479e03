"""Measure every case, each in a process of its own on one thread: ``make bench``.

``python -m benchmarks.run WORD...`` measures the cases whose name holds one of the words.
"""

import importlib
import json
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path

from benchmarks.timing import Case, Unavailable

THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
BUDGET_SECONDS = 1.0  # of repeats, for one case


def cases_of(module: str) -> list[Case]:
    return list(importlib.import_module(f"benchmarks.{module}").CASES)


def measure(case: Case) -> dict[str, float | None]:
    """Return the median CPU seconds of a call, and the process's peak memory while it runs."""
    from simstudy.engine.run.clock import work_seconds

    call = case.prepare()
    times: list[float] = []
    peak = None
    while len(times) < 25 and sum(times) < BUDGET_SECONDS * (3 if len(times) < 2 else 1):
        reset_peak_memory()
        start = work_seconds()
        result = call()
        timed_itself = type(result) is float
        times.append(result if timed_itself else work_seconds() - start)
        peak = None if timed_itself else peak_memory()
    # The first call also imports and warms caches; it counts only if it is too slow to repeat.
    return {"seconds": statistics.median(times[1:] or times), "megabytes": peak}


def reset_peak_memory() -> None:
    if Path("/proc/self/clear_refs").exists():
        Path("/proc/self/clear_refs").write_text("5")


def peak_memory() -> float | None:
    status = Path("/proc/self/status")
    found = status.exists() and re.search(r"VmHWM:\s+(\d+)", status.read_text())
    return int(found[1]) / 1024 if found else None


def measure_apart(module: str, index: int) -> dict:
    command = [sys.executable, "-m", "benchmarks.run", "--case", module, str(index)]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def print_methods(words: list[str]) -> None:
    print("| Case | Size | CPU | Peak memory | Against target or peer |\n|---|---|--:|--:|---|")
    seconds: dict[tuple[str, str], float] = {}
    for file in sorted(Path(__file__).parent.glob("cases_*.py")):
        for index, case in enumerate(cases_of(file.stem)):
            if words and not any(word.lower() in case.name.lower() for word in words):
                continue
            name = case.name.removesuffix(f", {case.size}")
            result = measure_apart(file.stem, index)
            if "unavailable" in result:
                print(f"| {name} | {case.size} | | | not run: {result['unavailable']} |")
                continue
            taken = seconds[case.name, case.size] = result["seconds"]
            remark = ""
            if case.target_seconds:
                verdict = "met" if taken <= case.target_seconds else "**missed**"
                remark = f"target {duration(case.target_seconds)}: {verdict}"
            elif ours := seconds.get((str(case.peer_of), case.size)):
                remark = f"{taken / ours:,.1f} times ours"
            memory = f"{result['megabytes']:.0f} MB" if result["megabytes"] else ""
            print(
                f"| {name} | {case.size} | {duration(taken)} | {memory} | {remark} |",
                flush=True,
            )


if __name__ == "__main__":
    os.environ.update(dict.fromkeys(THREADS, "1"))
    if sys.argv[1:2] == ["--case"]:
        try:
            print(json.dumps(measure(cases_of(sys.argv[2])[int(sys.argv[3])])))
        except Unavailable as reason:
            print(json.dumps({"unavailable": str(reason)}))
    else:
        print_methods(sys.argv[1:])
        if not sys.argv[1:]:
            from benchmarks.overhead import print_overhead

            print_overhead()
