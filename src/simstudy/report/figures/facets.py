"""Expand a figure's rows and columns into panels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Study
from simstudy.report.entries import Facet, Figure, OfStudy, Panel
from simstudy.report.labels import Labels
from simstudy.report.selection import matching, shown_methods

FROM_SUMMARIES = get_args(OfStudy)


@dataclass(frozen=True)
class Cell:
    """A panel in its place, with the scenarios and methods that it shows."""

    row: int
    column: int
    panel: Panel
    scenarios: list[Scenario]
    methods: list[str]
    method: str | None  # under ``each: method``
    row_title: str
    column_title: str

    @classmethod
    def blank(cls) -> "Cell":
        """Return the stand-in for a figure of which this scale runs nothing."""
        return cls(0, 0, Panel(), [], [], None, "", "")


def cells_of(study: Study, figure: Figure, scenarios: Sequence[Scenario]) -> list[Cell]:
    """Return the figure's panels, row by row, for the whole grid or the part that a scale runs."""
    scenarios = matching(scenarios, figure.where)
    rows = list(_expand(study, figure, figure.rows, scenarios))
    columns = list(_expand(study, figure, figure.columns, scenarios))
    width = min(figure.wrap or len(columns), len(columns))
    lines = -(-len(columns) // max(width, 1))
    cells = []
    for i, (row, row_method) in enumerate(rows):
        for j, (column, column_method) in enumerate(columns):
            panel = Panel.model_construct(**_keys(figure) | _keys(row) | _keys(column))
            method = column_method or row_method
            methods = [method] if method else _methods(study, panel)
            cells.append(
                Cell(
                    row=i * lines + j // width,
                    column=j % width,
                    panel=panel,
                    scenarios=matching(scenarios, row.where, column.where),
                    methods=methods,
                    method=method,
                    row_title=row.title or "",
                    column_title=column.title or "",
                )
            )
    return cells


def _keys(entry: Panel) -> dict[str, Any]:
    return {key: getattr(entry, key) for key in entry.model_fields_set & Panel.model_fields.keys()}


def _methods(study: Study, panel: Panel) -> list[str]:
    shown = shown_methods(study, panel.methods, replayed=panel.kind not in FROM_SUMMARIES)
    if panel.kind in FROM_SUMMARIES or panel.kind == "strips" or panel.show == ["rejected"]:
        return shown
    # Decisions are all that an added method is sure to return.
    return [m for m in shown if m in (panel.methods or []) or not study.methods[m].added]


def _expand(
    study: Study, figure: Figure, facets: Sequence[Facet], scenarios: Sequence[Scenario]
) -> Iterator[tuple[Facet, str | None]]:
    """Yield each row or column with its title, and its method if it is about one."""
    labels = Labels(study, figure.labels)
    for facet in facets or [Facet()]:
        keys = [key for key in facet.each if key != "method"]
        points = [{key: s.values[key] for key in keys} for s in matching(scenarios, facet.where)]
        methods: Sequence[str | None] = [None]
        if "method" in facet.each:
            methods = _methods(study, Panel.model_construct(**_keys(figure) | _keys(facet)))
        for point in _crossed(points, keys):
            for method in methods:
                parts = [labels.setting(key, value) for key, value in point.items()]
                parts += [labels.method(method)] if method else []
                if not parts and facet.title is None and len(facet.show) == 1:
                    parts = [labels.array(facet.show[0])]
                title = ", ".join(filter(None, [facet.title, *parts]))
                update = {"where": facet.where | point, "title": title}
                yield facet.model_copy(update=update), method


def _crossed(points: Sequence[dict[str, Any]], keys: Sequence[str]) -> list[dict[str, Any]]:
    """Return the distinct points, the first key varying slowest and values in the grid's order."""
    orders = {key: list(dict.fromkeys(point[key] for point in points)) for key in keys}
    ranked = {tuple(orders[key].index(point[key]) for key in keys): point for point in points}
    return [ranked[rank] for rank in sorted(ranked)]
