"""``simstudy replay``."""

import traceback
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
    overrides = {k: v for k, v in {"seed": seed, "data_dir": data_dir}.items() if v is not None}
    loaded = load_study(study, load_settings(overrides, declared_in_files()))
    if loaded.skipped:
        raise UserError(f"study {study} {loaded.skipped}")
    for name in set(method or []) - loaded.methods.keys():
        raise UserError(unknown("method", name, loaded.methods))
    names = method or [name for name, m in loaded.methods.items() if not m.external]
    for name in names:
        if loaded.methods[name].external:
            raise UserError(f"{name!r} is a Snakemake rule; its messages are in logs/{study}/")

    scenarios = _matching(loaded, where or [])
    scenario = scenarios[0]
    if failed and stored.exists():
        scenario, replicate = _first_failure(loaded, scenarios, names)
    elif failed:  # a method that fails on every replicate leaves no results
        scenario = next((s for s in scenarios if _runs(loaded, s, names)), scenario)
    if not _show(loaded, scenario, replicate, names):
        raise typer.Exit(1)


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
) -> "tuple[Scenario, int]":
    from simstudy.engine.store.parquet import read_table
    from simstudy.pipeline.layout import RESULTS

    table = read_table(RESULTS / study.name / "replicates.parquet")
    for row in table.filter(table["error"].is_valid()).to_pylist():
        for scenario in scenarios if row["method"] in names else ():
            if all(_same(value, row.get(key)) for key, value in scenario.values.items()):
                return scenario, row["replicate"]
    raise UserError(f"the stored results of {study.name} hold no such failure")


def _show(study: "Study", scenario: "Scenario", number: int, names: list[str]) -> bool:
    """Print each method's outcome, and tell whether all of them ran."""
    from simstudy.engine.run.replicate import Replicate
    from simstudy.engine.run.scoring import score

    print(f"{study.name} ({scenario}), replicate {number}, seed {study.seed}", flush=True)
    try:
        replicate = Replicate(study, scenario, number)
    except UserError as error:
        if error.__cause__:
            traceback.print_exception(error.__cause__)
        raise
    all_ran = True
    for name in _runs(study, scenario, names):
        try:
            outcome = score(replicate.result(name).rejected, replicate.hypotheses)
            outcome |= {c.name: replicate.measure(c, name) for c in study.methods[name].measures}
        except (Exception, SystemExit):
            print(f"{name}: failed", flush=True)
            traceback.print_exc()
            all_ran = False
        else:
            shown = (f"{key} {value:g}" for key, value in outcome.items() if value is not None)
            print(f"{name}: {', '.join(shown)}", flush=True)
    return all_ran
