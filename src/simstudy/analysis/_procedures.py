"""Which methods each command offers, what they need, and how the tests reach them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from simstudy import methods
from simstudy.analysis._errors import InputError
from simstudy.analysis._hypotheses import Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis._offered import OFFERED
from simstudy.engine.errors import unknown
from simstudy.methods import Discoveries
from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_level, as_positive

NEED_LATTICE = ("laws", "sabha", "fdr_smoothing", "napa", "gap_laws")
NEED_Z = ("fdr_smoothing", "adaptive_z")
NEED_COVARIATES = ("ihw", "adapt", "camt", "swfdr")


@dataclass(frozen=True)
class Request:
    """The methods that were asked for, none if the choice is left open, and their settings."""

    command: str
    methods: tuple[str, ...]
    alpha: float
    bandwidth: float | None = None
    leave_one_out: bool = False

    @classmethod
    def checked(
        cls,
        command: str,
        names: Iterable[str] | str,
        alpha: float,
        bandwidth: float | None = None,
        leave_one_out: bool = False,
    ) -> "Request":
        """Refuse a wrong option before any file is read."""
        chosen = [name.lower().replace("-", "_") for name in listed(names)]
        for name in chosen:
            if name not in OFFERED[command]:
                raise InputError("--method", _not_offered(name, command))
        try:
            as_level(alpha, "--alpha")
            if bandwidth is not None:
                as_positive(bandwidth, "--bandwidth")
        except ValueError as error:
            raise InputError("", str(error)) from None
        return cls(command, tuple(chosen), float(alpha), bandwidth, leave_one_out)

    def among(self, names: Iterable[str]) -> str | None:
        """Return the first method asked for that is one of `names`."""
        return next((name for name in self.methods if name in names), None)


def listed(values: Iterable[str] | str) -> list[str]:
    """Return the items of an option that may be repeated or hold commas."""
    items = [values] if isinstance(values, str) else values
    return [part.strip() for item in items for part in item.split(",") if part.strip()]


def _not_offered(name: str, command: str) -> str:
    others = [other for other, names in OFFERED.items() if name in names]
    if others:
        here = ", ".join(OFFERED[command])
        return f"{name!r} is a method of `analyze {others[0]}`; `analyze {command}` has {here}"
    return unknown("method", name, OFFERED[command])


def run_methods(
    tests: Tests, request: Request, usual: Iterable[str], source: Path, journal: Journal
) -> dict[str, Discoveries]:
    """Run BH, and the methods asked for or else the `usual` ones and, if it can help, mirror."""
    names = request.methods or (*usual, *["mirror"] * tests.has_side_information)
    calls = _Calls(tests, request)
    results = {}
    for name in dict.fromkeys(["bh", *names]):
        journal.step(f"Running {name} on {tests.p.size:,} tests")
        try:
            results[name] = getattr(calls, name)()
        except ValueError as error:
            raise InputError(source, f"{name} cannot be run on these data: {error}") from None
    return results


class _Calls:
    """One call for each method's name. Results are flat, like the tests."""

    def __init__(self, tests: Tests, request: Request) -> None:
        self.tests: Any = tests  # each command has seen to it that its methods' inputs exist
        self.request = request
        self.p: Floats = tests.p
        self.z: Any = tests.z
        self.aux: Any = tests.aux
        self.alpha = request.alpha

    def bh(self) -> Discoveries:
        return methods.bh(self.p, self.alpha)

    def adaptive_bh(self) -> Discoveries:
        return methods.adaptive_bh(self.p, self.alpha)

    def adaptive_z(self) -> Discoveries:
        return methods.adaptive_z(self.z, self.alpha)

    def mirror(self) -> Discoveries:
        tests, lattice = self.tests, self.tests.lattice
        # Not `aux`: it shares its variance estimates with p, which breaks the guarantee.
        side = [*tests.covariates.values(), *([] if lattice else tests.coordinates.values())]
        arrays = {"p": self.p}
        if side:
            arrays["covariates"] = np.column_stack(side)
        if tests.two_sided:
            arrays["sign"] = self.z
        if lattice and not tests.has_smooth_noise:
            return self._on_lattice(methods.mirror, arrays)
        return methods.mirror(**arrays, alpha=self.alpha, mask=tests.informative, spatial=False)

    def laws(self) -> Discoveries:
        return self._on_lattice(methods.laws, {"p": self.p}, **self._smoothing)

    def sabha(self) -> Discoveries:
        return self._on_lattice(methods.sabha, {"p": self.p}, **self._smoothing)

    def napa(self) -> Discoveries:
        return self._on_lattice(methods.napa, {"p": self.p, "aux": self.aux}, **self._smoothing)

    def gap_laws(self) -> Discoveries:
        arrays = {"p": self.p, "aux": self.aux}
        return self._on_lattice(methods.gap_laws, arrays, bandwidth=self.request.bandwidth)

    def fdr_smoothing(self) -> Discoveries:
        return self._on_lattice(methods.fdr_smoothing, {"z": self.z})

    def cars(self) -> Discoveries:
        return methods.cars(self.z, self.aux, self.alpha)

    def gap(self) -> Discoveries:
        return methods.gap(self.p, self.aux, self.alpha)

    def ihw(self) -> Discoveries:
        name, covariate = next(iter(self._covariates.items()))
        result = methods.ihw(self.p, covariate, self.alpha)
        if len(self._covariates) > 1:
            return replace(result, notes=(*result.notes, f"It takes one covariate: {name!r}."))
        return result

    def adapt(self) -> Discoveries:
        return methods.adapt(self.p, np.column_stack([*self._covariates.values()]), self.alpha)

    def swfdr(self) -> Discoveries:
        return methods.swfdr(self.p, np.column_stack([*self._covariates.values()]), self.alpha)

    def camt(self) -> Discoveries:
        return self._camt

    def wabh(self) -> Discoveries:
        result = methods.wabh(self.p, self.tests.se, np.asarray(self._camt.prior), self.alpha)
        return replace(result, notes=(*self._camt.notes, *result.notes))

    def ten_percent_rule(self) -> Discoveries:
        return methods.ten_percent_rule(self.p, self.tests.prevalence, self.alpha)

    def max_test(self) -> Discoveries:
        return methods.max_test(self.z, self.alpha)

    def algorithm1(self) -> Discoveries:
        return methods.network_fdr(self.z, self.alpha)

    def algorithm2(self) -> Discoveries:
        return methods.network_gap(self.z, self.aux, self.alpha)

    @cached_property
    def _camt(self) -> Discoveries:
        if self.tests.se is None:
            return methods.camt(self.p, np.column_stack([*self._covariates.values()]), self.alpha)
        # For lesions, location says whether there is an effect and se how well it would show.
        location = np.column_stack([*self._location.values()])
        return methods.camt(self.p, location, self.alpha, effect_covariates=self.tests.se)

    @property
    def _covariates(self) -> dict[str, np.ndarray]:
        return self.tests.covariates or self._location

    @property
    def _location(self) -> dict[str, np.ndarray]:
        if self.tests.coordinates:
            return self.tests.coordinates
        axes = dict(enumerate(self.tests.lattice.indices, 1))
        return {f"axis {k}": index for k, index in axes.items() if np.ptp(index)} or {
            "axis 1": axes[1]
        }

    @property
    def _smoothing(self) -> dict[str, Any]:
        return {"bandwidth": self.request.bandwidth, "leave_one_out": self.request.leave_one_out}

    def _on_lattice(
        self, method: Callable[..., Discoveries], arrays: dict[str, np.ndarray], **options: Any
    ) -> Discoveries:
        lattice = self.tests.lattice
        spread = {name: lattice.spread(values) for name, values in arrays.items()}
        result = method(**spread, alpha=self.alpha, mask=lattice.mask, **options)
        flat = {
            name: lattice.gather(array)
            for name in ("rejected", "statistic", "weights", "prior")
            if (array := getattr(result, name)) is not None
        }
        scalars = {name: value for name, value in result.fitted.items() if np.ndim(value) == 0}
        return replace(result, **flat, fitted=scalars)
