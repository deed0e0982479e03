"""A row of the scorecard, and the thresholds that all verdicts share."""

from dataclasses import dataclass
from typing import Literal

from scipy.special import ndtr, stdtrit

from simstudy.engine.config.study import Study

Verdict = Literal["reproduced", "differs", "undecided"]
VERDICTS: tuple[Verdict, ...] = ("reproduced", "differs", "undecided")

FEWEST_TO_DIFFER = 5
FEWEST_TO_REPRODUCE = 10
ROUGHLY = 0.2  # of the nominal level: what "around", "near" and "no impact" allow
TOO_FEW = "too few replicates to tell"
NOT_RUN = "not run at this scale"


@dataclass(frozen=True, kw_only=True)
class Row:
    """One verdict. ``docs/scorecard.md`` explains the columns."""

    paper: str
    item: str
    kind: str
    published: float | None = None
    ours: float | None = None
    mcse: float | None = None
    verdict: Verdict = "undecided"
    z: float | None = None
    study: str
    method: str = ""
    metric: str = ""
    scenario: str = ""
    test: str = ""
    replicates: int | None = None
    chose_reading: bool = False
    source: str = ""
    note: str = ""
    reading: str = ""


def usual_precision(study: Study, metric: str, bound: float) -> float:
    """Return the largest standard error at which agreement with `bound` counts."""
    return 0.01 if metric in study.rates else 0.05 * abs(bound)


def critical_value(normal_errors: float, degrees_of_freedom: float, points: int = 1) -> float:
    """Return the t that is as rare, among all `points`, as so many normal standard errors."""
    return -float(stdtrit(degrees_of_freedom, ndtr(-normal_errors) / points))
