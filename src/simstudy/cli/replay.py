"""``simstudy replay``."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

from simstudy.engine.errors import UserError, unknown

if TYPE_CHECKING:
    from simstudy.engine.config.grid import Scenario
    from simstudy.engine.config.study import Study


def replay(
    study: Annotated[str, typer.Argument(help="The study's name.")],
    where: Annotated[
        list[str] | None,
        typer.Argument(help="NAME=VALUE pairs. The first scenario that matches is taken."),
    ] = None,
    replicate: Annotated[int, typer.Option(min=0, help="The replicate's number.")] = 0,
    method: Annotated[list[str] | None, typer.Option(help="Run only this method.")] = None,
    failed: Annotated[
        bool, typer.Option("--failed", help="Take the first replicate on which a method fails.")
    ] = False,
    seed: Annotated[
        int | None, typer.Option(min=0, help="By default, that of the stored results.")
    ] = None,
    data_dir: Annotated[str | None, typer.Option(help="The folder of real data sets.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds after which a method is stopped.")
    ] = None,
) -> None:
    """Run one replicate of one scenario again, with the traceback of any method that fails."""
    from simstudy.engine.config.loading import load_study
    from simstudy.engine.config.settings import load_settings
    from simstudy.engine.store.parquet import read_metadata
    from simstudy.pipeline.layout import RESULTS
    from simstudy.pipeline.method_rules import declared_in_files

    stored = RESULTS / study / "replicates.parquet"
    if seed is None and stored.exists():
        seed = read_metadata(stored)["seed"]
    given = {"seed": seed, "data_dir": data_dir, "time_limit": time_limit}
    overrides = {key: value for key, value in given.items() if value is not None}
    loaded = load_study(study, load_settings(overrides, declared_in_files()))
    if loaded.skipped:
        raise UserError(f"study {study} {loaded.skipped}")
    for name in method or []:
        if name not in loaded.methods:
            raise UserError(unknown("method", name, loaded.methods))
    names = method or [name for name, m in loaded.methods.items() if not m.external]
    for name in names:
        if loaded.methods[name].external:
            raise UserError(f"{name!r} is a Snakemake rule; its messages are in logs/{study}/")

    scenarios = _matching(loaded, where or [])
    scenario = scenarios[0]
    error = ""
    if failed:
        scenario, replicate, error = _first_failure(loaded, scenarios, names)
    limit = re.search(r"time limit of (\S+) s", error)
    if limit and time_limit is None:  # or the replay would hang
        overrides["time_limit"] = float(limit[1])
        loaded = load_study(study, load_settings(overrides, declared_in_files()))
    if not _show(loaded, scenario, replicate, names):
        raise typer.Exit(1)
    if error:
        print(f"It ran this time, but is stored as failed: {error}")
        print("`simstudy run --config retry_failed=true` runs the failed rows again.")


def _runs(study: "Study", scenario: "Scenario", names: list[str]) -> list[str]:
    return [method.name for method in study.methods_at(scenario) if method.name in names]


def _matching(study: "Study", pairs: list[str]) -> "list[Scenario]":
    scenarios = list(study.grid)
    for pair in pairs:
        name, _, text = pair.partition("=")
        if name not in study.columns:
            raise UserError(unknown("grid parameter", name, study.columns))
        values = {str(s.values[name]) for s in scenarios}
        scenarios = [s for s in scenarios if _same(s.values[name], text)]
        if not scenarios:
            raise UserError(f"no scenario has {pair}; {name} is one of {', '.join(sorted(values))}")
    return scenarios


def _same(value: Any, written: Any) -> bool:
    try:
        return float(value) == float(written)
    except (TypeError, ValueError):
        return str(value).lower() == str(written).lower()


def _first_failure(
    study: "Study", scenarios: "list[Scenario]", names: list[str]
) -> "tuple[Scenario, int, str]":
    """Return where a method or measure failed, and how."""
    from simstudy.engine.store.block_files import all_blocks
    from simstudy.engine.store.parquet import read_block, read_table
    from simstudy.pipeline.layout import RESULTS

    stored = RESULTS / study.name / "replicates.parquet"
    for row in _failed(read_table(stored), "measure_errors") if stored.exists() else ():
        for scenario in scenarios if row["method"] in names else ():
            if all(_same(value, row.get(key)) for key, value in scenario.values.items()):
                return scenario, row["replicate"], row["error"]

    # A method that fails on every replicate is in the blocks alone.
    tasks = {study.task(s, study.methods[n]): s for s in scenarios for n in _runs(study, s, names)}
    for block in all_blocks(study, RESULTS):
        failed = tasks.keys() & block.tasks & block.failed().keys()
        for row in _failed(read_block(block.path), "_measure_errors") if failed else ():
            if row["task"] in failed:
                return tasks[row["task"]], row["replicate"], row["error"]
        for task in tasks.keys() & block.tasks:  # older rows of it were replaced
            del tasks[task]
    raise UserError(f"the stored results of {study.name} hold no such failure")


def _failed(table: Any, measure_errors: str) -> list[dict[str, Any]]:
    """Return the rows in which the method failed, and then those in which a measure did."""
    import pyarrow.compute as pc

    rows = table.filter(table["error"].is_valid()).to_pylist()
    if measure_errors in table.column_names and table[measure_errors].type == "string":
        others = table.filter(pc.not_equal(table[measure_errors], "")).to_pylist()
        rows += [row | {"error": row[measure_errors]} for row in others]
    return rows


def _show(study: "Study", scenario: "Scenario", number: int, names: list[str]) -> bool:
    """Print each method's outcome, and tell whether all of them ran."""
    from simstudy.engine.run.blocks import Block, run_block

    print(f"{study.name} ({scenario}), replicate {number}, seed {study.seed}", flush=True)
    methods = tuple(study.methods[name] for name in _runs(study, scenario, names))
    rows = list(run_block(Block(study, (scenario,), methods, range(number, number + 1))))
    for method, row in zip(methods, rows, strict=True):
        columns = ("rejections", "false_rejections", "non_nulls", "fdp", "power", *study.measures)
        shown = [f"{key} {row[key]:g}" for key in columns if row.get(key) is not None]
        print(f"{method.name}: {'failed' if 'error' in row else ', '.join(shown)}")
        for kind, key in (("warning", "_warnings"), ("note", "_notes")):
            for line in row[key].splitlines():
                print(f"  {kind}: {line}")
    return not any(row.get("error") or row.get("_measure_errors") for row in rows)
