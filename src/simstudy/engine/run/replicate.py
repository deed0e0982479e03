"""One data set, and the methods run on it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simstudy.engine.config.calls import Call
from simstudy.engine.config.functions import parameters_of
from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Study
from simstudy.engine.errors import UserError
from simstudy.engine.run.clock import work_seconds
from simstudy.engine.run.scoring import as_decisions
from simstudy.engine.run.seeding import stream
from simstudy.methods import Discoveries
from simstudy.numerics.arrays import Bools


class GeneratorError(UserError):
    """The data could not be made. Unlike a method's failure, this stops the run."""


class Replicate:
    """The data of one scenario and replicate number, drawn afresh from the seed."""

    def __init__(self, study: Study, scenario: Scenario, number: int) -> None:
        self.study, self.scenario, self.number = study, scenario, number
        self.seconds: dict[Call, float] = {}  # of each method, with the fits that it used
        self._fits: dict[str, tuple[Any, dict[str, float]]] = {}
        self._results: dict[str, Discoveries] = {}

        generator = study.generator
        supplied = {"rng": self._stream(), "data_dir": generator.data_dir}
        supplied = {k: v for k, v in supplied.items() if k in parameters_of(generator.function)}
        data = self._generate(generator.function, **supplied, **scenario.arguments)
        if not isinstance(data, Mapping):
            raise self._error(f"returned {type(data).__name__}, not a dict")
        if missing := [key for key in ("truth", *generator.provides) if key not in data]:
            raise self._error(f"returned no {missing[0]!r}")
        self._data = dict(data)
        self.note: str | None = data.get("note")
        self.truth: Bools | None = None if data["truth"] is None else np.asarray(data["truth"])
        if self.truth is not None and self.truth.dtype != bool:
            raise self._error(f"returned a 'truth' of type {self.truth.dtype}, not of booleans")

    @property
    def hypotheses(self) -> Bools | None:
        """The truth that decisions are scored against: a single value for a global test."""
        if self.truth is not None and self.study.hypothesis == "global":
            return np.asarray(self.truth.any())
        return self.truth

    def input(self, name: str) -> Any:
        """Return one of the generator's outputs, making it now if it is lazy."""
        if callable(self._data[name]):
            self._data[name] = self._generate(self._data[name])
        return self._data[name]

    def result(self, method: str) -> Discoveries:
        """Run a method, once. Whatever it raises, or a ValueError if it is malformed, passes on."""
        if method not in self._results:
            call = self.study.methods[method].call
            seconds: dict[str, float] = {}
            try:
                result = self._call(call, seconds)
            finally:
                self.seconds[call] = sum(seconds.values())
            rejected = as_decisions(result, self._shape())
            is_whole = isinstance(result, Discoveries) and result.rejected is rejected
            self._results[method] = result if is_whole else Discoveries(rejected)
        return self._results[method]

    def measure(self, call: Call, method: str) -> float | None:
        """Return a measure of a method's result."""
        value = self._call(call, {}, result=self.result(method), truth=self.truth)
        return None if value is None else float(value)

    def _call(self, call: Call, seconds: dict[str, float], **extra: Any) -> Any:
        if call.function is None:
            raise UserError(f"{call.name!r} is a Snakemake rule, which only the workflow can run")
        arguments = call.options_at(self.scenario.values)
        # Copies, so that a method that writes to its input harms no other.
        arguments |= {key: _copy(self.input(name)) for key, name in call.inputs.items()}
        arguments |= {key: self._fit(fit, seconds) for key, fit in call.fits.items()}
        extra["alpha"] = self.scenario.alpha
        if "rng" in call.supplied:
            extra["rng"] = self._stream(call.name)
        arguments |= {key: extra[key] for key in call.supplied}
        start = work_seconds()
        try:
            return call.function(**arguments)
        finally:
            seconds[call.name] = seconds.get(call.name, 0.0) + work_seconds() - start

    def _fit(self, call: Call, seconds: dict[str, float]) -> Any:
        if call.name not in self._fits:
            own: dict[str, float] = {}
            self._fits[call.name] = self._call(call, own), own
        value, own = self._fits[call.name]
        seconds |= own
        return value

    def _shape(self) -> tuple[int, ...] | None:
        if self.study.hypothesis == "global":
            return ()
        if self.truth is not None:
            return self.truth.shape
        return next((np.shape(self.input(key)) for key in "pz" if key in self._data), None)

    def _stream(self, consumer: str = "") -> np.random.Generator:
        study = self.study
        return stream(
            study.seed, study.generator.name, self.scenario.arguments, self.number, consumer
        )

    def _generate(self, function: Any, /, **arguments: Any) -> Any:
        try:
            return function(**arguments)
        except Exception as error:
            raise self._error(f"raised {type(error).__name__}: {error}") from error

    def _error(self, problem: str) -> GeneratorError:
        return GeneratorError(
            f"study {self.study.name} ({self.scenario}), replicate {self.number}: "
            f"the generator {self.study.generator.name!r} {problem}"
        )


def _copy(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_copy, value))
    return value.copy(order="K") if isinstance(value, np.ndarray) else value
