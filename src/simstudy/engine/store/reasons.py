"""Say why rows that are stored already must be computed again."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Method, Study
from simstudy.engine.errors import UserError
from simstudy.engine.run.blocks import Block, group_of, positions_in
from simstudy.engine.store.block_files import FORMAT_1, StoredBlock
from simstudy.engine.store.grounds import causes, causes_since_format_1, point_of
from simstudy.engine.store.parquet import read_metadata


def reasons(
    study: Study, on_disk: Sequence[StoredBlock], planned: Sequence[Block], results: Path
) -> list[str]:
    """Return a line for each cause, with its methods. Rows that are simply new need none."""
    table = _table_of_format_1(results / study.name / "replicates.parquet") if planned else None
    methods: dict[str, dict[str, None]] = defaultdict(dict)
    for block in planned:
        wanted = set(block.replicates)
        earlier = [stored for stored in on_disk if not wanted.isdisjoint(stored.replicates)]
        for scenario in block.scenarios if earlier else ():
            for method in block.methods:
                if found := _causes(study, scenario, method, earlier, table):
                    methods["; ".join(found)][method.name] = None
    return [
        f"Recomputing {', '.join(names)} in {study.name}: {cause}."
        for cause, names in methods.items()
    ]


def _causes(
    study: Study,
    scenario: Scenario,
    method: Method,
    earlier: Sequence[StoredBlock],
    table: Mapping[str, Any] | None,
) -> list[str]:
    task = study.task(scenario, method)
    if any(task in stored.tasks for stored in earlier):
        return ["rows that failed are tried again"]
    for stored in earlier:  # the newest first
        if task in stored.void:
            return [stored.void[task]]
        if _held(study, scenario, method, stored):
            if grounds := stored.metadata.get("grounds"):
                return causes(study, scenario, method, grounds)
            return list(_since_format_1(study, method, table))
    return []


def _held(study: Study, scenario: Scenario, method: Method, stored: StoredBlock) -> bool:
    """Tell whether a block has rows of this grid point and method, from whatever code."""
    if grounds := stored.metadata.get("grounds"):
        return point_of(scenario) in grounds["scenarios"] and method.name in grounds["methods"]
    scenarios, methods = positions_in(stored.path.stem)  # all that format 1 says of them
    is_among = method.added or list(study.methods).index(method.name) in methods
    return stored.path.parent.name == group_of(method) and scenario.index in scenarios and is_among


def _since_format_1(study: Study, method: Method, table: Mapping[str, Any] | None) -> Iterator[str]:
    known = table if table and method.name in table["config"]["methods"] else None
    found = causes_since_format_1(study, method, known) if known else []
    yield from found
    if study.own_code(method):
        yield FORMAT_1
    elif not found:
        yield "the code that it runs changed since the rows were stored, in format 1"


def _table_of_format_1(path: Path) -> Mapping[str, Any] | None:
    try:
        metadata = read_metadata(path)
    except UserError:
        return None
    return metadata if metadata["format_version"] == 1 else None
