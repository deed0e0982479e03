"""The blocks on disk: writing one, and telling which of its rows still count."""

import json
import resource
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simstudy.engine.config.study import Study
from simstudy.engine.files import atomic
from simstudy.engine.run.blocks import Block
from simstudy.engine.run.rows import Row
from simstudy.engine.store import watching
from simstudy.engine.store.digests import digest
from simstudy.engine.store.footprints import PROGRAM, Footprint, changed, footprint, short_name
from simstudy.engine.store.grounds import grounds_of
from simstudy.engine.store.parquet import (
    block_schema,
    read_metadata,
    read_table,
    rows_to_table,
    write_table,
)

FORCED = ".forced"  # the folder, among the blocks, that says which rows were to be replaced
FORMAT_1 = (
    "the rows have format 1, which did not record what your code loaded or seed the global "
    "random states"
)


@dataclass(frozen=True)
class StoredBlock:
    """A block's file, and the rows in it that the study may use."""

    path: Path
    tasks: frozenset[str]
    replicates: Sequence[int]
    void: Mapping[str, str]  # tasks that the study wants, and why these rows do not count
    metadata: Mapping[str, Any]

    def failed(self, *, measures: bool = False) -> Mapping[str, list[int]]:
        """Return by task the replicates on which the method failed, or else a measure."""
        if self.metadata["format_version"] > 1:
            return self.metadata["failed_measures" if measures else "failed"]
        return {} if measures else _failed(read_table(self.path).to_pylist(), "error")

    def programs(self) -> dict[str, list[str]]:
        """Return by task the other programs that its code started."""
        return {
            task: [name.removeprefix(PROGRAM) for name in used if name.startswith(PROGRAM)]
            for used, tasks in self.metadata.get("footprints", [])
            for task in self.tasks.intersection(tasks)
        }


def write_block(block: Block, rows: Iterable[Row], results: Path, forced_at: float = 0.0) -> None:
    """Store a block's rows, with what they rest on and what the whole job cost.

    If a run that began at `forced_at` was told to recompute them, no older row of these tasks
    counts any longer, in whatever block.
    """
    rows = list(rows)
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    metadata = {
        "tasks": block.tasks,
        "replicates": [block.replicates[0], block.replicates[-1] + 1],
        "made": max(time.time(), forced_at),
        "failed": _failed(rows, "error"),
        "failed_measures": _failed(rows, "_measure_errors"),
        "footprints": _footprints(block, rows),
        "grounds": grounds_of(block.study, block.scenarios, block.methods),
        "job_seconds": time.process_time() + ended.ru_utime + ended.ru_stime,
        "peak_rss": max(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, ended.ru_maxrss),
    }
    if not isinstance(block.replicates, range):
        metadata["only"] = list(block.replicates)
    path = results / block.path
    if forced_at:
        with atomic(path.parents[1] / FORCED / f"{path.stem}.json") as partial:
            partial.write_text(json.dumps(dict.fromkeys(block.tasks, forced_at)))
    write_table(rows_to_table(rows, block_schema(block.study.measures)), path, metadata)


def all_blocks(study: Study, results: Path) -> list[StoredBlock]:
    """Return every block in a study's folder, the newest first."""
    folder = results / study.name / "blocks"
    judge = _Judge(study, folder)
    blocks = []
    for path in sorted(folder.glob("*/s*.parquet")):
        metadata = read_metadata(path)
        replicates = metadata.get("only") or range(*metadata["replicates"])
        wanted = {task for task in metadata["tasks"] if replicates[0] < judge.wanted.get(task, 0)}
        void = {task: reason for task in wanted if (reason := judge.objection(task, metadata))}
        blocks.append(
            StoredBlock(path, frozenset(wanted - void.keys()), replicates, void, metadata)
        )
    return sorted(blocks, key=lambda block: -block.metadata.get("made", 0))


def digest_of(blocks: Iterable[StoredBlock]) -> str:
    """Return a digest of the rows in use, by which a table is known to be made from them."""
    return digest(
        sorted((b.path.name, b.metadata.get("made", 0), sorted(b.tasks)) for b in blocks if b.tasks)
    )


class _Judge:
    """Knows what a study wants, and what would keep stored rows from serving."""

    def __init__(self, study: Study, folder: Path) -> None:
        self.wanted: dict[str, int] = defaultdict(int)
        self.imported: dict[str, Footprint | None] = {}  # None for built-in code alone
        uses = watching.uses()
        imported = {
            method: footprint(uses, own, on_import=True)
            if (own := study.own_code(method))
            else None
            for method in study.methods.values()
        }
        for scenario in study.scenarios:
            for method in study.methods_at(scenario):
                task = study.task(scenario, method)
                self.wanted[task] = max(self.wanted[task], method.replicates)
                self.imported[task] = imported[method]
        self.forced_at: dict[str, float] = defaultdict(float)
        for file in folder.glob(f"{FORCED}/[!.]*.json"):
            for task, moment in json.loads(file.read_text()).items():
                self.forced_at[task] = max(self.forced_at[task], moment)
        self.versions: dict[str, str] = {}

    def objection(self, task: str, metadata: Mapping[str, Any]) -> str | None:
        if metadata.get("made", 0) < self.forced_at[task]:
            return "an earlier run was forced to replace the rows"
        imported = self.imported[task]
        if imported is None:
            return None
        if metadata["format_version"] == 1:
            return FORMAT_1
        used: Footprint = next(
            (used for used, tasks in metadata["footprints"] if task in tasks), {}
        )
        names = changed(used, self.versions) or sorted(imported.keys() - used.keys())
        if not names:
            return None
        more = f" and {len(names) - 2} more" if len(names) > 2 else ""
        return f"its code or data changed ({', '.join(names[:2])}{more})"


def _failed(rows: list[Row], column: str) -> dict[str, list[int]]:
    failed = defaultdict(list)
    for row in rows:
        if row.get(column):
            failed[row["task"]].append(row["replicate"])
    return failed


def _footprints(block: Block, rows: list[Row]) -> list[tuple[Footprint, list[str]]]:
    """Return each distinct footprint with its tasks. Rows bring theirs if a worker made them."""
    study = block.study
    brought = {row["task"]: row["_footprint"] for row in rows if "_footprint" in row}
    # The generator's digest covers these by content, wherever `data_dir` is.
    data_dir, files = study.generator.data_dir, study.data.files if study.data else []
    declared = [short_name(str((data_dir / file).absolute())) for file in files if data_dir]
    found = []
    for method in block.methods:
        if own := study.own_code(method):
            tasks = [study.task(scenario, method) for scenario in block.scenarios]
            used = brought.get(tasks[0]) or footprint(watching.uses(), own)
            kept = [name for name in used if not any(map(Path(name).is_relative_to, declared))]
            found.append(({name: used[name] for name in kept}, tasks))
    return found
