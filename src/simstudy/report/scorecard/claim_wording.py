"""A claim's test and its points, as the scorecard prints them."""

from collections.abc import Mapping

from simstudy.engine.config.schema import Scalar, Where
from simstudy.engine.config.study import Study
from simstudy.report.entries import Claim
from simstudy.report.labels import describe, plain
from simstudy.report.scorecard.verdicts import ROUGHLY
from simstudy.report.selection import matching

RELATIONS = {"at_least": "≥", "above": ">", "at_most": "≤", "below": "<"}


def in_brief(study: Study, values: Mapping[str, Scalar]) -> str:
    """Describe a point without the parameters that follow from the others."""
    kept: Where = dict(values)
    count = len(matching(study.grid, kept))
    for key in reversed(list(values)[1:]):
        others: Where = {name: value for name, value in kept.items() if name != key}
        if len(matching(study.grid, others)) == count:
            kept = others
    return describe({key: values[key] for key in kept})


def in_words(claim: Claim, equals: float | None) -> str:
    """Return what a claim tests, as a short formula."""
    quantity = claim.metric
    if minus := claim.minus:
        times = "" if minus.times == 1 else f"{minus.times:g} × "
        whose = f"{minus.method}'s " if minus.method else ""
        quantity += f" − {times}{whose}{minus.metric or claim.metric}"
    for key, (start, end) in claim.change.items():
        quantity = f"change in {quantity} from {key}={plain(start)} to {plain(end)}"
    if claim.average:
        quantity = f"mean {quantity}"
    if claim.order:
        test = "of " + " > ".join(", ".join(tier) for tier in claim.order)
    elif along := claim.increasing or claim.decreasing:
        test = f"{'rises' if claim.increasing else 'falls'} with {along}"
    elif equals is not None:
        test = f"= {equals:g} ± {claim.tolerance:g}" if claim.tolerance else f"= {equals:g}"
    else:
        given = [(sign, getattr(claim, key)) for key, sign in RELATIONS.items()]
        test = " and ".join(f"{sign} {plain(bound)}" for sign, bound in given if bound is not None)
    if claim.roughly:
        test += f", give or take {ROUGHLY:g} × alpha"
    return f"{quantity} {test} somewhere" if claim.somewhere else f"{quantity} {test}"
