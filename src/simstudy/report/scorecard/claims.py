"""Judge a claim by the rules in ``docs/scorecard.md``."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from simstudy.engine.config.schema import Scalar
from simstudy.engine.config.study import Study
from simstudy.report.entries import Claim, Subtrahend
from simstudy.report.estimates import Estimate, is_exact
from simstudy.report.labels import describe, plain
from simstudy.report.scorecard.claim_points import Point, contrast, grouped_across, points_of
from simstudy.report.scorecard.claim_wording import RELATIONS, in_brief, in_words
from simstudy.report.scorecard.readings import best_reading
from simstudy.report.scorecard.verdicts import (
    FEWEST_TO_DIFFER,
    FEWEST_TO_REPRODUCE,
    NOT_RUN,
    ROUGHLY,
    TOO_FEW,
    Row,
    Verdict,
    critical_value,
    usual_precision,
)
from simstudy.report.selection import claimed_methods, matching
from simstudy.report.study_results import StudyResults

_ROUNDING = 1e-12


@dataclass(frozen=True)
class _Margin:
    """One inequality that a claim implies."""

    values: Mapping[str, Scalar]
    span: str  # of a step along a trend
    method: str
    estimate: Estimate
    relation: str
    bound: float
    error: float  # of the estimate minus the bound
    tolerance: float
    precision: float

    @property
    def place(self) -> str:
        return describe(self.values) + self.span

    @property
    def is_strict(self) -> bool:
        return self.relation in "<>"

    @property
    def gap(self) -> float:
        """How far the estimate is on the claim's side."""
        sign = 1 if self.relation in "≥>" else -1
        return sign * (self.estimate.value - self.bound) + self.tolerance

    @property
    def score(self) -> float:
        """The gap in standard errors."""
        if self.error > _ROUNDING:
            return self.gap / self.error
        holds = self.gap > (_ROUNDING if self.is_strict else -_ROUNDING)
        return math.inf if holds else -math.inf

    def critical(self, errors: float, points: int = 1) -> float:
        return critical_value(errors, self.estimate.degrees_of_freedom, points)


def blank_rows(study: Study, claim: Claim, note: str = "") -> list[Row]:
    """Return a claim's rows before it is judged: one for an order, else one for each method."""
    rows = []
    for method in [""] if claim.order else claimed_methods(study, claim):
        equals = claim.equals[method] if isinstance(claim.equals, dict) else claim.equals
        row = Row(
            paper=claim.paper,
            study=study.name,
            item=f"{claim.item}: {claim.text}",
            kind=claim.kind,
            published=equals,
            method=method,
            metric=claim.metric,
            scenario=describe({k: v for k, v in claim.where.items() if not isinstance(v, list)}),
            test=in_words(claim, equals),
            chose_reading=claim.chose_reading,
            note=note,
        )
        rows.append(row)
    return rows


def judge_claim(stored: StudyResults, claim: Claim) -> list[Row]:
    """Return a claim's rows."""
    study = stored.study

    def judge(reading: Claim) -> Row:
        (row,) = blank_rows(study, reading)
        return _judge(stored, reading, row)

    return [best_reading(study, claim, row.method, judge) for row in blank_rows(study, claim)]


def _judge(stored: StudyResults, claim: Claim, row: Row) -> Row:
    implied = list(_margins(stored, claim, row))
    margins = [margin for margin in implied if margin]
    if not margins:
        return replace(row, note=NOT_RUN if implied else f"no scenario gives {claim.metric}")
    methods = [row.method] if row.method else claimed_methods(stored.study, claim)
    exact = all(is_exact(stored, method) for method in methods)
    points = len({(margin.place, margin.method) for margin in margins})
    rule = _somewhere if claim.somewhere else _everywhere
    verdict, shown, note = rule(margins, claim, points)

    fewest = min(margin.estimate.replicates for margin in margins)
    is_whole = len(margins) == len(implied)
    # What one point settles stands even if other points are missing.
    is_settled = verdict == ("reproduced" if claim.somewhere else "differs")
    if not (is_whole or is_settled):
        verdict, note = "undecided", f"partly {NOT_RUN}"
    elif not exact and fewest < (FEWEST_TO_DIFFER if verdict == "differs" else FEWEST_TO_REPRODUCE):
        verdict, note = "undecided", TOO_FEW
    scenarios = matching(stored.study.scenarios, claim.where)
    summaries = [stored.summary(scenario, m) for scenario in scenarios for m in methods]
    if failures := sum(summary.get("failures", 0) for summary in summaries):
        note = "; ".join(filter(None, [note, f"{failures} failed replicates left out"]))

    has_error = shown.estimate.replicates > 1
    difference = shown.estimate.value - shown.bound
    return replace(
        row,
        verdict=verdict,
        published=shown.bound,
        ours=shown.estimate.value,
        mcse=shown.estimate.error if has_error else None,
        z=difference / shown.error if has_error and shown.error > _ROUNDING else None,
        method=shown.method,
        scenario=", ".join(filter(None, [in_brief(stored.study, shown.values), shown.span])),
        replicates=fewest,
        note=note,
    )


def _everywhere(margins: list[_Margin], claim: Claim, points: int) -> tuple[Verdict, _Margin, str]:
    unit = "comparisons" if claim.order or _trend(claim) else "settings"

    def worst(among: list[_Margin]) -> _Margin:
        return min(among, key=lambda margin: (margin.score, margin.gap))

    def count(among: list[_Margin]) -> str:
        places = len({(m.place, m.method) for m in among})
        return f" at {places} of {points} {unit}" if points > 1 else ""

    if broken := [m for m in margins if m.score < -(claim.allow_se or m.critical(3, points))]:
        return (
            "differs",
            min(broken, key=lambda margin: margin.gap),
            f"fails{count(broken)}" if points > 1 else "",
        )
    # Such a point may be beyond its bound by chance, as one of many, but it bears nothing out.
    if claim.equals is None and (beyond := [m for m in margins if m.score < -m.critical(2)]):
        return "undecided", worst(beyond), "beyond the bound by 2 standard errors" + count(beyond)
    unclear = [m for m in margins if m.score <= m.critical(2)]
    if unclear := [m for m in unclear if m.is_strict or m.error > m.precision]:
        return "undecided", worst(unclear), TOO_FEW + count(unclear)
    shown = worst([m for m in margins if m.is_strict] if _trend(claim) else margins)
    return "reproduced", shown, f"the least favourable of {points} {unit}" if points > 1 else ""


def _somewhere(margins: list[_Margin], claim: Claim, points: int) -> tuple[Verdict, _Margin, str]:
    # An order holds in a scenario only as well as its weakest pair does.
    by_scenario = {m.place: m for m in sorted(margins, key=lambda m: (-m.score, -m.gap))}
    best = max(by_scenario.values(), key=lambda margin: (margin.score, margin.gap))
    note = f"the most favourable of {len(by_scenario)} settings"
    if best.score > best.critical(3, len(by_scenario)):
        return "reproduced", best, note
    if best.score < -(claim.allow_se or best.critical(2)):
        return "differs", best, note
    return "undecided", best, TOO_FEW


def _margins(stored: StudyResults, claim: Claim, row: Row) -> Iterator[_Margin | None]:
    """Yield every inequality that the row asserts, or None for one that this run cannot judge."""

    def margin(
        point: Point, relation: str, bound: float, method: str = row.method, span: str = ""
    ) -> _Margin | None:
        if not (estimate := point.estimate):
            return None
        error = estimate.error
        if claim.their_replicates:
            error *= math.sqrt(1 + estimate.replicates / claim.their_replicates)
        usual = usual_precision(stored.study, claim.metric, bound)
        # The other side's error is beyond our mending, so precision is asked of ours alone.
        precision = (claim.precision or usual) * (error / estimate.error if estimate.error else 1)
        return _Margin(
            point.values, span, method, estimate, relation, bound, error, claim.tolerance, precision
        )

    for upper, lower in itertools.pairwise(claim.order or []):
        for high, low in itertools.product(upper, lower):
            for point in points_of(stored, claim, high, Subtrahend(method=low)):
                yield margin(point, ">", 0, f"{high} − {low}")
    if claim.order:
        return

    points = points_of(stored, claim, row.method, claim.minus)
    if key := _trend(claim):
        overall, stepwise = (">", "≥") if claim.increasing else ("<", "≤")
        for start, end, is_overall in _steps(points, key):
            span = f"{key}={plain(start.values[key])} to {plain(end.values[key])}"
            step = margin(contrast(start, end), overall if is_overall else stepwise, 0, span=span)
            yield step and replace(step, precision=math.inf)
        return

    bounds = [(RELATIONS[key], getattr(claim, key)) for key in RELATIONS]
    for relation, bound in [*bounds, ("≥", row.published), ("≤", row.published)]:
        if bound is None:
            continue
        for point in points:
            value = point.alpha if bound == "alpha" else bound
            if claim.roughly:
                slack = ROUGHLY * point.alpha
                value = round(value + slack if relation == "≤" else value - slack, 12)
            yield margin(point, relation, value)


def _steps(points: Sequence[Point], key: str) -> Iterator[tuple[Point, Point, bool]]:
    """Yield the two ends of each run along `key`, and then each pair of neighbours."""
    for group in grouped_across(points, [key]):
        run = sorted(group, key=lambda point: float(point.values[key] or 0))
        if len(run) > 1:
            yield run[0], run[-1], True
        if len(run) > 2:
            yield from ((start, end, False) for start, end in itertools.pairwise(run))


def _trend(claim: Claim) -> str | None:
    return claim.increasing or claim.decreasing
