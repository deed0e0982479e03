"""Means over replicates that can be added and subtracted, with errors that respect pairing."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from simstudy.engine.config.grid import Scenario
from simstudy.engine.store.digests import digest
from simstudy.engine.store.estimators import Estimated, estimate
from simstudy.numerics.arrays import Floats
from simstudy.report.study_results import StudyResults


@dataclass(frozen=True)
class Estimate:
    """A linear combination of means.

    `influence` holds each replicate's share of the error, by the stream of data that it came
    from. Shares of the same stream add up before they are squared, which is what pairing means.
    """

    value: float
    influence: Mapping[str, Floats]
    replicates: int  # the fewest behind any of the means
    unseen_variance: float = 0.0

    def __sub__(self, other: "Estimate") -> "Estimate":
        return combine([(1, self), (-1, other)])

    @cached_property
    def error(self) -> float:
        """The Monte Carlo standard error."""
        return math.sqrt(sum(self._variances) + self.unseen_variance)

    @property
    def degrees_of_freedom(self) -> float:
        """Satterthwaite's, over the streams."""
        squares = sum(variance**2 for variance in self._variances)
        streams = sum(self._variances) ** 2 / squares if squares else 1
        return max(self.replicates - 1, 1) * streams

    @cached_property
    def _variances(self) -> list[float]:
        return [float(shares @ shares) for shares in self.influence.values()]


def combine(terms: Iterable[tuple[float, Estimate]]) -> Estimate:
    """Return the sum of the estimates, each times its factor."""
    terms = list(terms)
    influence: dict[str, Floats] = {}
    for factor, term in terms:
        for stream, shares in term.influence.items():
            held = influence.get(stream, np.empty(0))
            total = np.zeros(max(len(held), len(shares)))
            total[: len(held)] = held
            total[: len(shares)] += factor * shares
            influence[stream] = total
    return Estimate(
        value=sum(factor * estimate.value for factor, estimate in terms),
        influence=influence,
        replicates=min(estimate.replicates for _, estimate in terms),
        unseen_variance=sum(factor**2 * e.unseen_variance for factor, e in terms),
    )


def mean_of(estimates: list[Estimate]) -> Estimate:
    """Return the average of estimates."""
    return combine((1 / len(estimates), estimate) for estimate in estimates)


def replicate_values(stored: StudyResults, scenario: Scenario, method: str, metric: str) -> Floats:
    """Return numbers, one a replicate, whose mean and standard error are the metric's."""
    value, deviations = _estimated(stored, scenario, method, metric)
    return value + deviations


def estimate_of(
    stored: StudyResults, scenario: Scenario, method: str, metric: str
) -> Estimate | None:
    """Return a method's metric in a scenario, or None if the replicates do not give it."""
    value, deviations = _estimated(stored, scenario, method, metric)
    is_known = np.isfinite(deviations)
    count = int(is_known.sum())
    if count == 0:
        return None
    shares = np.where(is_known, deviations, 0) / math.sqrt(max(count * (count - 1), 1))
    # An outcome that n replicates never showed may still have probability 3 / n.
    is_bounded = metric in stored.study.rates or metric == "rejections"
    is_constant = is_bounded and np.ptp(deviations[is_known]) == 0 and not is_exact(stored, method)
    unseen_variance = 1 / count**2 if is_constant else 0.0
    return Estimate(float(value), {digest(scenario.arguments): shares}, count, unseen_variance)


def _estimated(stored: StudyResults, scenario: Scenario, method: str, metric: str) -> Estimated:
    return estimate(stored.study.summaries[metric], partial(stored.values, scenario, method))


def is_exact(stored: StudyResults, method: str) -> bool:
    """Tell whether a result is that of one given data set, so that it has no Monte Carlo error."""
    method_of_study = stored.study.methods[method]
    return method_of_study.paper_replicates == method_of_study.replicates == 1
