"""A block: some replicates of some scenarios for some methods. It is one job and one file."""

import itertools
import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import matches
from simstudy.engine.config.study import Method, Study
from simstudy.engine.errors import UserError
from simstudy.engine.run.isolation import Steps, in_this_process, in_workers
from simstudy.engine.run.rows import Row, rows_of
from simstudy.engine.store import watching
from simstudy.engine.store.digests import digest
from simstudy.engine.store.footprints import footprint

BUILT_IN = "_built_in"  # no method's name can begin so

_INDICES = r"\d+(?:[-+]\d+)*"
_NAME = rf"s({_INDICES})_m({_INDICES})_r({_INDICES})_[0-9a-f]{{16}}(?:_(\d+))?"


@dataclass(frozen=True)
class Block:
    """Its name says all that it holds, so a job needs no plan from the process that made it."""

    study: Study
    scenarios: tuple[Scenario, ...]
    methods: tuple[Method, ...]
    replicates: Sequence[int]  # a range, unless it repeats some that failed
    edition: int = 1  # of the blocks of this name, none of which overwrites another

    @property
    def tasks(self) -> list[str]:
        """The digest of each pair of scenario and method."""
        return [self.study.task(s, m) for s in self.scenarios for m in self.methods]

    @property
    def name(self) -> str:
        """Scenario numbers, method numbers, replicates and digest: ``s0-4_m0+2_r0-199_3fa0...``."""
        order = list(self.study.methods)
        scenarios = _abbreviate(s.index for s in self.scenarios)
        methods = _abbreviate(order.index(m.name) for m in self.methods)
        first, last = self.replicates[0], self.replicates[-1]
        is_span = len(self.replicates) == last - first + 1
        replicates = f"{first}-{last}" if is_span else _abbreviate(self.replicates)
        name = f"s{scenarios}_m{methods}_r{replicates}_{digest(self.tasks)}"
        return name if self.edition == 1 else f"{name}_{self.edition}"

    @property
    def path(self) -> Path:
        """Its file, below the results folder."""
        group = group_of(self.methods[0])
        return Path(self.study.name, "blocks", group, f"{self.name}.parquet")

    @property
    def seconds(self) -> float:
        """Its expected CPU time."""
        return len(self.replicates) * sum(cost(self.study, s, self.methods) for s in self.scenarios)

    @classmethod
    def named(cls, study: Study, name: str) -> "Block":
        """Return the block of that name, provided that the study still gives it that digest."""
        if match := re.fullmatch(_NAME, name):
            methods = list(study.methods.values())
            try:
                block = cls(
                    study,
                    tuple(study.grid[i] for i in _expand(match[1])),
                    tuple(methods[i] for i in _expand(match[2])),
                    as_span(list(_expand(match[3]))),
                    int(match[4] or 1),
                )
                if block.name == name:
                    return block
            except LookupError:
                pass
        raise UserError(
            f"study {study.name} or its code changed after this run began; run the command again"
        )

    def __str__(self) -> str:
        count = len(self.scenarios)
        where = self.scenarios[0] if count == 1 else f"{count} scenarios"
        which = self.methods[0].name if len(self.methods) == 1 else f"{len(self.methods)} methods"
        first, last = self.replicates[0], self.replicates[-1]
        return f"{self.study.name} ({where}): replicates {first}-{last} of {which}"


def group_of(method: Method) -> str:
    """Return the folder of a method's blocks, for which there is one rule."""
    return method.name if method.added else BUILT_IN


def positions_in(name: str) -> tuple[list[int], list[int]]:
    """Return the scenarios' and the methods' numbers in a block's name."""
    match = re.fullmatch(_NAME, name)
    return (list(_expand(match[1])), list(_expand(match[2]))) if match else ([], [])


def as_span(numbers: Sequence[int]) -> Sequence[int]:
    """Return rising numbers as a range if they have no gap, and otherwise as a tuple."""
    span = range(numbers[0], numbers[-1] + 1)
    return span if len(span) == len(numbers) else tuple(numbers)


def cost(study: Study, scenario: Scenario, methods: tuple[Method, ...]) -> float:
    """Return the expected CPU seconds of one replicate of a scenario with these methods."""
    factors = [each.times for each in study.relative_cost if matches(scenario.values, each.where)]
    return math.prod(factors) * _typical_cost(study, methods)


def _typical_cost(study: Study, methods: tuple[Method, ...]) -> float:
    if methods[0].added:
        guess = 1.0 if methods[0].external else max(study.seconds_per_replicate, 0.05)
        return methods[0].seconds_per_replicate or guess
    return study.seconds_per_replicate + sum(m.seconds_per_replicate or 0 for m in methods)


def run_block(block: Block) -> Iterator[Row]:
    """Yield a row for each scenario, replicate and method, with the footprint of its code."""
    study, methods = block.study, block.methods
    items = list(itertools.product(block.scenarios, block.replicates))
    tasks = block.tasks  # worked out here, and not in each worker

    def work(steps: Steps) -> list[Row]:
        return rows_of(study, *items[steps.item], methods, steps)

    timed = bool(study.time_limit) or any(method.time_limit for method in methods)
    with tempfile.TemporaryFile("a+b", buffering=0) as journal:
        if study.isolate or timed:
            made = in_workers(work, len(items), lambda: watching.copy_to(journal), timed=timed)
        else:
            made = in_this_process(work, len(items))
        uses = watching.uses() + watching.read_journal(journal)
    used = dict(zip(tasks, itertools.cycle(footprint(uses, study.own_code(m)) for m in methods)))
    for row in itertools.chain.from_iterable(made):
        yield row | {"_footprint": used[row["task"]]}


def _abbreviate(indices: Iterable[int]) -> str:
    """Write 0, 1, 2, 5 as ``0-2+5``."""
    runs = itertools.groupby(enumerate(indices), key=lambda pair: pair[1] - pair[0])
    spans = [[index for _, index in run] for _, run in runs]
    return "+".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else str(s[0]) for s in spans)


def _expand(text: str) -> Iterator[int]:
    for span in text.split("+"):
        ends = span.split("-")
        yield from range(int(ends[0]), int(ends[-1]) + 1)
