"""Work out a claim's quantity at each of the points that the claim is about."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import Scalar
from simstudy.report.entries import Claim, Subtrahend
from simstudy.report.estimates import Estimate, combine, estimate_of, mean_of
from simstudy.report.selection import matching
from simstudy.report.study_results import StudyResults


@dataclass(frozen=True)
class Point:
    """A scenario, or several that were averaged or contrasted."""

    values: Mapping[str, Scalar]  # those that its scenarios share
    alpha: float
    estimate: Estimate | None  # None if this run lacks a part of it


def points_of(
    stored: StudyResults, claim: Claim, method: str, minus: Subtrahend | None
) -> list[Point]:
    """Return the claim's points for one method."""
    terms = [(1.0, method, claim.metric)]
    if minus:
        terms.append((-minus.times, minus.method or method, minus.metric or claim.metric))
    points = []
    for scenario in matching(stored.study.grid, claim.where):
        if all(_applies(stored, scenario, name, metric) for _, name, metric in terms):
            parts = [(f, estimate_of(stored, scenario, name, metric)) for f, name, metric in terms]
            known = [(factor, part) for factor, part in parts if part]
            estimate = combine(known) if len(known) == len(parts) else None
            points.append(Point(scenario.values, scenario.alpha, estimate))

    for key, (start, end) in claim.change.items():
        ends = [point for point in points if point.values[key] in (start, end)]
        pairs = [{p.values[key]: p for p in group} for group in grouped_across(ends, [key])]
        points = [contrast(pair[start], pair[end]) for pair in pairs if len(pair) == 2]
    if claim.average and points:
        keys = stored.study.columns if claim.average is True else claim.average
        points = [_average(group) for group in grouped_across(points, keys)]
    return points


def grouped_across(points: Sequence[Point], keys: Sequence[str]) -> list[list[Point]]:
    """Group the points that differ only in `keys`, and in parameters in step with those."""

    def distinct(*names: str) -> int:
        return len({tuple(point.values.get(name) for name in names) for point in points})

    names = dict.fromkeys(name for point in points for name in point.values if name not in keys)
    fixed = [n for n in names if not distinct(n) == distinct(*keys) == distinct(n, *keys)]
    groups: dict[tuple[Scalar, ...], list[Point]] = {}
    for point in points:
        groups.setdefault(tuple(point.values.get(name) for name in fixed), []).append(point)
    return list(groups.values())


def contrast(start: Point, end: Point) -> Point:
    """Return `end` minus `start`."""
    estimate = end.estimate - start.estimate if start.estimate and end.estimate else None
    return Point(_shared([start, end]), end.alpha, estimate)


def _average(points: list[Point]) -> Point:
    known = [point.estimate for point in points if point.estimate]
    alpha = sum(point.alpha for point in points) / len(points)
    return Point(_shared(points), alpha, mean_of(known) if len(known) == len(points) else None)


def _shared(points: Sequence[Point]) -> dict[str, Scalar]:
    first = points[0].values
    return {k: v for k, v in first.items() if all(p.values.get(k) == v for p in points)}


def _applies(stored: StudyResults, scenario: Scenario, method: str, metric: str) -> bool:
    """Tell whether the metric exists here: power does not without signals, for one."""
    if stored.study.methods[method] not in stored.study.methods_at(scenario):
        return False
    summary = stored.summary(scenario, method)
    return summary.get("replicates", 0) == 0 or not math.isnan(summary[metric])
