"""The contract tests on the data of a study's own generator."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Method, Study
from simstudy.engine.run.replicate import Replicate
from simstudy.engine.run.scoring import score
from simstudy.numerics.arrays import Bools
from simstudy.pipeline.opening import opened
from simstudy.testing._promises import Promise, breach, broken

_MOST_SCENARIOS = 4


def check_function(
    function: Callable[..., Any] | str, keys: Mapping[str, Any], study: str | Mapping[str, Any]
) -> list[str]:
    """Check a function, or a reference to one, as a further method of a study."""
    own = getattr(function, "__name__", str(function).rpartition(":")[2])
    name = "checked_method"
    methods = {name: {"function": function, **keys}}
    with opened(study, {"methods": methods, "replicates": 1}) as (loaded, _):
        return check_in_study(loaded, loaded.methods[name], own)


def check_in_study(study: Study, method: Method, name: str) -> list[str]:
    """Check a method on scenarios from all over the grid. Return what it found in each."""
    scenarios = [s for s in study.grid if method in study.methods_at(s)]
    picks = np.unique(np.linspace(0, len(scenarios) - 1, _MOST_SCENARIOS).round().astype(int))
    findings = []
    for contract in (_StudyContract(study, method, scenarios[pick]) for pick in picks):
        # The other promises mean nothing if the first is broken.
        first, *others = contract.promises()
        if lines := broken([first]) or broken(others):
            raise breach(f"{name}, in {contract.replicate},", lines)
        findings.append(contract.finding())
    return findings


class _StudyContract:
    def __init__(self, study: Study, method: Method, scenario: Scenario) -> None:
        self.method = method
        self.replicate = Replicate(study, scenario, 0)

    def promises(self) -> Iterator[Promise]:
        yield "return one decision a test", self._decide
        yield "give the same answer twice", self._repeats
        yield "leave its inputs alone", self._leaves_inputs
        if "p" in self.method.call.inputs.values():
            yield "answer for p = 0, p = 1 and ties", self._takes_extremes

    def finding(self) -> str:
        counts = score(self._decide(), self.replicate.hypotheses)
        text = f"{self.replicate}: {counts['rejections']} rejected"
        if "non_nulls" in counts:
            text += f", {counts['false_rejections']} of them falsely; {counts['non_nulls']} signals"
        return text

    def _decide(self) -> Bools:
        return self.replicate.result(self.method.name).rejected

    def _decide_by(self, function: Callable[..., Any]) -> Bools:
        """Decide on the same data again, with `function` in the place of the method's."""
        method = replace(self.method, call=replace(self.method.call, function=function))
        study = replace(self.replicate.study, methods={method.name: method})
        return Replicate(study, self.replicate.scenario, 0).result(method.name).rejected

    def _call(self, **arguments: Any) -> Any:
        assert self.method.call.function
        return self.method.call.function(**arguments)

    def _repeats(self) -> None:
        same = all(np.array_equal(self._decide_by(self._call), self._decide()) for _ in range(2))
        assert same, "take random numbers from 'rng'"

    def _leaves_inputs(self) -> None:
        def watched(**arguments: Any) -> Any:
            before = {name: _content(arguments[name]) for name in self.method.call.inputs}
            result = self._call(**arguments)
            for name, was in before.items():
                assert _content(arguments[name]) == was, f"it changed {name}"
            return result

        self._decide_by(watched)

    def _takes_extremes(self) -> None:
        def rounded(**arguments: Any) -> Any:
            names = [name for name, source in self.method.call.inputs.items() if source == "p"]
            return self._call(**arguments | {name: np.round(arguments[name], 1) for name in names})

        self._decide_by(rounded)


def _content(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [_content(part) for part in value]
    return np.asarray(value.toarray() if hasattr(value, "toarray") else value).tobytes()
