"""Judge the mean of a method's published values over the settings, which few replicates can do."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Study
from simstudy.report.entries import PublishedFile
from simstudy.report.estimates import Estimate, estimate_of, mean_of
from simstudy.report.labels import Labels
from simstudy.report.scorecard.published_files import PublishedValue, read_published
from simstudy.report.scorecard.verdicts import (
    FEWEST_TO_DIFFER,
    FEWEST_TO_REPRODUCE,
    NOT_RUN,
    TOO_FEW,
    Row,
    critical_value,
    usual_precision,
)
from simstudy.report.study_results import StudyResults


def judge_pooled(study: Study, entry: PublishedFile, stored: StudyResults | None) -> Iterator[Row]:
    """Yield a row for each method and metric. `stored` is None if the study did not run."""
    scenarios = {tuple(scenario.values.values()): scenario for scenario in study.grid}
    groups: dict[tuple[str, str], list[tuple[Scenario, PublishedValue]]] = {}
    for value in read_published(study, entry):
        if scenario := scenarios.get(value.point):
            groups.setdefault((value.method, value.metric), []).append((scenario, value))
    for (method, metric), cells in groups.items():
        row = Row(
            paper=study.paper,
            study=study.name,
            item=f"{entry.item}: {Labels(study).name(metric)}, averaged over the settings",
            kind="published",
            method=method,
            metric=metric,
            test=f"mean {metric} = the published mean",
            chose_reading=entry.chose_reading,
            note=NOT_RUN,
        )
        pairs = [
            (ours, value)
            for scenario, value in cells
            if stored and (ours := estimate_of(stored, scenario, method, metric))
        ]
        if pairs:
            row = replace(row, scenario=f"{len(pairs)} of {len(cells)} settings")
            row = _judge(study, entry, pairs, row)
        yield row


def _judge(
    study: Study, entry: PublishedFile, pairs: list[tuple[Estimate, PublishedValue]], row: Row
) -> Row:
    ours = mean_of([estimate for estimate, _ in pairs])
    theirs = float(np.mean([value.value for _, value in pairs]))
    row = replace(row, published=theirs, ours=ours.value, replicates=ours.replicates, note=TOO_FEW)
    if ours.replicates < 2:
        return row

    # Each setting's SD: the published one if there is one, and otherwise ours.
    our_counts, their_counts = np.array([(e.replicates, v.replicates) for e, v in pairs]).T
    sds = np.array([_sd(estimate, value) for estimate, value in pairs])
    their_errors, rho = sds / np.sqrt(their_counts) / len(pairs), entry.correlation
    their_variance = (1 - rho) * (their_errors @ their_errors) + rho * their_errors.sum() ** 2
    # A skewed outcome that has missed its rare large values has too small an SD as well.
    own_variance = max(ours.error**2, np.sum(sds**2 / our_counts) / len(pairs) ** 2)
    error = math.sqrt(own_variance + their_variance + entry.rounding**2 / 3 / len(pairs))

    gap = ours.value - theirs
    row = replace(row, mcse=ours.error, z=gap / error if error else None)
    if abs(gap) > max(critical_value(3, ours.degrees_of_freedom) * error, entry.tolerance):
        return (
            replace(row, verdict="differs", note="") if ours.replicates >= FEWEST_TO_DIFFER else row
        )
    is_precise = math.sqrt(own_variance) <= usual_precision(study, row.metric, theirs)
    if is_precise and ours.replicates >= FEWEST_TO_REPRODUCE:
        return replace(row, verdict="reproduced", note=f"the difference has SE {error:.2g}")
    return row


def _sd(ours: Estimate, theirs: PublishedValue) -> float:
    if theirs.error is None:
        return ours.error * math.sqrt(ours.replicates)
    return theirs.error * math.sqrt(theirs.replicates)
