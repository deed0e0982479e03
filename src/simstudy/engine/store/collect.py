"""Gather a study's blocks into its table of replicates and its summaries."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import Scalar
from simstudy.engine.config.study import Method, Study
from simstudy.engine.errors import UserError
from simstudy.engine.files import write_csv
from simstudy.engine.run.fingerprints import differing
from simstudy.engine.run.replicate import DRAW_FROM_RNG, generator_error
from simstudy.engine.store.block_files import digest_of
from simstudy.engine.store.inventory import StoredBlock, stored_blocks
from simstudy.engine.store.parquet import OUTCOMES, REMARKS, block_schema, read_block, write_table
from simstudy.engine.store.remarks import failure_lines, warned_methods
from simstudy.engine.store.summary import paired_differences, summarise


def collect(study: Study, results: Path) -> list[str]:
    """Write the study's result files, and return a line for each method or measure that failed."""
    table, frame, metadata = gather(study, results)
    folder = results / study.name
    write_table(table, folder / "replicates.parquet", metadata)
    write_csv(summarise(frame, study.columns, study.summaries), folder / "summary.csv")
    write_csv(paired_differences(frame, study.columns), folder / "paired.csv")
    return metadata["failures"]


def gather(study: Study, *folders: Path) -> tuple[pa.Table, pd.DataFrame, dict[str, Any]]:
    """Return the study's replicates as a table and as a frame, and the metadata to store."""
    stored = [block for results in folders for block in stored_blocks(study, results)]
    used = [block for block in stored if block.tasks]
    empty = block_schema(study.measures).empty_table()
    rows = pa.concat_tables([empty, *map(_rows_that_count, used)], promote_options="default")
    table, costs = _select(study, rows, stored)
    frame = table.to_pandas(use_threads=False)

    errors = frame.groupby("method", sort=False)["error"]
    if hopeless := [name for name, error in errors if error.notna().all()]:
        raise UserError("\n".join(failure_lines(study, frame[frame["method"].isin(hopeless)])))

    metadata = {
        "study": study.name,
        "seed": study.seed,
        "scale": study.scale,
        "config": study.config,
        "failures": list(failure_lines(study, frame)),
        "warned": warned_methods(study, frame),
        "blocks": digest_of(used),
        "untracked": list(_untracked(study, used)),
        **costs,
    }
    if used:
        metadata["packages"] = _versions_used(used)
    return table, frame, metadata


def _rows_that_count(block: StoredBlock) -> pa.Table:
    rows = read_block(block.path)
    return rows.filter(pc.is_in(rows["task"], pa.array(sorted(block.tasks), pa.string())))


def _select(
    study: Study, rows: pa.Table, stored: list[StoredBlock]
) -> tuple[pa.Table, dict[str, float]]:
    """Pick the rows that the study wants, by scenario, replicate and method, and cost them.

    Of two rows of one task and replicate the first is taken, which is the newer.
    """
    positions = rows.select(["task"]).to_pandas().groupby("task").indices
    numbers, cost = rows["replicate"].to_numpy(), rows["cost"].to_numpy()
    names = list(study.methods)
    picks = [np.empty((3, 0), dtype=int)]
    seconds, paper_seconds = {}, {}
    for scenario in study.scenarios:
        for method in study.methods_at(scenario):
            task = study.task(scenario, method)
            held = positions.get(task, np.empty(0, dtype=int))
            found, first = np.unique(numbers[held], return_index=True)
            chosen = held[first[found < method.replicates]]
            if len(chosen) < method.replicates:
                raise _rows_missing(study, scenario, method, stored)
            picks.append(
                np.stack(np.broadcast_arrays(chosen, scenario.index, names.index(method.name)))
            )
            seconds[task] = cost[chosen].sum()
            paper_seconds[task] = cost[chosen].mean() * method.paper_replicates

    position, scenario_index, method_index = np.concatenate(picks, axis=1)
    order = np.lexsort((method_index, numbers[position], scenario_index))
    rows = rows.take(position[order])
    _check_same_data(study, rows, scenario_index[order])
    columns = {
        name: _column([scenario.values[name] for scenario in study.grid]).take(
            scenario_index[order]
        )
        for name in study.columns
    }
    columns["replicate"] = rows["replicate"]
    columns["method"] = pa.array(names, pa.string()).take(method_index[order])
    columns |= {name: rows[name] for name in (*OUTCOMES, *study.measures)}
    columns |= {name: rows[f"_{name}"] for name in REMARKS if name not in columns}
    costs = {"seconds": sum(seconds.values()), "paper_seconds": sum(paper_seconds.values())}
    return pa.table(columns), costs


def _column(values: list[Scalar]) -> pa.Array:
    """Return a grid column in its natural type, or as text if it mixes kinds."""
    kinds = {float if type(v) is int else type(v) for v in values if v is not None}
    return pa.array(values if len(kinds) < 2 else [v if v is None else str(v) for v in values])


def _rows_missing(
    study: Study, scenario: Scenario, method: Method, stored: list[StoredBlock]
) -> UserError:
    task = study.task(scenario, method)
    reason = next((f": {block.void[task]}" for block in stored if task in block.void), "")
    return UserError(
        f"study {study.name} or its code changed after this run began, so rows of "
        f"{method.name!r} are missing{reason}; run the command again"
    )


def _check_same_data(study: Study, rows: pa.Table, scenarios: np.ndarray) -> None:
    """Stop if the jobs that shared a replicate did not draw the same data."""
    marks = rows.select(["replicate", "_data"]).to_pandas().assign(scenario=scenarios)
    marks = marks.dropna().drop_duplicates()
    keys = ["scenario", "replicate"]
    seen: dict[tuple[int, int], list[str]] = {}
    for number, text, scenario in marks[marks.duplicated(keys, keep=False)].itertuples(index=False):
        seen.setdefault((scenario, number), []).append(text)
    for (scenario, number), texts in seen.items():
        if name := differing(texts):
            problem = (
                f"gave another {name!r} in each of two jobs, so the methods did not see the same "
                f"data. {DRAW_FROM_RNG}. If a package was upgraded between them, use --forceall"
            )
            raise generator_error(study, study.grid[scenario], number, problem)


def _untracked(study: Study, used: list[StoredBlock]) -> Iterator[str]:
    """Yield a line for each method whose rows rest on something whose changes go unseen."""
    programs: dict[str, set[str]] = {}
    for block in used:
        for task, names in block.programs().items():
            programs.setdefault(task, set()).update(names)
    for method in study.methods.values():
        tasks = [study.task(s, method) for s in study.scenarios if method in study.methods_at(s)]
        started = sorted(set().union(*(programs.get(task, ()) for task in tasks)))
        things = [*method.call.untracked, *(f"what the program {p} loads" for p in started)]
        if things:
            yield f"{study.name}: method {method.name!r}: {'; '.join(things)}"


def _versions_used(used: list[StoredBlock]) -> dict[str, Any]:
    """Return the versions that computed the rows, which may be older than today's."""
    found: dict[str, set[str]] = {}
    for block in used:
        for package, version in block.metadata["packages"].items():
            found.setdefault(package, set()).add(version)
    return {package: ", ".join(sorted(versions)) for package, versions in found.items()}
