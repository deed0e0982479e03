"""Which scenarios and methods an entry is about."""

from collections.abc import Iterable, Sequence

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import Where, matches
from simstudy.engine.config.study import Study
from simstudy.report.entries import Claim


def matching(scenarios: Iterable[Scenario], *wheres: Where) -> list[Scenario]:
    """Return the scenarios that match every one of `wheres`."""
    return [s for s in scenarios if all(matches(s.values, where) for where in wheres)]


def shown_methods(study: Study, named: Sequence[str] | None, *, replayed: bool) -> list[str]:
    """Return the methods named, or the study's own, followed by those added everywhere."""
    methods = study.methods.values()
    own = [m.name for m in methods if m.everywhere] if named is None else named
    added = [m.name for m in methods if m.added and m.everywhere]
    shown = dict.fromkeys([*own, *added])
    return [name for name in shown if not (replayed and study.methods[name].external)]


def claimed_methods(study: Study, claim: Claim) -> list[str]:
    """Return the methods that a claim is about. A paper claims nothing of a user's method."""
    if claim.order:
        return [name for tier in claim.order for name in tier]
    if isinstance(claim.equals, dict):
        return list(claim.equals)
    baseline = claim.minus.method if claim.minus else None
    stand_ins = [other for key in study.methods for other in claim.readings.get(key, ())]
    others = [m for m in study.methods.values() if m.name not in (baseline, *stand_ins)]
    return claim.methods or [m.name for m in others if not m.added] or [m.name for m in others]
