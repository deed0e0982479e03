"""A study's stored replicates, looked up by scenario and method."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Study
from simstudy.engine.store.parquet import read_metadata, read_replicates
from simstudy.engine.store.summary import numeric_columns, summarise
from simstudy.numerics.arrays import Floats
from simstudy.report.labels import Labels

_SCENARIO = "scenario number"  # no grid parameter can have this name


class StudyResults:
    """The content of ``results/<study>/replicates.parquet``."""

    def __init__(self, study: Study, results: Path) -> None:
        self.study = study
        self.path = results / study.name / "replicates.parquet"
        self.frame = read_replicates(self.path)
        self.frame[_SCENARIO] = self._scenario_numbers()
        self._column = numeric_columns(self.frame)

    @cached_property
    def metadata(self) -> dict[str, Any]:
        """The seed, versions and cost of the rows."""
        return read_metadata(self.path)

    def summary(self, scenario: Scenario, method: str) -> dict[str, Any]:
        """Return a row of ``summary.csv``, which is empty where the method did not run."""
        return self._summaries.get((scenario.index, method), {})

    def values(self, scenario: Scenario, method: str, column: str) -> Floats:
        """Return a column by replicate number, with NaN where the method failed."""
        return self._column(column)[self._positions.get((scenario.index, method), [])]

    def basis(self, shown: Iterable[tuple[Scenario, str]], labels: Labels) -> str:
        """Say how many replicates these results rest on, and how many more failed."""
        counts: dict[str, list[int]] = {}
        failures: dict[str, int] = {}
        for scenario, method in dict.fromkeys(shown):
            if row := self.summary(scenario, method):
                counts.setdefault(method, []).append(row["replicates"] + row["failures"])
                failures[method] = failures.get(method, 0) + row["failures"]
        spans = {method: span(numbers) for method, numbers in counts.items()}
        usual = max(spans.values(), key=list(spans.values()).count, default="No")
        text = "One data set" if usual == "1" else f"{usual} replicates a setting"
        others = []
        for count in dict.fromkeys(n for n in spans.values() if n != usual):
            names = [labels.method(method) for method, n in spans.items() if n == count]
            few = names if len(names) <= 3 else [f"{len(names)} methods"]
            others += [f"{name}: {count}" for name in few]
        if others:
            text += f" ({'; '.join(others)})"
        if failed := [f"{n:,} of {labels.method(m)}" for m, n in failures.items() if n]:
            text += f". Failed and left out: {'; '.join(failed)}"
        return text + "."

    @cached_property
    def _positions(self) -> dict[Any, Any]:
        return self.frame.groupby([_SCENARIO, "method"], sort=False).indices

    @cached_property
    def _summaries(self) -> dict[tuple[int, str], dict[str, Any]]:
        table = summarise(self.frame, [_SCENARIO], self.study.summaries)
        return {(row[_SCENARIO], row["method"]): row for row in table.to_dict("records")}

    def _scenario_numbers(self) -> Any:
        columns = list(self.study.columns)
        if not columns:
            return 0
        groups = self.frame.groupby(columns, dropna=False, sort=False).ngroup().to_numpy()
        firsts = self.frame[columns].iloc[np.unique(groups, return_index=True)[1]]
        numbers = {_key(s.values.values()): s.index for s in self.study.grid}
        found = [numbers.get(_key(point), -1) for point in firsts.itertuples(index=False)]
        return np.array(found, dtype=int)[groups]


def span(numbers: Sequence[int]) -> str:
    """Return "200", or "50 to 200"."""
    low, high = min(numbers), max(numbers)
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def _key(values: Iterable[Any]) -> tuple[str | None, ...]:
    """Undo what Parquet does to a column: 2 beside 2.5 is 2.0, and beside text it is "2"."""
    return tuple(None if pd.isna(value) else str(value).removesuffix(".0") for value in values)
