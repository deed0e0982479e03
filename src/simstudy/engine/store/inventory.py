"""Which rows a study has on disk, and which blocks would supply the rest."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import Settings
from simstudy.engine.config.study import Method, Study
from simstudy.engine.run.blocks import Block, as_span, cost
from simstudy.engine.store.block_files import StoredBlock, all_blocks, write_block

__all__ = ["StoredBlock", "missing_blocks", "stored_blocks", "write_block"]

_MOST_SCENARIOS = 24  # a block's name lists them
_MOST_RETRIES = 12  # likewise
_MOST_ROWS = 200_000  # a block is held in memory


def stored_blocks(study: Study, results: Path) -> list[StoredBlock]:
    """Return the blocks on disk that hold rows of the study's tasks, the newest first."""
    return [block for block in all_blocks(study, results) if block.tasks or block.void]


def missing_blocks(study: Study, stored: list[StoredBlock], settings: Settings) -> list[Block]:
    """Return blocks that hold each missing row once, and each failed row that is to be retried."""
    covered: dict[str, list[range]] = defaultdict(list)
    for block in stored:
        for task in block.tasks:
            numbers = block.replicates
            is_span = isinstance(numbers, range)
            covered[task] += [numbers] if is_span else [range(n, n + 1) for n in numbers]  # type: ignore[list-item]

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

    blocks = [
        block
        for (methods, replicates), scenarios in work.items()
        for block in _pack(study, scenarios, methods, replicates, settings)
    ]
    taken = {block.path.stem for block in stored}
    return [_unlike(taken, block) for block in [*blocks, *_retries(study, stored, settings)]]


def failed_rows(stored: list[StoredBlock], *, measures: bool) -> dict[str, set[int]]:
    """Return by task the replicates whose newest row is a failure, if asked also a measure's."""
    failed: dict[str, set[int]] = defaultdict(set)
    for block in reversed(stored):
        listed = [block.failed(), block.failed(measures=True) if measures else {}]
        for task in block.tasks:
            failed[task] = {number for number in failed[task] if number not in block.replicates}
            failed[task].update(*(each.get(task, ()) for each in listed))
    return failed


def _retries(study: Study, stored: list[StoredBlock], settings: Settings) -> Iterator[Block]:
    """Yield blocks of the failed rows if asked to, or if a method has no other rows.

    Such a method failed its run, and the cause may lie outside the code.
    """
    failed = failed_rows(stored, measures=settings.retry_failed)
    for method in study.methods.values():
        tasks = {study.task(s, method): s for s in study.scenarios if method in study.methods_at(s)}
        numbers = {t: sorted(n for n in failed[t] if n < method.replicates) for t in tasks}
        is_hopeless = all(len(some) == method.replicates for some in numbers.values())
        if not (settings.retry_failed or is_hopeless):
            continue
        work: dict[Sequence[int], list[Scenario]] = defaultdict(list)
        for task, scenario in tasks.items():
            if numbers[task]:
                work[as_span(numbers[task])].append(scenario)
                failed[task].difference_update(numbers[task])  # methods can share a task
        for replicates, scenarios in work.items():
            if isinstance(replicates, range):
                yield from _pack(study, scenarios, (method,), replicates, settings)
                continue
            for scenario, part in itertools.product(
                scenarios, _even_slices(len(replicates), _MOST_RETRIES)
            ):
                yield Block(study, (scenario,), (method,), as_span(replicates[part]))


def _unlike(taken: set[str], block: Block) -> Block:
    """Return the first edition of a block that would overwrite no stored rows."""
    while block.name in taken:
        block = replace(block, edition=block.edition + 1)
    return block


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
    by_cost: dict[float, list[Scenario]] = defaultdict(list)
    for scenario in scenarios:
        by_cost[cost(study, scenario, methods)].append(scenario)
    alone = settings.block_size or methods[0].external  # a rule's file has one set of columns
    for seconds, alike in by_cost.items():
        size = settings.block_size or round(settings.block_seconds / seconds)
        size = max(1, min(size, _MOST_ROWS // len(methods)))
        together = 1 if alone else max(1, min(size // len(replicates), _MOST_SCENARIOS))
        for some in _even_slices(len(alike), together):
            for part in _even_slices(len(replicates), size):
                yield Block(study, tuple(alike[some]), methods, replicates[part])


def _even_slices(length: int, most: int) -> Iterator[slice]:
    count = math.ceil(length / most)
    for i in range(count):
        yield slice(length * i // count, length * (i + 1) // count)
