"""Gather a study's blocks into its table of replicates and its summaries."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from simstudy.engine.config.schema import Scalar
from simstudy.engine.config.study import Study
from simstudy.engine.errors import UserError
from simstudy.engine.files import write_csv
from simstudy.engine.store.inventory import stored_blocks
from simstudy.engine.store.parquet import (
    OUTCOMES,
    block_schema,
    read_metadata,
    read_table,
    write_table,
)
from simstudy.engine.store.summary import paired_differences, summarise


def collect(study: Study, results: Path) -> list[str]:
    """Write the study's result files, and return a line for each method that had failures."""
    paths = [block.path for block in stored_blocks(study, results)]
    blocks = {path: read_table(path) for path in paths}
    schema = block_schema(study.measures)
    rows = pa.concat_tables([schema.empty_table(), *blocks.values()], promote_options="default")
    table, costs = _select(study, rows)
    frame = table.to_pandas(use_threads=False)

    errors = frame.groupby("method", sort=False)["error"]
    if hopeless := [name for name, error in errors if error.notna().all()]:
        for path, block in blocks.items():  # the cause may lie outside the code, so try afresh
            if block["error"].null_count == 0:
                path.unlink()
        raise UserError("\n".join(_failures(study, frame[frame["method"].isin(hopeless)])))

    metadata = {
        "study": study.name,
        "seed": study.seed,
        "scale": study.scale,
        "config": study.config,
        **costs,
    }
    if paths:
        metadata["packages"] = _versions_used(paths)
    folder = results / study.name
    write_table(table, folder / "replicates.parquet", metadata)
    write_csv(summarise(frame, study.columns, study.summaries), folder / "summary.csv")
    write_csv(paired_differences(frame, study.columns), folder / "paired.csv")
    return list(_failures(study, frame))


def _select(study: Study, rows: pa.Table) -> tuple[pa.Table, dict[str, float]]:
    """Pick the rows that the study wants, by scenario, replicate and method, and cost them."""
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
                raise UserError(
                    f"study {study.name} or its code changed after this run began, so rows of "
                    f"{method.name!r} are missing; run the command again"
                )
            picks.append(
                np.stack(np.broadcast_arrays(chosen, scenario.index, names.index(method.name)))
            )
            seconds[task] = cost[chosen].sum()
            paper_seconds[task] = cost[chosen].mean() * method.paper_replicates

    position, scenario_index, method_index = np.concatenate(picks, axis=1)
    order = np.lexsort((method_index, numbers[position], scenario_index))
    rows = rows.take(position[order])
    columns = {
        name: _column([scenario.values[name] for scenario in study.grid]).take(
            scenario_index[order]
        )
        for name in study.columns
    }
    columns["replicate"] = rows["replicate"]
    columns["method"] = pa.array(names, pa.string()).take(method_index[order])
    columns |= {name: rows[name] for name in (*OUTCOMES, *study.measures)}
    costs = {"seconds": sum(seconds.values()), "paper_seconds": sum(paper_seconds.values())}
    return pa.table(columns), costs


def _column(values: list[Scalar]) -> pa.Array:
    """Return a grid column in its natural type, or as text if it mixes kinds."""
    kinds = {float if type(v) is int else type(v) for v in values if v is not None}
    return pa.array(values if len(kinds) < 2 else [v if v is None else str(v) for v in values])


def _failures(study: Study, frame: pd.DataFrame) -> Iterator[str]:
    for name, rows in frame.groupby("method", sort=False):
        failed = rows[rows["error"].notna()]
        if not failed.empty:
            share = "every replicate" if len(failed) == len(rows) else f"{len(failed)} of"
            total = f"({len(rows)})" if len(failed) == len(rows) else f"{len(rows)} replicates"
            yield (
                f"{study.name}: method {name!r} failed on {share} {total}. The first error: "
                f"{failed['error'].iloc[0]}. "
                f"`simstudy replay {study.name} --failed --method {name}` shows the traceback."
            )


def _versions_used(paths: list[Path]) -> dict[str, Any]:
    """Return the versions that computed the rows, which may be older than today's."""
    used: dict[str, set[str]] = {}
    for path in paths:
        for package, version in read_metadata(path)["packages"].items():
            used.setdefault(package, set()).add(version)
    return {package: ", ".join(sorted(versions)) for package, versions in used.items()}
