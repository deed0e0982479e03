"""The lines of a panel: one for each method, or with ``by`` one for each value of an option."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import Scalar
from simstudy.engine.config.study import Study
from simstudy.engine.store.digests import digest
from simstudy.numerics.arrays import Floats
from simstudy.report.figures.canvas import Canvas
from simstudy.report.figures.facets import Cell

_MARKERS = "os^Dv<>PX*"


@dataclass(frozen=True)
class Series:
    """A method in some scenarios, with its entry in the legend."""

    method: str
    scenarios: list[Scenario]
    label: str
    look: dict[str, Any]


def series_of(cell: Cell, canvas: Canvas) -> list[Series]:
    """Return a panel's series. A method on which ``by`` has no bearing has just one."""
    study, key = canvas.study, cell.panel.by
    found = []
    for method in cell.methods:
        label, look = canvas.labels.method(method), canvas.style(method).as_line()
        runs = [s for s in cell.scenarios if study.methods[method] in study.methods_at(s)]
        if key is None:
            found.append(Series(method, runs, label, look))
        elif not _bears_on(key, study, method, cell.scenarios):
            scenarios = [s for s in runs if s.values[key] == runs[0].values[key]]
            found.append(Series(method, scenarios, label, look))
        else:
            values = in_order([scenario.values[key] for scenario in study.grid])
            for rank, value in enumerate(values):
                scenarios = [s for s in runs if s.values[key] == value]
                name = f"{label}, {canvas.labels.setting(key, value)}"
                found.append(Series(method, scenarios, name, look | _tone(look, rank, len(values))))
    return [series for series in found if series.scenarios]


def estimates_of(
    canvas: Canvas, scenarios: list[Scenario], method: str, metric: str
) -> tuple[Floats, Floats]:
    """Return a metric and its standard error in each scenario; the footer says if there is none."""
    rows = [canvas.stored.summary(scenario, method) for scenario in scenarios]
    canvas.summarised += [(scenario, method) for scenario in scenarios]
    values = np.array([row.get(metric, np.nan) for row in rows])
    if any(rows) and np.isnan(values).all():
        remark_on_absence(canvas, method, metric)
    return values, np.array([row.get(f"{metric}_mcse", np.nan) for row in rows])


def remark_on_absence(canvas: Canvas, method: str, name: str) -> None:
    """Say in the footer that a method has no value of a metric or outcome."""
    labels = canvas.labels
    canvas.remarks[f"{labels.name(name)}: no values for {labels.method(method)}."] = None


def distinct(study: Study, method: str, scenarios: list[Scenario]) -> list[Scenario]:
    """Return the first of each set of scenarios that are one and the same to a method."""
    firsts: dict[str, Scenario] = {}
    for scenario in scenarios:
        firsts.setdefault(_as_seen(study, method, scenario), scenario)
    return list(firsts.values())


def in_order(values: list[Scalar]) -> list[Scalar]:
    """Return the distinct values: rising if they are numbers, and otherwise as in the grid."""
    kept: list[Any] = list(dict.fromkeys(values))
    return sorted(kept) if all(type(value) in (int, float) for value in kept) else kept


def _bears_on(key: str, study: Study, method: str, scenarios: list[Scenario]) -> bool:
    groups: dict[Scalar, set[str]] = {}
    for scenario in scenarios:
        groups.setdefault(scenario.values[key], set()).add(_as_seen(study, method, scenario))
    return key in _references(study, method) or len(set(map(frozenset, groups.values()))) > 1


def _as_seen(study: Study, method: str, scenario: Scenario) -> str:
    options = {name: scenario.values[name] for name in _references(study, method)}
    return digest(scenario.arguments, scenario.alpha, options)


def _references(study: Study, name: str) -> set[str]:
    """Return the grid parameters that a method's options, measures or summaries refer to."""
    method = study.methods[name]
    targets = {str(summary.constant) for summary in study.summaries.values()} & {*study.columns}
    return targets.union(*(call.references for call in (method.call, *method.measures)))


def _tone(look: dict[str, Any], rank: int, count: int) -> dict[str, Any]:
    """Return a tone of the method's colour, darker for a later value, and a marker of its own."""
    colour = np.array(to_rgb(look["color"]))
    step = np.interp(rank, [0, count - 1], [0.55, -0.6 * colour.max()]) if count > 1 else 0
    tone = to_hex(colour + step * (1 - colour) if step > 0 else colour * (1 + step))
    marker = _MARKERS[rank % len(_MARKERS)]
    return {"color": tone, "markerfacecolor": tone, "marker": marker, "markersize": 3.6}
