"""What an analysis returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from simstudy.analysis._cautions import about_results
from simstudy.analysis._journal import Journal
from simstudy.analysis.output.findings import Findings


@dataclass(frozen=True, eq=False)
class Analysis:
    """The outcome of testing one data set.

    Attributes
    ----------
    tests : int
        How many hypotheses were tested.
    rejections : dict
        For each method, the recommended one first, how many it rejected. A global test rejects 0
        or 1.
    recommended : str
        The method to report. It follows from the kind of input, and never from the counts.
    exploratory : dict
        For each method whose assumptions fail on this input, the reason.
    warnings : tuple of str
        What was set aside or assumed, and where a method's error rate is in doubt. Read them.
    notes : tuple of str
        How the files were read.
    table : pandas.DataFrame
        A row for each test, with your identifiers, the statistics and ``rejected_<method>``.
    """

    tests: int
    rejections: dict[str, int]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    table: pd.DataFrame
    _findings: Findings = field(repr=False)
    _details: dict[str, Any] = field(repr=False)
    _inputs: tuple[Path, ...] = field(repr=False)
    recommended: str = field(default="bh", kw_only=True)
    exploratory: dict[str, str] = field(default_factory=dict, kw_only=True)

    def save(self, out: Path | str) -> list[Path]:
        """Write ``summary.json``, ``report.html``, the results and a picture into the folder `out`.

        Earlier output there is replaced only once every new file is complete. Returns the files.
        """
        from simstudy.analysis.output.writers import write_all

        summary = {
            "tests": self.tests,
            "recommended": self.recommended,
            "rejections": self.rejections,
            "exploratory": self.exploratory,
            "warnings": self.warnings,
            "notes": self.notes,
            **self._details,
        }
        return write_all(Path(out), summary, self.table, self._findings, self._inputs)

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} {number}" for name, number in self.rejections.items())
        return f"<Analysis of {self.tests} tests: {counts}; {len(self.warnings)} warnings>"


def conclude(
    findings: Findings,
    journal: Journal,
    identity: pd.DataFrame,
    tested: np.ndarray | None = None,
    details: Mapping[str, Any] | None = None,
) -> Analysis:
    """Join the results to `identity`, whose rows are the tests and any that were not `tested`."""
    results = findings.in_order
    columns = findings.columns()
    if tested is not None:
        columns = {"tested": tested} | {name: _widen(v, tested) for name, v in columns.items()}
    own = [f"input_{name}" if name in columns else name for name in identity.columns]
    table = pd.concat([identity.set_axis(own, axis=1), pd.DataFrame(columns)], axis=1)
    return Analysis(
        tests=findings.total,
        rejections={name: result.count for name, result in results.items()},
        warnings=tuple(
            dict.fromkeys(
                [*journal.warnings, *about_results(findings.tests, results, findings.alpha)]
            )
        ),
        notes=tuple(dict.fromkeys(journal.notes)),
        table=table,
        _findings=findings,
        _details={"alpha": findings.alpha, "set_aside": journal.set_aside, **(details or {})},
        _inputs=tuple(journal.inputs),
        recommended=findings.recommended,
        exploratory=dict(findings.exploratory),
    )


def _widen(values: np.ndarray, tested: np.ndarray) -> np.ndarray:
    wide = np.zeros(tested.size, bool) if values.dtype == bool else np.full(tested.size, np.nan)
    wide[tested] = values
    return wide
