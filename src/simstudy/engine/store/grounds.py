"""What a block's rows rest on, and why stored rows must be computed again."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from simstudy.engine.config.calls import Call
from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Method, Study, engine_code
from simstudy.engine.store.digests import digest

Grounds = dict[str, Any]

_CAUSES = {
    "seed": "the seed changed",
    "engine": "simstudy's seeding or scoring changed",
    "generator": "the generator's code or data changed",
    "arguments": "the generator's parameters or the level changed",
    "hypothesis": "the key 'hypothesis' changed",
    "code": "its code changed",
    "options": "its options or inputs changed",
    "measures": "its measures changed",
}


def grounds_of(study: Study, scenarios: Iterable[Scenario], methods: Iterable[Method]) -> Grounds:
    """Return the parts of some tasks' digests, kept apart so that a change can be named."""
    return {
        "study": _of_study(study),
        "scenarios": {point_of(scenario): _of_scenario(scenario) for scenario in scenarios},
        "methods": {method.name: _of_method(method) for method in methods},
    }


def point_of(scenario: Scenario) -> str:
    """Return a key for a grid point, wherever it stands in the grid."""
    return digest(scenario.values)[:8]


def causes(study: Study, scenario: Scenario, method: Method, stored: Grounds) -> list[str]:
    """Return in words how a stored block of this scenario and method differs from today's."""
    then = (
        stored["study"] | stored["scenarios"][point_of(scenario)] | stored["methods"][method.name]
    )
    now = _of_study(study) | _of_scenario(scenario) | _of_method(method)
    return [words for part, words in _CAUSES.items() if then.get(part) != now[part]]


def causes_since_format_1(study: Study, method: Method, about: Mapping[str, Any]) -> list[str]:
    """Do the same from the metadata of a table of replicates, whose blocks kept no grounds."""
    then, now = about["config"], study.config
    old, new = then["methods"][method.name], now["methods"][method.name]

    def differ(first: Mapping[str, Any], second: Mapping[str, Any], keys: Sequence[str]) -> bool:
        return any(first.get(key) != second.get(key) for key in keys)

    changes = {
        "seed": about["seed"] != study.seed,
        "arguments": differ(then, now, ["parameters", "alpha"]),
        "options": differ(old, new, ["options"]),
        "measures": set(then.get("measures", ())) != set(now.get("measures", ())),
    }
    return [_CAUSES[part] for part, is_changed in changes.items() if is_changed]


def _of_study(study: Study) -> dict[str, str]:
    generator = study.generator
    return _digests(
        seed=study.seed,
        engine=engine_code(),
        generator=[generator.name, generator.code],
        hypothesis=study.hypothesis,
    )


def _of_scenario(scenario: Scenario) -> dict[str, str]:
    return _digests(arguments=[scenario.arguments, scenario.alpha])


def _of_method(method: Method) -> dict[str, str]:
    def code(calls: Iterable[Call]) -> list[Any]:
        return [call.code for call in calls]

    def options(calls: Iterable[Call]) -> list[Any]:
        return [[call.inputs, call.options] for call in calls]

    own = method.call.with_fits
    measures = [call for measure in method.measures for call in measure.with_fits]
    return _digests(
        code=code(own),
        options=options(own),
        measures=[[call.name for call in measures], code(measures), options(measures)],
    )


def _digests(**parts: Any) -> dict[str, str]:
    return {name: digest(value)[:8] for name, value in parts.items()}
