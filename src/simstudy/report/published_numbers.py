"""The paper's own numbers, which figures and tables show beside ours."""

from collections.abc import Mapping

from simstudy.engine.config.study import Study
from simstudy.report.schema import read_outputs
from simstudy.report.scorecard.published_files import read_published
from simstudy.report.selection import claimed_methods, matching

Published = Mapping[tuple[int, str, str], float]  # by scenario, method and metric


def published_numbers(study: Study) -> Published:
    """Return the paper's numbers, from its files and from claims that state one outright."""
    outputs = read_outputs(study)
    numbers = {tuple(scenario.values.values()): scenario.index for scenario in study.grid}
    found = {
        (numbers.get(value.point, -1), value.method, value.metric): value.value
        for entry in outputs.published
        for value in read_published(study, entry)
    }
    for claim in outputs.claims:
        is_plain = not (claim.minus or claim.change or claim.average)
        if claim.kind == "published" and claim.equals is not None and is_plain:
            for scenario in matching(study.grid, claim.where):
                for method in claimed_methods(study, claim):
                    value = claim.equals[method] if isinstance(claim.equals, dict) else claim.equals
                    found[scenario.index, method, claim.metric] = value
    return found
