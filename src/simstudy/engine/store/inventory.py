"""Which rows a study has on disk, and which blocks would supply the rest."""

import itertools
import math
import resource
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import Settings
from simstudy.engine.config.study import Method, Study
from simstudy.engine.run.blocks import Block, Row, cost
from simstudy.engine.store.parquet import block_schema, read_metadata, rows_to_table, write_table

_MOST_SCENARIOS = 24  # a block's name lists them
_MOST_ROWS = 200_000  # a block is held in memory


@dataclass(frozen=True)
class StoredBlock:
    """A block's file, and the rows in it."""

    path: Path
    tasks: frozenset[str]
    replicates: range


def write_block(block: Block, rows: Iterable[Row], results: Path) -> None:
    """Store a block's rows, with what the whole job cost."""
    table = rows_to_table(list(rows), block_schema(block.study.measures))
    metadata = {
        "tasks": block.tasks,
        "replicates": [block.replicates.start, block.replicates.stop],
        "job_seconds": time.process_time(),
        "peak_rss": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    }
    write_table(table, results / block.path, metadata)


def stored_blocks(study: Study, results: Path) -> list[StoredBlock]:
    """Return the blocks on disk that hold any row which the study wants now."""
    wanted = _wanted(study)
    blocks = []
    for path in sorted((results / study.name / "blocks").glob("*/s*.parquet")):
        metadata = read_metadata(path)
        block = StoredBlock(path, frozenset(metadata["tasks"]), range(*metadata["replicates"]))
        if any(block.replicates.start < wanted.get(task, 0) for task in block.tasks):
            blocks.append(block)
    return blocks


def missing_blocks(study: Study, stored: list[StoredBlock], settings: Settings) -> list[Block]:
    """Return blocks that hold each missing row once, and no row that is stored already."""
    covered: dict[str, list[range]] = defaultdict(list)
    for block in stored:
        for task in block.tasks:
            covered[task].append(block.replicates)

    work: dict[tuple[tuple[Method, ...], range], list[Scenario]] = defaultdict(list)
    for scenario in study.scenarios:
        gaps = {}
        for method in study.methods_at(scenario):
            task = study.task(scenario, method)
            gaps[method] = list(_gaps(covered[task], method.replicates))
            covered[task].append(range(method.replicates))  # scenarios can share a task
        built_in = [method for method in gaps if not method.added]
        for group in [built_in, *([method] for method in gaps if method.added)]:
            for methods, replicates in _spans({method: gaps[method] for method in group}):
                work[methods, replicates].append(scenario)

    return [
        block
        for (methods, replicates), scenarios in work.items()
        for block in _pack(study, scenarios, methods, replicates, settings)
    ]


def _wanted(study: Study) -> dict[str, int]:
    wanted: dict[str, int] = defaultdict(int)
    for scenario in study.scenarios:
        for method in study.methods_at(scenario):
            task = study.task(scenario, method)
            wanted[task] = max(wanted[task], method.replicates)
    return wanted


def _gaps(covered: list[range], count: int) -> Iterator[range]:
    position = 0
    for span in sorted([*covered, range(count, count + 1)], key=lambda span: span.start):
        if position < min(span.start, count):
            yield range(position, min(span.start, count))
        position = max(position, span.stop)


def _spans(gaps: dict[Method, list[range]]) -> Iterator[tuple[tuple[Method, ...], range]]:
    """Cut the replicates into stretches over which the same methods are missing."""
    ends = {end for spans in gaps.values() for span in spans for end in (span.start, span.stop)}
    for start, stop in itertools.pairwise(sorted(ends)):
        methods = tuple(m for m, spans in gaps.items() if any(start in span for span in spans))
        if methods:
            yield methods, range(start, stop)


def _pack(
    study: Study,
    scenarios: list[Scenario],
    methods: tuple[Method, ...],
    replicates: range,
    settings: Settings,
) -> Iterator[Block]:
    """Split costly scenarios and join cheap ones, into blocks of about `block_seconds`."""
    size = settings.block_size or round(settings.block_seconds / cost(study, methods))
    size = max(1, min(size, _MOST_ROWS // len(methods)))
    alone = settings.block_size or methods[0].external  # a rule's file has one set of columns
    together = 1 if alone else max(1, min(size // len(replicates), _MOST_SCENARIOS))
    for some in _even_slices(len(scenarios), together):
        for part in _even_slices(len(replicates), size):
            yield Block(study, tuple(scenarios[some]), methods, replicates[part])


def _even_slices(length: int, most: int) -> Iterator[slice]:
    count = math.ceil(length / most)
    for i in range(count):
        yield slice(length * i // count, length * (i + 1) // count)
