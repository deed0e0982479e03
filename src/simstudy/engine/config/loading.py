"""Read a study's file and check all of it, before any job starts."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from simstudy.engine.config.calls import Call, Place, bind, bind_rule, from_catalogue, load_code
from simstudy.engine.config.extending import Origins, with_bases
from simstudy.engine.config.functions import parameters_of
from simstudy.engine.config.grid import Scenario, defaults_of, expand_grid
from simstudy.engine.config.live import GIVEN
from simstudy.engine.config.schema import (
    OUTPUT_KEYS,
    Counts,
    MethodEntry,
    Settings,
    StudyFile,
    as_list,
    matches,
)
from simstudy.engine.config.settings import study_files
from simstudy.engine.config.study import Generator, Method, Study
from simstudy.engine.config.summaries import read_summaries
from simstudy.engine.config.yaml_files import read_yaml
from simstudy.engine.errors import UserError, unknown, validate
from simstudy.engine.files import find_config
from simstudy.engine.store.digests import digest, files_digest

MOST_ROWS = 20_000_000
_RESULT_COLUMNS = {
    *("replicate", "method", "rejections", "false_rejections", "non_nulls", "fdp", "power"),
    *("seconds", "error", "task", "cost", "fdr", "mfdr", "replicates", "failures", "baseline"),
    "true_acceptances",
}


def load_study(name: str, settings: Settings) -> Study:
    """Return the study called `name`, or raise a ConfigError about its first mistake."""
    files = study_files()
    if name not in files:
        raise UserError(unknown("study", name, files))
    raw, origins = with_bases(read_yaml(files[name]), files[name])
    with origins.named_in_errors():
        return _checked_study(name, raw, origins, settings)


def study_from_keys(name: str, keys: Mapping[str, Any], settings: Settings) -> Study:
    """Return a study that has no file. It needs no paper and no title."""
    raw, origins = with_bases(keys, GIVEN)
    defaults: dict[str, Any] = {"paper": name, "title": name}
    if settings.replicates:
        defaults["replicates"] = settings.replicates
    with origins.named_in_errors():
        return _checked_study(name, defaults | raw, origins, settings)


def _checked_study(name: str, raw: dict[str, Any], origins: Origins, settings: Settings) -> Study:
    path = origins.path
    spec = validate(StudyFile, raw, path, strict=True)
    generator = _generator(spec, path, settings)

    entries = _method_entries(name, spec, path, settings)
    measures = _measures(spec, path, generator, list(entries))
    methods = {}
    for key, (entry, place) in entries.items():
        own = tuple(call for call, names in measures.values() if key in names)
        counts = entry.replicates or spec.replicates
        fixed = spec.replicates.paper == 1
        count = 1 if fixed else _replicate_count(counts, settings, name, key)
        methods[key] = _method(key, entry, place, generator, own, count, counts.paper, settings)

    calls = [m.call for m in methods.values()] + [call for call, _ in measures.values()]
    grid = expand_grid(spec, path, generator.function, set().union(*(c.references for c in calls)))
    _check_results(path, grid, methods, list(measures))

    fixed_arguments = defaults_of(generator.function) | {"alpha": spec.alpha} | spec.parameters
    _check_costs(spec, path, {*grid[0].values, *parameters_of(generator.function)})
    summaries = read_summaries(spec, path, grid, fixed_arguments, _RESULT_COLUMNS)

    absent = spec.data and not spec.data.optional and generator.data_dir is None
    config = spec.model_dump(mode="json", exclude={*OUTPUT_KEYS, "methods"}, exclude_unset=True)
    config["methods"] = {
        key: entry.model_dump(mode="json", exclude_unset=True, exclude={"rule", "studies"})
        for key, (entry, _) in entries.items()
    }
    return Study(
        name=name,
        path=path,
        origins=origins,
        paper=spec.paper,
        title=spec.title,
        alpha=spec.alpha,
        seed=settings.seed,
        scale=settings.scale,
        hypothesis=spec.hypothesis,
        generator=generator,
        columns=tuple(grid[0].values),
        grid=grid,
        methods=methods,
        measures={key: call for key, (call, _) in measures.items()},
        summaries=summaries,
        seconds_per_replicate=spec.seconds_per_replicate,
        relative_cost=tuple(spec.relative_cost),
        data=spec.data,
        time_limit=settings.time_limit,
        isolate=settings.isolate,
        skipped=(
            f"needs {', '.join(spec.data.files)} under data_dir. Source: {spec.data.source}"
            if spec.data and absent
            else None
        ),
        config=config,
        outputs={key: raw[key] for key in OUTPUT_KEYS if raw.get(key) is not None},
    )


def _generator(spec: StudyFile, path: Path, settings: Settings) -> Generator:
    place = Place(path, "generator")
    entry = from_catalogue(spec.generator.use or "", spec.generator, "generators", place)
    assert entry.function
    function, code = load_code(entry.function, entry.sources, place)
    provides = entry.provides or getattr(function, "provides", None)
    if provides is None:
        raise place.error("say what it provides, with the key 'provides' or the decorator")
    if "rng" not in parameters_of(function) and spec.data is None:
        raise place.error(f"{entry.function} must take its random numbers from an argument 'rng'")

    data_dir = None
    if spec.data and settings.data_dir:
        folder = Path(settings.data_dir).expanduser()
        files = [folder / file for file in spec.data.files]
        if all(file.exists() for file in files):
            data_dir, code = folder, digest(code, files_digest(files))
    name = spec.generator.use or entry.function.rpartition(":")[2]
    return Generator(name, function, code, tuple(provides), data_dir, entry.function)


def _method_entries(
    study: str, spec: StudyFile, path: Path, settings: Settings
) -> dict[str, tuple[MethodEntry, Place]]:
    """Return the study's own methods, then those that join it from the settings."""
    entries = {key: (entry, Place(path, f"methods.{key}")) for key, entry in spec.methods.items()}
    for key, entry in settings.methods.items():
        if any(fnmatchcase(study, pattern) for pattern in entry.studies):
            place = Place(entry.rule or find_config("config.yaml"), f"methods.{key} (in {study})")
            if key in entries:
                raise place.error("the study has a method of this name already")
            entries[key] = (entry, place)
    return entries


def _method(
    name: str,
    entry: MethodEntry,
    place: Place,
    generator: Generator,
    measures: tuple[Call, ...],
    replicates: int,
    paper_replicates: int,
    settings: Settings,
) -> Method:
    rule = getattr(entry, "rule", None)
    added = _is_added(name, entry, place)
    if rule:
        call = bind_rule(name, entry, rule, place, generator.provides)
    else:
        entry = from_catalogue(name, entry, "methods", place)
        call = bind(name, entry, place, generator.provides)
    return Method(
        name=name,
        label=entry.label or name,
        call=call,
        measures=measures,
        only=entry.only,
        replicates=replicates,
        paper_replicates=paper_replicates,
        seconds_per_replicate=entry.seconds_per_replicate,
        added=added,
        everywhere=entry.everywhere,
        time_limit=entry.time_limit or settings.time_limit,
    )


def _is_added(name: str, entry: MethodEntry, place: Place) -> bool:
    """Tell whether a method is a newcomer to the study, and not one of its paper's."""
    if hasattr(entry, "studies"):
        return True
    if entry.function:
        return entry.added is not False
    listed = from_catalogue(name, entry, "methods", place)
    is_own = not str(listed.function).startswith("simstudy.")
    return is_own if listed.added is None else listed.added


def _measures(
    spec: StudyFile, path: Path, generator: Generator, methods: list[str]
) -> dict[str, tuple[Call, list[str]]]:
    """Return each measure with the methods that it applies to."""
    measures = {}
    for name, entry in spec.measures.items():
        place = Place(path, f"measures.{name}")
        for method in entry.methods or []:
            if method not in methods:
                raise (place / "methods").error(unknown("method", method, methods))
        entry = from_catalogue(name, entry, "measures", place)
        call = bind(name, entry, place, generator.provides, ("alpha", "result", "truth"))
        measures[name] = (call, entry.methods or methods)
    return measures


def _replicate_count(counts: Counts, settings: Settings, study: str, method: str) -> int:
    count = settings.replicates or getattr(counts, settings.scale)
    caps = settings.max_replicates
    general = min(caps.get(study, count), caps.get(method, count))
    return min(count, caps.get(f"{study}/{method}", general))


def _check_results(
    path: Path, grid: tuple[Scenario, ...], methods: Mapping[str, Method], measures: list[str]
) -> None:
    """Check the table that the study would make: its columns, its size and who fills it."""
    columns = list(grid[0].values)
    for section, names in (("grid", columns), ("measures", measures)):
        for name in names:
            if name in _RESULT_COLUMNS or (name in columns and name in measures):
                raise Place(path, section).error(f"{name!r} is the name of a result column")
    rows = len(grid) * sum(method.replicates for method in methods.values())
    if rows > MOST_ROWS:
        raise Place(path, "replicates").error(
            f"the study would have {rows:,} result rows; the limit is {MOST_ROWS:,}"
        )
    for method in methods.values():
        place = method.call.place / "only"
        for key, wanted in method.only.items():
            if key not in columns:
                raise place.error(unknown("grid parameter", key, columns))
            present = {scenario.values[key] for scenario in grid}
            for value in as_list(wanted):
                if value not in present:
                    raise (place / key).error(unknown("value", value, map(str, present)))
        scenarios = [s for s in grid if matches(s.values, method.only)]
        if not scenarios:
            raise place.error("matches no scenario")
        for call in (method.call, *method.measures):
            for scenario in scenarios if call.references else scenarios[:1]:
                call.options_at(scenario.values)


def _check_costs(spec: StudyFile, path: Path, names: set[str]) -> None:
    for number, entry in enumerate(spec.relative_cost):
        if strangers := sorted(entry.where.keys() - names):
            place = Place(path, f"relative_cost.{number}.where")
            raise place.error(unknown("grid parameter", strangers[0], names))
