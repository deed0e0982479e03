"""Judge each value in a file of published results by the rules in ``docs/scorecard.md``."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Study
from simstudy.report.entries import PublishedFile
from simstudy.report.estimates import Estimate, estimate_of, is_exact, replicate_values
from simstudy.report.labels import describe
from simstudy.report.scorecard.published_files import PublishedValue, read_published
from simstudy.report.scorecard.verdicts import (
    FEWEST_TO_DIFFER,
    FEWEST_TO_REPRODUCE,
    NOT_RUN,
    TOO_FEW,
    Row,
    critical_value,
)
from simstudy.report.study_results import StudyResults

_FEWEST_NON_ZERO = 10  # for our own SD to be trusted
_LEAST_SHARE_OF_REPLICATES = 0.2


def judge_file(study: Study, entry: PublishedFile, stored: StudyResults | None) -> Iterator[Row]:
    """Yield a row for each value. `stored` is None if the study did not run."""
    scenarios = {tuple(scenario.values.values()): scenario for scenario in study.grid}
    for value in read_published(study, entry):
        row = Row(
            paper=study.paper,
            study=study.name,
            item=entry.item,
            kind="published",
            published=value.value,
            method=value.method,
            metric=value.metric,
            scenario=describe(dict(zip(study.columns, value.point, strict=True))),
            test=f"{value.metric} = {value.value:.4g}",
            chose_reading=entry.chose_reading,
            source=entry.file,
            note=NOT_RUN,
        )
        scenario = scenarios.get(value.point)
        yield _judge(stored, scenario, entry, value, row) if stored and scenario else row


def _judge(
    stored: StudyResults, scenario: Scenario, entry: PublishedFile, value: PublishedValue, row: Row
) -> Row:
    ours = estimate_of(stored, scenario, value.method, value.metric)
    if ours is None:
        return replace(row, note="no result") if stored.summary(scenario, value.method) else row
    count, gap = ours.replicates, abs(ours.value - value.value)
    row = replace(row, ours=ours.value, replicates=count, note="")
    if is_exact(stored, value.method):
        agrees = gap <= max(entry.tolerance, entry.rounding) + 1e-12
        return replace(row, verdict="reproduced" if agrees else "differs")
    if count < 2:
        return replace(row, note=TOO_FEW)

    variance, freedom = _variance_of_gap(stored, scenario, value, ours)
    error = math.sqrt(variance + entry.rounding**2 / 3)
    row = replace(row, mcse=ours.error, z=(ours.value - value.value) / error if error else None)
    is_far = gap > critical_value(3, freedom) * error
    if is_far and gap > entry.tolerance:
        # A skewed outcome that has missed its rare large values has too small an SD as well.
        is_far_by_their_sd = gap > 3 * (value.error or 0) * math.sqrt(1 + value.replicates / count)
        is_clear = is_far_by_their_sd and count >= FEWEST_TO_DIFFER
        return replace(row, verdict="differs") if is_clear else _too_few(row)
    if count < max(FEWEST_TO_REPRODUCE, _LEAST_SHARE_OF_REPLICATES * value.replicates):
        return _too_few(row)
    note = f"beyond Monte Carlo error, but within the tolerance {entry.tolerance:g}"
    return replace(row, verdict="reproduced", note=note if is_far else "")


def _variance_of_gap(
    stored: StudyResults, scenario: Scenario, value: PublishedValue, ours: Estimate
) -> tuple[float, float]:
    """Return the variance of ours minus theirs, and its degrees of freedom."""
    n, theirs = ours.replicates, value.replicates
    if value.error is None and stored.study.hypothesis == "global":
        rate = (n * ours.value + theirs * value.value) / (n + theirs)
        return max(rate * (1 - rate), 0) * (1 / n + 1 / theirs), math.inf
    if value.error is None:
        return ours.error**2 * (1 + n / theirs), n - 1
    values = replicate_values(stored, scenario, value.method, value.metric)
    own = float(np.nanvar(values, ddof=1)) / n
    if np.count_nonzero(np.nan_to_num(values)) < _FEWEST_NON_ZERO:
        own = max(own, value.error**2 * theirs / n)
    if own == value.error == 0:
        own = ours.error**2
    variance = own + value.error**2
    return variance, (n - 1) * (variance / own) ** 2 if own else math.inf


def _too_few(row: Row) -> Row:
    return replace(row, note=TOO_FEW)
