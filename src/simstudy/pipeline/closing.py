"""The last lines of a run: what failed, the verdicts, and where to look."""

import csv
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from simstudy.engine.errors import UserError
from simstudy.engine.store.parquet import package_versions, read_metadata
from simstudy.pipeline.layout import RESULTS
from simstudy.pipeline.plan import Plan

_MOST_LINES = 8  # of one kind
_DECIDE_NUMBERS = ("numpy", "scipy", "numba", "igraph")


def closing_lines(plan: Plan, studies: Sequence[str]) -> Iterator[str]:
    """Yield the lines about the studies that a run was asked for. Nothing outdated is quoted."""
    tables = {name: RESULTS / name / "replicates.parquet" for name in studies}
    current = {name: about for name in studies if (about := _if_current(plan, name))}
    failures = [line for about in current.values() for line in about["failures"]]
    yield from _at_most("WARNING", failures)
    if failures:
        yield "Failed rows are left out. `--config retry_failed=true` runs just those again."
    warned = [f"{m} in {name}" for name, about in current.items() for m in about.get("warned", [])]
    if warned:
        more = f" and {len(warned) - 4} more" if len(warned) > 4 else ""
        yield f"Warnings, counted in the summaries, came from {', '.join(warned[:4])}{more}."
    untracked = [line for about in current.values() for line in about["untracked"]]
    yield from _at_most("Changes to this would go unseen:", untracked)
    yield from _other_versions(current)

    if outdated := [name for name in studies if name not in current]:
        more = f" and {len(outdated) - 4} more" if len(outdated) > 4 else ""
        yield f"Not up to date: the results of {', '.join(outdated[:4])}{more}."
    scorecard, report = RESULTS / "scorecard.csv", RESULTS / "report.html"
    is_whole = current.keys() == plan.active.keys()
    if is_whole and _is_newer(scorecard, [plan.stamps["scorecard"], *tables.values()]):
        yield from _verdicts(scorecard)
    if is_whole and _is_newer(report, [plan.stamps["report"], scorecard, *plan.drawings()]):
        yield f"Report: {report.absolute()}"
    elif current:
        folder = RESULTS / next(iter(current)) if len(current) == 1 else RESULTS
        yield f"Results: {folder.absolute()}"


def _if_current(plan: Plan, name: str) -> Mapping[str, Any] | None:
    table = RESULTS / name / "replicates.parquet"
    if not _is_newer(table, [plan.stamps[f"results/{name}"], *plan.blocks(name)]):
        return None
    try:
        return read_metadata(table)
    except UserError:
        return None


def _is_newer(output: Path, inputs: Sequence[Path | str]) -> bool:
    try:
        return all(output.stat().st_mtime >= Path(file).stat().st_mtime for file in inputs)
    except OSError:
        return False


def _at_most(heading: str, lines: Sequence[str]) -> Iterator[str]:
    for line in lines[:_MOST_LINES]:
        yield f"{heading} {line}"
    if len(lines) > _MOST_LINES:
        yield f"The report lists {len(lines) - _MOST_LINES} more."


def _other_versions(tables: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    now = package_versions()
    others = {
        f"{package} {version}"
        for about in tables.values()
        for package in _DECIDE_NUMBERS
        for version in about["packages"].get(package, now[package]).split(", ")
        if version != now[package]
    }
    if others:
        yield (
            f"Some rows were computed with {', '.join(sorted(others))}, which you no longer use. "
            "`--forceall` computes them again."
        )


def _verdicts(scorecard: Path) -> Iterator[str]:
    with scorecard.open(encoding="utf-8", newline="") as file:
        counts = Counter(row["verdict"] for row in csv.DictReader(file))
    if counts:
        yield (
            f"Verdicts: {counts['reproduced']:,} reproduced, {counts['differs']:,} differ, "
            f"{counts['undecided']:,} undecided."
        )
