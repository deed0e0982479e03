"""The contract tests on made-up data with the standard inputs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from simstudy.engine.config.functions import parameters_of
from simstudy.engine.run.scoring import as_decisions
from simstudy.generators._contract import lattice_coords
from simstudy.numerics.arrays import Bools
from simstudy.statistics import two_sample
from simstudy.testing._promises import Promise, breach, broken

_LATTICE, _VECTOR = (40, 50), (2000,)

_Inputs = dict[str, Any]


def check_on_made_up_data(
    method: Callable[..., Any],
    *,
    needs: Iterable[str] = (),
    inputs: Mapping[str, str] | None = None,
    options: Mapping[str, Any] | None = None,
    global_test: bool = False,
    strict: bool = False,
) -> list[str]:
    """Raise an AssertionError if a method breaks the contract, and else return any remarks."""
    name = getattr(method, "__name__", "the method")
    contract = partial(_Contract, method, list(needs), inputs or {}, options or {}, global_test)
    on_lattice = broken(contract(_LATTICE).promises(strict), strict=strict)
    if not on_lattice:
        return []
    on_vector = broken(contract(_VECTOR).promises(strict=False))
    if strict or on_vector:
        raise breach(name, on_lattice if strict else min(on_lattice, on_vector, key=len))
    return [
        f"{name} needs vectors: it keeps the contract on a line of tests, but not on a lattice of "
        f"{_LATTICE[0]} by {_LATTICE[1]}, so leave it out of studies of images. There,"
        f"{on_lattice[0].removeprefix('-')}"
    ]


def _example(shape: tuple[int, ...]) -> tuple[_Inputs, Bools]:
    """Return every input for a lattice whose first fifth holds very strong signals."""
    rng = np.random.default_rng(0)
    size = int(np.prod(shape))
    truth = (np.arange(size) < size // 5).reshape(shape)
    x, y = rng.normal(2.0 * truth, size=(30, *shape)), rng.normal(size=(30, *shape))
    tests = two_sample(x, y)
    data = {"p": tests.p, "z": tests.z, "aux": tests.aux, "se": np.array(tests.se), "x": x, "y": y}
    return data | {"coords": lattice_coords(shape), "prior": np.where(truth, 0.8, 0.2)}, truth


class _Contract:
    def __init__(
        self,
        method: Callable[..., Any],
        needs: Iterable[str],
        inputs: Mapping[str, str],
        options: Mapping[str, Any],
        global_test: bool,
        shape: tuple[int, ...],
    ) -> None:
        parameters = parameters_of(method)
        required = [name for name, p in parameters.items() if p.default is p.empty]
        supplied = [name for name in ("alpha", "rng") if name in parameters]
        wanted = {name: name for name in (*required, *needs, *supplied)} | dict(inputs)
        self.sources = {name: source for name, source in wanted.items() if name not in options}
        self.method, self.options, self.global_test = method, options, global_test
        self.data, self.truth = _example(shape)
        if others := set(self.sources.values()) - {*self.data, "samples", "alpha", "rng"}:
            raise ValueError(f"the method needs {min(others)!r}, which is no standard input")

    def promises(self, strict: bool) -> Iterator[Promise]:
        yield "find overwhelming signals and spare most nulls", self._finds_signals
        yield "give the same answer twice, and leave its inputs alone", self._is_pure
        yield "reject nothing when every p-value is 1", self._rejects_no_ones
        yield "answer for p = 0, p = 1 and ties", self._takes_extremes
        if not strict:
            return
        yield "answer for one test", lambda: self._decide(_example((1,))[0])
        yield "answer for no test", lambda: self._decide(_example((0,))[0])
        yield "treat lists as arrays", self._takes_lists
        yield "treat integers as floats", self._takes_integers
        used = [name for name in self.data if name in self.sources.values()]
        for name in set(used) - {"x", "y"}:  # in samples, NaN is a missing observation
            yield f"refuse NaN in {name}", partial(self._refuses, name, np.nan)
        if "p" in used:
            yield "refuse p below 0", lambda: self._refuses("p", -0.1)
            yield "refuse p above 1", lambda: self._refuses("p", 1.1)
        if len(used) > 1:
            yield "refuse mismatched shapes", lambda: self._refuses(used[-1], None)

    def _decide(self, data: _Inputs, *, copy: bool = True) -> Bools:
        if copy:
            data = {name: value.copy() for name, value in data.items()}
        given = data | {"samples": (data["x"], data["y"]), "alpha": 0.05}
        given["rng"] = np.random.default_rng(1)
        arguments = {name: given[source] for name, source in self.sources.items()}
        result = self.method(**arguments, **self.options)
        return as_decisions(result, () if self.global_test else np.shape(data["p"]))

    def _finds_signals(self) -> None:
        rejected = self._decide(self.data)
        if self.global_test:
            assert rejected, "it kept the global null"
            return
        found, false = rejected[self.truth].mean(), rejected[~self.truth].mean()
        assert found > 0.5 and false < 0.25, f"it rejected {found:.0%} and {false:.0%} of them"

    def _is_pure(self) -> None:
        data = _example(self.truth.shape)[0]
        first = self._decide(data, copy=False)
        for name, value in data.items():
            assert np.array_equal(value, self.data[name]), f"it changed {name}"
        assert np.array_equal(first, self._decide(self.data)), "take random numbers from 'rng'"

    def _rejects_no_ones(self) -> None:
        flat = {"p": np.ones(self.truth.shape), "z": np.zeros(self.truth.shape)}
        count = self._decide(self.data | flat | {"x": self.data["y"]}).sum()
        assert count == 0, f"it rejected {count}"

    def _takes_extremes(self) -> None:
        self._decide(self.data | {"p": self.data["p"].round(1), "z": self.data["z"].round()})

    def _takes_lists(self) -> None:
        lists = {name: value.tolist() for name, value in self.data.items()}
        assert np.array_equal(self._decide(lists), self._decide(self.data)), "the answers differ"

    def _takes_integers(self) -> None:
        whole = {name: self.data[name].round() for name in ("p", "z", "aux", "coords", "x", "y")}
        integers = {name: value.astype(int) for name, value in whole.items()}
        same = np.array_equal(self._decide(self.data | integers), self._decide(self.data | whole))
        assert same, "the answers differ"

    def _refuses(self, name: str, value: float | None) -> None:
        spoilt = self.data[name].copy()
        if value is None:
            spoilt = spoilt[:, :-1]
        else:
            spoilt.flat[7] = value
        try:
            self._decide(self.data | {name: spoilt})
        except ValueError:
            return
        raise AssertionError("it raised no ValueError")
