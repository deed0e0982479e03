"""Which methods an analysis runs."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from simstudy.analysis._calls import MethodCalls
from simstudy.analysis._errors import InputError
from simstudy.analysis._hypotheses import Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis._recommendation import recommended_for
from simstudy.engine.errors import unknown
from simstudy.methods import Discoveries
from simstudy.methods._declarations import DECLARATIONS, needing, suited_to
from simstudy.numerics.checks import as_level, as_positive

NEED_LATTICE = needing("lattice")
NEED_Z = needing("z")
NEED_COVARIATES = needing("covariate", "covariates")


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
            if name not in suited_to(command):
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
    others = DECLARATIONS[name].suits if name in DECLARATIONS else ()
    if others:
        here = ", ".join(suited_to(command))
        return f"{name!r} is a method of `analyze {others[0]}`; `analyze {command}` has {here}"
    return unknown("method", name, suited_to(command))


def run_methods(
    tests: Tests, request: Request, usual: Iterable[str], source: Path, journal: Journal
) -> dict[str, Discoveries]:
    """Run BH and the methods asked for, or else the recommended one, the `usual` and mirror."""
    usual = (recommended_for(tests, request.alpha), *usual)
    if tests.has_side_information:
        usual = (*usual, "mirror")
    for missing, reason in tests.withheld.items():
        if name := request.among(needing(missing)):
            raise InputError("--method", f"{name} cannot be used with this design: {reason}")
    names = request.methods or [name for name in usual if name not in needing(*tests.withheld)]
    if tests.lattice and not tests.grid:
        lacking = NEED_LATTICE if tests.covariates else (*NEED_LATTICE, *NEED_COVARIATES)
        if name := request.among(lacking):
            raise InputError(source, f"{name} needs a regular grid, and these lie on a surface")
    calls = MethodCalls(tests, request.alpha, request.bandwidth, request.leave_one_out, journal)
    results = {}
    for name in dict.fromkeys(["bh", *names]):
        journal.step(f"Running {name} on {tests.p.size:,} tests")
        try:
            results[name] = calls.run(name)
        except ValueError as error:
            raise InputError(source, f"{name} cannot be run on these data: {error}") from None
    return results
