"""A study, checked and ready to run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from simstudy.engine.config.calls import Call
from simstudy.engine.config.extending import Origins
from simstudy.engine.config.functions import Function, is_own
from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import CostEntry, DataEntry, Scale, Where, matches
from simstudy.engine.config.summaries import Summary
from simstudy.engine.store.code_digest import code_digest
from simstudy.engine.store.digests import digest


def engine_code() -> list[str]:
    """Return the digests of the engine's own share in every stored number."""
    references = ("simstudy.engine.run.seeding:stream", "simstudy.engine.run.scoring:score")
    return [code_digest(reference) for reference in references]


@dataclass(frozen=True, eq=False)
class Generator:
    """A data model. `name` enters the seed; `code` covers its code and any data files."""

    name: str
    function: Function
    code: str
    provides: tuple[str, ...]
    data_dir: Path | None
    reference: str


@dataclass(frozen=True, eq=False)
class Method:
    """A method as one study runs it."""

    name: str
    label: str
    call: Call
    measures: tuple[Call, ...]
    only: Where
    replicates: int
    paper_replicates: int
    seconds_per_replicate: float | None
    added: bool  # by a function or rule of the user's, so it runs in jobs of its own
    everywhere: bool
    time_limit: float | None

    @property
    def external(self) -> bool:
        """Whether it is a Snakemake rule, which Python cannot call."""
        return self.call.function is None


@dataclass(frozen=True, eq=False)
class Study:
    """All that a study's file says, at the scale and seed of this run."""

    name: str
    path: Path
    origins: Origins
    paper: str
    title: str
    alpha: float
    seed: int
    scale: Scale
    hypothesis: str
    generator: Generator
    columns: tuple[str, ...]
    grid: tuple[Scenario, ...]
    methods: Mapping[str, Method]
    measures: Mapping[str, Call]
    summaries: Mapping[str, Summary]  # by the names of the metrics, the measures' means included
    seconds_per_replicate: float
    relative_cost: tuple[CostEntry, ...]
    data: DataEntry | None
    time_limit: float | None  # of drawing one replicate
    isolate: bool
    skipped: str | None
    config: Mapping[str, Any]  # as stored with the results
    outputs: Mapping[str, Any]  # figures, tables and claims, for the report layer to check

    @cached_property
    def scenarios(self) -> tuple[Scenario, ...]:
        """The grid points of this scale, without those whose data are absent."""
        absent = self.data.needed_by if self.data and self.generator.data_dir is None else {}
        grid = [s for s in self.grid if not (absent and matches(s.values, absent))]
        return tuple(s for s in grid if s.in_smoke or self.scale != "smoke")

    @cached_property
    def rates(self) -> frozenset[str]:
        """The metrics that lie between 0 and 1."""
        return frozenset(name for name, summary in self.summaries.items() if summary.is_rate)

    def methods_at(self, scenario: Scenario) -> list[Method]:
        """Return the methods that run in a scenario."""
        return [m for m in self.methods.values() if matches(scenario.values, m.only)]

    def own_code(self, method: Method) -> list[str]:
        """Return the references to the user's functions that a method's rows rest on."""
        calls = [call for first in (method.call, *method.measures) for call in first.with_fits]
        references = [self.generator.reference, *(call.reference for call in calls)]
        return list(filter(is_own, references))

    def task(self, scenario: Scenario, method: Method) -> str:
        """Return the digest of all that decides a method's results in a scenario.

        Stored rows are found by this digest, so they are reused exactly while it holds.
        """
        return self._tasks[scenario.index, method.name]

    @cached_property
    def _tasks(self) -> dict[tuple[int, str], str]:
        shared = digest(
            engine_code(),
            self.seed,
            self.generator.name,
            self.generator.code,
            self.hypothesis,
        )
        return {
            (scenario.index, method.name): digest(
                shared,
                scenario.arguments,
                scenario.alpha,
                method.call.key_at(scenario.values),
                {measure.name: measure.key_at(scenario.values) for measure in method.measures},
            )
            for scenario in self.grid
            for method in self.methods_at(scenario)
        }
