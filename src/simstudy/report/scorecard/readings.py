"""Try a claim under every reading of the paper that its study lists."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from simstudy.engine.config.schema import Scalar
from simstudy.engine.config.study import Study
from simstudy.report.entries import Claim
from simstudy.report.labels import plain
from simstudy.report.scorecard.verdicts import Row
from simstudy.report.selection import claimed_methods, matching
from simstudy.report.wording import with_error

_BEST_FIRST = ("reproduced", "undecided", "differs")


def best_reading(study: Study, claim: Claim, method: str, judge: Callable[[Claim], Row]) -> Row:
    """Return the verdict on one method's part of a claim, or a better one of another reading.

    `method` is empty for an order, which is one row.
    """
    if isinstance(claim.equals, dict):
        claim = claim.model_copy(update={"equals": {method: claim.equals[method]}})
    elif method:
        claim = claim.model_copy(update={"methods": [method]})
    first = judge(claim)
    if first.verdict == "reproduced":
        return first
    others = [replace(judge(other), reading=name) for name, other in _other_readings(study, claim)]
    best = min([first, *others], key=lambda row: _BEST_FIRST.index(row.verdict))
    if best is not first:
        outcome = " at ".join(filter(None, [with_error(first.ours, first.mcse), first.scenario]))
        verb = "differs" if first.verdict == "differs" else "is undecided"
        remark = f"under the first reading it {verb} ({outcome or first.note})"
        return replace(best, chose_reading=True, note=_joined(best.note, remark))
    if first.verdict == "differs" and others:
        remark = f"also under {'; '.join(row.reading for row in others)}"
        return replace(first, note=_joined(first.note, remark))
    return first


def _other_readings(study: Study, claim: Claim) -> Iterator[tuple[str, Claim]]:
    """Yield each combination of the alternatives that bears on the claim, with its name."""
    involved = {*claimed_methods(study, claim), claim.minus and claim.minus.method}
    keys = [key for key in claim.readings if key in involved or key in study.columns]
    choices = [[{}, *({key: value} for value in claim.readings[key])] for key in keys]
    for parts in itertools.islice(itertools.product(*choices), 1, None):
        changes = {key: value for part in parts for key, value in part.items()}
        other = _read_as(claim, changes, study)
        methods = [study.methods[name] for name in claimed_methods(study, other)]
        scenarios = matching(study.grid, other.where)
        if any(all(m in study.methods_at(s) for m in methods) for s in scenarios):
            names = [
                f"{k}={plain(v)}" if k in study.columns else str(v) for k, v in changes.items()
            ]
            yield ", ".join(names), other


def _read_as(claim: Claim, changes: Mapping[str, Scalar], study: Study) -> Claim:
    def renamed(method: str) -> str:
        return str(changes.get(method, method))

    update: dict[str, object] = {
        "where": claim.where | {k: v for k, v in changes.items() if k in study.columns}
    }
    if claim.methods:
        update["methods"] = [renamed(method) for method in claim.methods]
    if claim.order:
        update["order"] = [[renamed(method) for method in tier] for tier in claim.order]
    if isinstance(claim.equals, dict):
        update["equals"] = {renamed(method): value for method, value in claim.equals.items()}
    if claim.minus and claim.minus.method:
        update["minus"] = claim.minus.model_copy(update={"method": renamed(claim.minus.method)})
    return claim.model_copy(update=update)


def _joined(*remarks: str) -> str:
    return "; ".join(filter(None, remarks))
