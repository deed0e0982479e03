"""Check a study's figures, tables and claims before any job runs.

Every parse of the Snakefile imports this, so it needs neither pandas nor matplotlib.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from simstudy.engine.config.calls import Place
from simstudy.engine.config.schema import Strict, Where, as_list
from simstudy.engine.config.study import Study
from simstudy.engine.config.summaries import OUTCOME_NAMES
from simstudy.engine.errors import unknown, validate
from simstudy.engine.files import CONFIG, find_config
from simstudy.report.entries import Claim, Figure, PublishedFile, TableEntry, Unavailable
from simstudy.report.figures.facets import FROM_SUMMARIES, Cell, cells_of
from simstudy.report.figures.style import read_styles
from simstudy.report.labels import describe
from simstudy.report.pages.headings import read_headings
from simstudy.report.scorecard.published_files import path_of, read_published
from simstudy.report.selection import claimed_methods, matching

Entry = TypeVar("Entry", bound=Strict)

_PANEL_KEYS = {  # the keys that each kind of panel needs, and those that it may have
    "lines": ("x y", "by categorical log_x log_y linear_to limits"),
    "heatmap": ("x y", ""),
    "tradeoff": ("", "x y along by log_x log_y limits"),
    "distribution": ("", "x by"),
    "boxes": ("x", "y by log_y limits"),
    "profile": ("show", "x slice log_y limits replicate"),
    "strips": ("", "x replicate"),
    "map": ("", "show slice select background arrow image log limits replicate"),
    "curves": ("x y", "select log_x log_y limits replicate"),
    "volume": ("show", "background view replicate"),
    "histogram": ("show", "bins threshold select limits replicate"),
    "scatter": ("x y", "colour select log_x log_y limits replicate"),
}
_BOUNDS = {"at_most", "at_least", "above", "below"}
_TESTS = {*_BOUNDS, "equals", "order", "increasing", "decreasing"}


@dataclass(frozen=True)
class Outputs:
    """What a study declares beyond its simulations."""

    figures: list[Figure]
    tables: list[TableEntry]
    claims: list[Claim]
    published: list[PublishedFile]
    unavailable: list[Unavailable]

    @property
    def files(self) -> list[Path]:
        """The other files that these depend on."""
        return list(dict.fromkeys(map(path_of, self.published)))


def read_outputs(study: Study) -> Outputs:
    """Return the study's checked entries, or raise a ConfigError about the first mistake."""

    def read(key: str, model: type[Entry], check: Any, **defaults: Any) -> Iterator[Entry]:
        for number, raw in enumerate(as_list(study.outputs.get(key) or [])):
            filled = defaults | raw if isinstance(raw, dict) else raw
            with study.origins.named_in_errors():
                entry = validate(model, filled, study.path, f"{key}.{number}")
                if check:
                    check(study, entry, Place(study.path, f"{key}.{number}"))
            yield entry

    if find_config("styles.yaml") != CONFIG / "styles.yaml":
        read_styles()  # the user's own, so that a mistake in it stops the run at its start
    if find_config("papers.yaml") != CONFIG / "papers.yaml":
        read_headings()
    return Outputs(
        figures=list(read("figures", Figure, _check_figure, paper=study.paper)),
        tables=list(read("tables", TableEntry, _check_table, paper=study.paper)),
        claims=list(read("claims", Claim, _check_claim, paper=study.paper)),
        published=list(read("published", PublishedFile, _check_published)),
        unavailable=list(read("unavailable", Unavailable, None)),
    )


def _check_figure(study: Study, figure: Figure, place: Place) -> None:
    _check_choice(study, figure.where, figure.methods, place)
    for side, facets in (("rows", figure.rows), ("columns", figure.columns)):
        for number, facet in enumerate(facets):
            here = place / f"{side}.{number}"
            _check_choice(study, facet.where, facet.methods, here)
            _check_names("grid parameter", facet.each, [*study.columns, "method"], here / "each")
            if not matching(study.grid, figure.where, facet.where):
                raise (here / "where").error("matches none of the figure's scenarios")
    cells = cells_of(study, figure, study.grid)
    if not any(cell.scenarios for cell in cells):
        raise place.error("no panel has both a scenario and a method to show")

    usable = {"kind", "where", "methods", "x_label", "y_label"}
    usable.update(*(" ".join(_PANEL_KEYS[cell.panel.kind]).split() for cell in cells))
    for cell in cells:
        if unusable := cell.panel.model_fields_set - usable:
            problem = f"has no meaning in a panel of kind {cell.panel.kind!r}"
            raise (place / min(unusable)).error(problem)
        _check_panel(study, cell, place)


def _check_panel(study: Study, cell: Cell, place: Place) -> None:
    panel = cell.panel
    for key in _PANEL_KEYS[panel.kind][0].split():
        if not getattr(panel, key):
            raise (place / key).error(f"a panel of kind {panel.kind!r} needs this key")
    if panel.kind == "map" and not (panel.show or panel.select):
        raise (place / "show").error("a map needs this key, or 'select'")
    for key, several in (("y", "lines"), ("show", "profile")):
        if len(getattr(panel, key)) > 1 and panel.kind != several:
            raise (place / key).error(f"a panel of kind {panel.kind!r} takes one name here")
    if panel.limits and panel.limits[0] >= panel.limits[1]:
        raise (place / "limits").error("should be [low, high]")
    if panel.linear_to and panel.log_y:
        raise (place / "linear_to").error("does not go with 'log_y'")

    if panel.kind in FROM_SUMMARIES:
        _check_panel_of_study(study, cell, place)
        return
    _check_single(cell.scenarios, "a panel of one replicate", place)
    arrays = {"show": panel.show, "y": panel.y, "select": panel.select}
    arrays |= {
        key: as_list(getattr(panel, key) or []) for key in ("x", "colour", "background", "arrow")
    }
    for key, names in arrays.items():
        for name in names:
            for method in cell.methods if panel.kind == "curves" else [cell.method]:
                _check_array(study, name, method, place / key)


def _check_panel_of_study(study: Study, cell: Cell, place: Place) -> None:
    panel = cell.panel
    parameter = ("grid parameter", study.columns)
    metric = ("metric", [*study.summaries, "seconds"])
    outcome = ("outcome or measure", [*OUTCOME_NAMES, *study.measures])
    meanings = {
        "x": {"tradeoff": metric, "distribution": outcome}.get(panel.kind, parameter),
        "y": outcome if panel.kind == "boxes" else metric,
        "by": parameter,
        "along": parameter,
    }
    varied = []
    for key, meaning in meanings.items():
        names = as_list(getattr(panel, key) or [])
        _check_names(meaning[0], names, meaning[1], place / key)
        if meaning is parameter:
            varied += names
    if len(set(varied)) < len(varied):
        raise (place / "by").error(f"{panel.by!r} varies along each line already")
    for values in {tuple(s.values[name] for name in varied) for s in cell.scenarios}:
        point = dict(zip(varied, values, strict=True))
        _check_single(matching(cell.scenarios, dict(point)), describe(point) or "the panel", place)


def _check_array(study: Study, name: str, method: str | None, place: Place) -> None:
    inputs = ["truth", *study.generator.provides]
    owner = name.rpartition(".")[0] or method
    if name in inputs:
        return
    if owner is None:
        raise place.error(unknown("array", name, inputs) + " (a method's is METHOD.FIELD)")
    _check_names("method", [owner], study.methods, place)
    if study.methods[owner].external:
        raise place.error(f"{owner!r} is a rule, so its result cannot be recomputed for a figure")


def _check_single(scenarios: list[Any], what: str, place: Place) -> None:
    if len(scenarios) > 1:
        first, second = (scenario.values for scenario in scenarios[:2])
        key = next(key for key in first if first[key] != second[key])
        raise place.error(
            f"{what} has {len(scenarios)} scenarios; fix {key!r} in 'where', 'rows' or 'columns'"
        )


def _check_table(study: Study, table: TableEntry, place: Place) -> None:
    _check_choice(study, table.where, table.methods, place)
    if table.kind == "discoveries":
        _check_single(matching(study.grid, table.where), "a table of one replicate", place)
        names = as_list(table.names or [])
        _check_names("input", names, study.generator.provides, place / "names")
        return
    keys, metrics = [*study.columns, "method", "metric"], [*study.summaries, "seconds"]
    _check_names("grid parameter", table.rows, keys, place / "rows")
    _check_names("metric", table.formats, metrics, place / "formats")
    blocks = [(table, place), *((b, place / f"beside.{n}") for n, b in enumerate(table.beside))]
    for block, here in blocks:
        if not block.metrics:
            raise (here / "metrics").error("this key is required")
        _check_names("metric", block.metrics, metrics, here / "metrics")
        _check_names("grid parameter", block.columns, keys, here / "columns")
        layout = [*table.rows, *block.columns]
        if "method" not in layout:
            raise here.error("'rows' or 'columns' must hold 'method'")
        if "metric" not in layout and len(block.metrics) > 1:
            raise here.error("with several metrics, 'rows' or 'columns' must hold 'metric'")


def _check_claim(study: Study, claim: Claim, place: Place) -> None:
    tests = {key for key in _TESTS if getattr(claim, key) is not None}
    if not tests or (len(tests) > 1 and tests - _BOUNDS):
        raise place.error(
            f"needs bounds, or just one test of {', '.join(sorted(_TESTS - _BOUNDS))}"
        )
    if claim.methods and (claim.order or isinstance(claim.equals, dict)):
        raise (place / "methods").error(f"{tests.pop()!r} names the methods already")
    if claim.somewhere and (tests - _BOUNDS - {"order"} or len(tests) > 1):
        raise (place / "somewhere").error("goes with one bound, or with 'order'")
    for key in {"tolerance", "their_replicates"} & claim.model_fields_set:
        if claim.equals is None:
            raise (place / key).error("goes with 'equals' only")
    if claim.roughly and tests - {"at_most", "at_least"}:
        raise (place / "roughly").error("goes with 'at_most' and 'at_least' only")

    _check_choice(study, claim.where, claimed_methods(study, claim), place)
    _check_readings(study, claim, place / "readings")
    metrics = list(study.summaries)
    _check_names("metric", [claim.metric], metrics, place / "metric")
    if claim.minus:
        _check_names("metric", as_list(claim.minus.metric or []), metrics, place / "minus")
        _check_names("method", as_list(claim.minus.method or []), study.methods, place / "minus")
    scenarios = matching(study.grid, claim.where)
    along = as_list(claim.increasing or claim.decreasing or [])
    averaged = [] if isinstance(claim.average, bool) else claim.average
    _check_names("grid parameter", [*along, *averaged, *claim.change], study.columns, place)
    for key in along:
        values = {scenario.values[key] for scenario in scenarios}
        if len(values) < 2 or not all(isinstance(value, int | float) for value in values):
            raise place.error(f"a trend needs two or more values of {key!r}, all numbers")
    for key, ends in claim.change.items():
        for end in ends:
            if not matching(scenarios, {key: end}):
                raise (place / "change").error(f"no scenario of the claim has {key}={end}")


def _check_readings(study: Study, claim: Claim, place: Place) -> None:
    known = [*study.methods, *study.columns]
    _check_names("method or grid parameter", claim.readings, known, place)
    for key, others in claim.readings.items():
        if key not in study.columns:
            _check_names("method", map(str, others), study.methods, place / key)
        elif key not in claim.where:
            raise (place / key).error(f"needs the first reading's value of {key!r} in 'where'")
        else:
            for value in others:
                _check_choice(study, claim.where | {key: value}, None, place / key)


def _check_published(study: Study, entry: PublishedFile, place: Place) -> None:
    if not path_of(entry).is_file():
        raise (place / "file").error(f"there is no config/published/{entry.file}")
    points = {tuple(scenario.values.values()) for scenario in study.grid}
    if not points & {value.point for value in read_published(study, entry)}:
        raise place.error(f"no value of {entry.file} belongs to a scenario of the study")


def _check_choice(study: Study, where: Where, methods: list[str] | None, place: Place) -> None:
    _check_names("method", methods or [], study.methods, place / "methods")
    _check_names("grid parameter", where, study.columns, place / "where")
    for key, wanted in where.items():
        held = [scenario.values[key] for scenario in study.grid]
        for value in as_list(wanted):
            if value not in held:
                raise (place / f"where.{key}").error(unknown("value", value, set(map(str, held))))
    if not matching(study.grid, where):
        raise (place / "where").error("matches no scenario")


def _check_names(kind: str, names: Iterable[str], valid: Collection[str], place: Place) -> None:
    for name in names:
        if name not in valid:
            raise place.error(unknown(kind, name, valid))
