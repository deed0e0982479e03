"""A block: some replicates of some scenarios for some methods. It is one job and one file."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Method, Study
from simstudy.engine.errors import UserError
from simstudy.engine.run.clock import work_seconds
from simstudy.engine.run.replicate import GeneratorError, Replicate
from simstudy.engine.run.scoring import outcome
from simstudy.engine.store.digests import digest

BUILT_IN = "_built_in"  # no method's name can begin so
Row = dict[str, Any]

_INDICES = r"\d+(?:[-+]\d+)*"
_NAME = rf"s({_INDICES})_m({_INDICES})_r(\d+)-(\d+)_[0-9a-f]{{16}}"


@dataclass(frozen=True)
class Block:
    """Its name says all that it holds, so a job needs no plan from the process that made it."""

    study: Study
    scenarios: tuple[Scenario, ...]
    methods: tuple[Method, ...]
    replicates: range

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
        replicates = f"{self.replicates[0]}-{self.replicates[-1]}"
        return f"s{scenarios}_m{methods}_r{replicates}_{digest(self.tasks)}"

    @property
    def path(self) -> Path:
        """Its file, below the results folder."""
        group = self.methods[0].name if self.methods[0].added else BUILT_IN
        return Path(self.study.name, "blocks", group, f"{self.name}.parquet")

    @property
    def seconds(self) -> float:
        """Its expected CPU time."""
        return len(self.scenarios) * len(self.replicates) * cost(self.study, self.methods)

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
                    range(int(match[3]), int(match[4]) + 1),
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


def cost(study: Study, methods: tuple[Method, ...]) -> float:
    """Return the expected CPU seconds of one replicate with these methods."""
    if methods[0].added:
        guess = 1.0 if methods[0].external else max(study.seconds_per_replicate, 0.05)
        return methods[0].seconds_per_replicate or guess
    return study.seconds_per_replicate + sum(m.seconds_per_replicate or 0 for m in methods)


def run_block(block: Block) -> Iterator[Row]:
    """Yield a row for each scenario, replicate and method."""
    for scenario, number in itertools.product(block.scenarios, block.replicates):
        start = work_seconds()
        replicate = Replicate(block.study, scenario, number)
        rows = [_run_method(replicate, method) for method in block.methods]
        # `cost` shares out the replicate's whole time, so that it adds up over rows.
        share = (work_seconds() - start) / (sum(row["seconds"] for row in rows) or 1.0)
        for row in rows:
            yield row | {"cost": row["seconds"] * share}


def _run_method(replicate: Replicate, method: Method) -> Row:
    row: Row = {
        "task": replicate.study.task(replicate.scenario, method),
        "replicate": replicate.number,
    }
    try:
        rejected = replicate.result(method.name).rejected
        measures = {call.name: replicate.measure(call, method.name) for call in method.measures}
        row |= outcome(rejected, replicate.hypotheses) | measures
    except (GeneratorError, MemoryError):  # not the method's doing, so not to be stored
        raise
    except (Exception, SystemExit) as error:
        row["error"] = f"{type(error).__name__}: {error}"[:1000]
    return row | {"seconds": replicate.seconds.get(method.call, 0.0)}


def _abbreviate(indices: Iterable[int]) -> str:
    """Write 0, 1, 2, 5 as ``0-2+5``."""
    runs = itertools.groupby(enumerate(indices), key=lambda pair: pair[1] - pair[0])
    spans = [[index for _, index in run] for _, run in runs]
    return "+".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else str(s[0]) for s in spans)


def _expand(text: str) -> Iterator[int]:
    for span in text.split("+"):
        ends = span.split("-")
        yield from range(int(ends[0]), int(ends[-1]) + 1)
