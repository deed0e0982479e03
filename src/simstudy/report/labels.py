"""The text that stands for a name in figures and tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from simstudy.engine.config.schema import Scalar
from simstudy.engine.config.study import Study
from simstudy.engine.config.summaries import OUTCOME_NAMES, Summary
from simstudy.engine.config.vectors import Vector

_DEFAULTS: dict[str, str] = {
    "fdr": "FDR",
    "mfdr": "mFDR",
    "fwer": "FWER",
    "fnr": "FNR",
    **OUTCOME_NAMES,
    "method": "Method",
    "metric": "",
    "alpha": "α",
    "truth": "Truth",
    "rejected": "Rejected",
    "prior": "Signal probability",
    "weights": "Weight",
    "statistic": "Statistic",
}


@dataclass(frozen=True)
class Labels:
    """A figure's or table's own labels, laid over the study's and the defaults."""

    study: Study
    own: Mapping[Scalar, str] = field(default_factory=dict)

    def name(self, name: Scalar) -> str:
        """Return the label of a grid parameter, a metric or a value."""
        if name in self.own or not isinstance(name, str):
            return self.own.get(name, plain(name))
        summary = self.study.summaries.get(name)
        if name in _DEFAULTS or summary is None or summary.kind == "mean":
            return _DEFAULTS.get(name, name)
        return self._statistic(summary)

    def method(self, name: str) -> str:
        """Return the label of a method."""
        return self.own.get(name, self.study.methods[name].label)

    def setting(self, key: str, value: Scalar) -> str:
        """Return "μ = 2" for a number; a text value speaks for itself."""
        if isinstance(value, str) and (value in self.own or not isinstance(value, Vector)):
            return self.name(value)
        return f"{self.name(key)} = {plain(value)}"

    def array(self, name: str) -> str:
        """Return the label of an input, or of ``method.field``."""
        method, _, part = name.rpartition(".")
        if name in self.own or method not in self.study.methods:
            return self.name(name)
        if part == "rejected":
            return self.method(method)
        return f"{self.method(method)}: {self.own.get(part, self.name(part).lower())}"

    def _statistic(self, summary: Summary) -> str:
        of, constant = (self.name(part) for part in (summary.of[0], summary.constant))
        return {
            "sd": f"SD of {of}",
            "quantile": f"{constant} quantile of {of}",
            "exceedance": f"P({of} > {constant})",
            "bias": f"Bias of {of}",
            "rmse": f"RMSE of {of}",
            "coverage": "Coverage",
        }[summary.kind]


def plain(value: Scalar) -> str:
    """Return a value as one would write it: 2, not 2.0."""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def describe(values: Mapping[str, Scalar]) -> str:
    """Return a scenario as text."""
    return ", ".join(f"{key}={plain(value)}" for key, value in values.items() if value is not None)
