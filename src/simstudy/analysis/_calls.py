"""How the tests reach each method."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from simstudy import methods
from simstudy.analysis._hypotheses import Tests
from simstudy.analysis._journal import Journal
from simstudy.engine.config.functions import parameters_of
from simstudy.methods import Discoveries
from simstudy.methods._declarations import DECLARATIONS


class MethodCalls:
    """Run methods on one set of tests, each once. Results are flat, like the tests."""

    def __init__(
        self,
        tests: Tests,
        alpha: float,
        bandwidth: float | None = None,
        leave_one_out: bool = False,
        journal: Journal | None = None,
    ) -> None:
        self.tests: Any = tests  # each command has seen to it that its methods' inputs exist
        self.alpha = alpha
        self.options = {"bandwidth": bandwidth, "leave_one_out": leave_one_out}
        self.journal = journal or Journal()
        self._results: dict[str, Discoveries] = {}

    def run(self, name: str) -> Discoveries:
        """Return a method's result. Most need only the inputs that they declare."""
        if name not in self._results:
            special = {
                "neighbour_bh": self._neighbour_bh,
                "mirror": self._mirror,
                "camt": self._camt,
                "wabh": self._wabh,
            }
            self._results[name] = special[name]() if name in special else self._as_declared(name)
        return self._results[name]

    def _as_declared(self, name: str) -> Discoveries:
        declared = DECLARATIONS[name]
        method = getattr(methods, declared.public_name)
        arrays = {key: self._input(key) for key in declared.inputs if key != "lattice"}
        options = {key: v for key, v in self.options.items() if key in parameters_of(method)}
        if "lattice" in declared.inputs:
            return self._on_lattice(method, arrays, **options)
        result = method(**arrays, alpha=self.alpha, **options)
        if "covariate" in arrays and len(self._covariates) > 1:
            note = f"It takes one covariate: {next(iter(self._covariates))!r}."
            return replace(result, notes=(*result.notes, note))
        return result

    def _input(self, name: str) -> np.ndarray:
        if name == "covariates":
            return np.column_stack([*self._covariates.values()])
        if name == "covariate":
            return next(iter(self._covariates.values()))
        return getattr(self.tests, name)

    def _neighbour_bh(self) -> Discoveries:
        subjects = self.tests.subjects
        design, neighbours = subjects.design, subjects.neighbours
        keywords = design.keywords
        if design.test == "logistic":  # as in the logistic model, large lesions go with any deficit
            size = np.log1p(subjects.values.sum(axis=1))
            others = [] if design.adjust is None else [design.adjust]
            if np.ptp(size):
                keywords["adjust"] = np.column_stack([size, *others])
        result = methods.neighbour_bh(
            subjects.values,
            self.alpha,
            mask=subjects.lattice.mask if neighbours == "lattice" else None,
            neighbours=subjects.lattice.adjacency if neighbours == "mesh" else neighbours,
            robust=design.is_robust,
            alternative="greater" if design.one_sided else "two-sided",
            progress=self.journal.meter(f"Running neighbour_bh on {self.tests.p.size:,} tests"),
            **keywords,
        )
        return replace(result, fitted=_scalars(result))

    def _mirror(self) -> Discoveries:
        tests, lattice = self.tests, self.tests.grid
        # Not `aux`: it shares its variance estimates with p, which breaks the guarantee.
        side = [*tests.covariates.values(), *([] if lattice else tests.coordinates.values())]
        arrays = {"p": tests.p}
        if side:
            arrays["covariates"] = np.column_stack(side)
        if tests.two_sided:
            arrays["sign"] = tests.z
        if lattice and not tests.has_smooth_noise(self.alpha):
            return self._on_lattice(methods.mirror, arrays)
        return methods.mirror(**arrays, alpha=self.alpha, mask=tests.informative, spatial=False)

    def _camt(self) -> Discoveries:
        if self.tests.se is None:
            return self._as_declared("camt")
        # For lesions, location says whether there is an effect and se how well it would show.
        location = np.column_stack([*self._location.values()])
        return methods.camt(self.tests.p, location, self.alpha, effect_covariates=self.tests.se)

    def _wabh(self) -> Discoveries:
        camt = self.run("camt")
        result = methods.wabh(self.tests.p, self.tests.se, np.asarray(camt.prior), self.alpha)
        return replace(result, notes=(*camt.notes, *result.notes))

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
        return replace(result, **flat, fitted=_scalars(result))


def _scalars(result: Discoveries) -> dict[str, Any]:
    return {name: value for name, value in result.fitted.items() if np.ndim(value) == 0}
