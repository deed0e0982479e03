"""One data set, and the methods run on it."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from simstudy.engine.config.calls import Call
from simstudy.engine.config.functions import is_own, parameters_of
from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Method, Study
from simstudy.engine.errors import UserError
from simstudy.engine.run import fingerprints
from simstudy.engine.run.alignment import in_order, is_labelled
from simstudy.engine.run.clock import work_seconds
from simstudy.engine.run.scoring import as_decisions
from simstudy.engine.run.seeding import seeded_globals, stream
from simstudy.engine.store.watching import watching
from simstudy.methods import Discoveries
from simstudy.numerics.arrays import Bools

DRAW_FROM_RNG = (
    "Take every random number from the argument 'rng', and those of a lazy input from a stream "
    "made beforehand by rng.spawn"
)

LARGE_BYTES = 2**21


class GeneratorError(UserError):
    """The data could not be made. Unlike a method's failure, this stops the run."""


@dataclass
class _Spent:
    """The seconds of a call and of each fit that it used, and what they warned of."""

    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class Replicate:
    """The data of one scenario and replicate number, drawn afresh from the seed."""

    def __init__(self, study: Study, scenario: Scenario, number: int) -> None:
        self.study, self.scenario, self.number = study, scenario, number
        self.seconds: dict[Call, float] = {}  # of each method, with the fits that it used
        self.warnings: dict[Call, list[str]] = {}  # likewise
        self._fits: dict[str, tuple[Any, _Spent]] = {}
        self._results: dict[str, Discoveries] = {}
        self._made_lazily: list[str] = []

        generator = study.generator
        supplied = {"rng": self._stream(), "data_dir": generator.data_dir}
        supplied = {k: v for k, v in supplied.items() if k in parameters_of(generator.function)}
        data = self._generate("", generator.function, **supplied, **_copy(dict(scenario.arguments)))
        if not isinstance(data, Mapping):
            raise self._error(f"returned {type(data).__name__}, not a dict")
        if missing := [key for key in ("truth", *generator.provides) if key not in data]:
            raise self._error(f"returned no {missing[0]!r}")
        self._data = dict(data)
        self.note: str | None = data.get("note")
        self._check_labels()
        self.truth: Bools | None = None if data["truth"] is None else np.asarray(data["truth"])
        if self.truth is not None and self.truth.dtype != bool:
            raise self._error(f"returned a 'truth' of type {self.truth.dtype}, not of booleans")

    def __str__(self) -> str:
        return f"{self.study.name} ({self.scenario}), replicate {self.number}"

    @property
    def hypotheses(self) -> Bools | None:
        """The truth that decisions are scored against: a single value for a global test."""
        if self.truth is not None and self.study.hypothesis == "global":
            return np.asarray(self.truth.any())
        return self.truth

    def input(self, name: str) -> Any:
        """Return one of the generator's outputs, making it now if it is lazy."""
        if callable(self._data[name]):
            self._data[name] = self._generate(name, self._data[name])
        return self._data[name]

    def prepare(self, method: Method) -> None:
        """Make the lazy inputs that a method will need."""
        for call in method.call.with_fits:
            for name in call.inputs.values():
                self.input(name)

    def seed_for(self, consumer: str) -> int:
        """Return a seed that R's ``set.seed`` takes, from a stream apart from the data's."""
        return int(self._stream(f"seed of {consumer}").integers(2**31 - 1))

    def fingerprint(self) -> str:
        """Return marks of the data made so far. A few values do for a built-in generator."""
        whole = is_own(self.study.generator.reference)
        made = [n for n in self.study.generator.provides if not callable(self._data[n])]
        names = ["truth", *(made if whole else made[:1])]
        return fingerprints.as_text(
            {n: fingerprints.mark(self._data[n], whole=whole) for n in names}
        )

    def check_that_it_repeats(self) -> None:
        """Draw the data of the user's generator once more, and stop if they differ."""
        if is_own(self.study.generator.reference):
            again = Replicate(self.study, self.scenario, self.number)
            for name in reversed(self._made_lazily):  # their order must not matter
                again.input(name)
            self.check_against(again.fingerprint())

    def check_against(self, fingerprint: str) -> None:
        """Stop if another draw of this replicate left other marks."""
        if name := fingerprints.differing([self.fingerprint(), fingerprint]):
            raise self._error(f"gave another {name!r} from the same seed. {DRAW_FROM_RNG}")

    def result(self, method: str) -> Discoveries:
        """Run a method, once. Whatever it raises, or a ValueError if it is malformed, passes on."""
        if method not in self._results:
            call, spent = self.study.methods[method].call, _Spent()
            try:
                result = self._call(call, spent)
            finally:
                self.seconds[call] = sum(spent.seconds.values())
                self.warnings[call] = spent.warnings
            self.accept(method, result)
        return self._results[method]

    def accept(self, method: str, result: Any) -> None:
        """Take what a method returned as its result; a ValueError says how it is malformed."""
        decisions = in_order(getattr(result, "rejected", result), self._data.values())
        rejected = as_decisions(decisions, self.shape())
        if not isinstance(result, Discoveries):
            result = Discoveries(rejected)
        elif result.rejected is not rejected:
            result = replace(result, rejected=rejected)
        self._results[method] = result

    def measure(self, call: Call, method: str) -> float | None:
        """Return a measure of a method's result."""
        result = self.result(method)
        if is_own(call.reference):  # or it could change what the next one sees
            result = replace(result, rejected=_copy(result.rejected))
        spent = _Spent()
        value = self._call(call, spent, result=result, truth=_copy(self.truth))
        heard = self.warnings.setdefault(self.study.methods[method].call, [])
        heard += [f"measure {call.name}: {message}" for message in spent.warnings]
        return None if value is None else float(value)

    def _call(self, call: Call, spent: _Spent, **extra: Any) -> Any:
        if call.function is None:
            raise UserError(f"{call.name!r} is a Snakemake rule, which only the workflow can run")
        # Copies, so that a method that writes to its input harms no other.
        arguments = _copy(call.options_at(self.scenario.values))
        protect = _copy if is_own(call.reference) else _copy_or_lend
        arguments |= {key: protect(self.input(name)) for key, name in call.inputs.items()}
        arguments |= {key: self._fit(fit, spent) for key, fit in call.fits.items()}
        extra["alpha"] = self.scenario.alpha
        if "rng" in call.supplied:
            extra["rng"] = self._stream(call.name)
        arguments |= {key: extra[key] for key in call.supplied}
        # The function's name is in the digest of its rows, whereas the method's need not be.
        consumer = f"function {call.reference.rpartition(':')[2]}"
        with self._guarded(call.reference, consumer), warnings.catch_warnings(record=True) as heard:
            start = work_seconds()
            try:
                return call.function(**arguments)
            finally:
                seconds = max(work_seconds() - start, 0.0)
                spent.seconds[call.name] = spent.seconds.get(call.name, 0.0) + seconds
                spent.warnings += [f"{w.category.__name__}: {w.message}" for w in heard]

    @contextmanager
    def _guarded(self, reference: str, consumer: str) -> Iterator[None]:
        """Seed the global states for the user's code, and record what it loads."""
        if not is_own(reference):
            yield
            return
        seed = int(self._stream(f"global states of {consumer}").integers(2**63))
        with seeded_globals(seed), watching(reference):
            yield

    def _fit(self, call: Call, spent: _Spent) -> Any:
        if call.name not in self._fits:
            own = _Spent()
            self._fits[call.name] = self._call(call, own), own
        value, own = self._fits[call.name]
        spent.seconds |= own.seconds
        spent.warnings += own.warnings
        return value

    def _check_labels(self) -> None:
        """Refuse a labelled truth that is in another order than the inputs."""
        truth = self._data["truth"]
        for name, value in self._data.items():
            if is_labelled(truth) and is_labelled(value):
                same = [axis for axis in value.axes if set(axis) == set(truth.index)]
                if same and not any(axis.equals(truth.index) for axis in same):
                    raise self._error(f"returned {name!r} and 'truth' in different orders")

    def shape(self) -> tuple[int, ...] | None:
        """Return the shape of the decisions, if the data tell it."""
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

    def _generate(self, lazy_input: str, function: Any, /, **arguments: Any) -> Any:
        if lazy_input:
            self._made_lazily.append(lazy_input)
        try:
            with self._guarded(self.study.generator.reference, f"data {lazy_input}"):
                return function(**arguments)
        except (Exception, SystemExit) as error:
            raise self._error(f"raised {type(error).__name__}: {error}") from error

    def _error(self, problem: str) -> GeneratorError:
        return generator_error(self.study, self.scenario, self.number, problem)


def generator_error(study: Study, scenario: Scenario, number: int, problem: str) -> GeneratorError:
    """Return the error for what a generator did on one replicate."""
    return GeneratorError(
        f"study {study.name} ({scenario}), replicate {number}: "
        f"the generator {study.generator.name!r} {problem}"
    )


def _copy_or_lend(value: Any) -> Any:
    """Spare simstudy's own functions the copy of two large samples, by lending them read-only."""
    if type(value) is not tuple or not all(
        type(group) is np.ndarray and group.nbytes > LARGE_BYTES for group in value
    ):
        return _copy(value)
    views = tuple(group.view() for group in value)
    for view in views:
        view.flags.writeable = False
    return views


def _copy(value: Any) -> Any:
    if type(value) in (tuple, list):
        return type(value)(map(_copy, value))
    if type(value) is dict:
        return {key: _copy(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return value.copy(order="K")
    return value.copy() if is_labelled(value) or hasattr(value, "tocsr") else value
