"""Count the failures, warnings and notes in a table of replicates."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from simstudy.engine.config.study import Study
from simstudy.engine.store.parquet import REMARKS

_NUMBER = re.compile(r"\d[\d.,]*(?:e[-+]?\d+)?")
_MOST_SHOWN = 5  # different messages of one kind and method


class Remarks:
    """The columns of messages, of which a table may have none: it may be of format 1."""

    def __init__(self, replicates: pd.DataFrame, grid_columns: Sequence[str]) -> None:
        # A study's own column may have taken one of the names.
        self.kinds = [
            kind
            for kind in REMARKS
            if kind in replicates
            and kind not in grid_columns
            and replicates[kind].dtype.kind == "O"
        ]
        self._texts = {kind: replicates[kind].fillna("").to_numpy(object) for kind in self.kinds}
        unrecorded = {kind: replicates[kind].isna().to_numpy() for kind in self.kinds}
        self._unknown = unrecorded | {"measure_errors": np.zeros(len(replicates), bool)}

    @property
    def columns(self) -> list[str]:
        """The summary's columns: a count of each kind, and its first message."""
        return [name for kind in self.kinds for name in (kind, f"first_{kind[:-1]}")]

    def counted(self, rows: np.ndarray) -> dict[str, Any]:
        """Return those columns for some rows. A count is null unless every row recorded it."""
        values: list[Any] = []
        for kind in self.kinds:
            texts = self._texts[kind][rows]
            texts = texts[texts != ""]
            values.append(None if self._unknown[kind][rows].any() else len(texts))
            values.append(texts[0].partition("\n")[0] if len(texts) else None)
        return dict(zip(self.columns, values, strict=True))

    def commonest(self) -> Iterator[dict[str, Any]]:
        """Yield the commonest messages, each with the number of rows that have one like it."""
        for kind, texts in self._texts.items():
            counts: Counter[str] = Counter()
            firsts: dict[str, str] = {}
            for text, count in Counter(texts).items():
                lines = {_NUMBER.sub("#", line): line for line in reversed(text.splitlines())}
                counts.update(dict.fromkeys(lines, count))
                for pattern, line in lines.items():
                    firsts.setdefault(pattern, line)
            about = {"kind": kind[:-1].replace("_", " "), "of": int((~self._unknown[kind]).sum())}
            for pattern, count in counts.most_common(_MOST_SHOWN):
                yield about | {"count": count, "first": firsts[pattern]}


def warned_methods(study: Study, replicates: pd.DataFrame) -> list[str]:
    """Return the methods that issued a warning on any replicate."""
    if "warnings" not in Remarks(replicates.iloc[:0], study.columns).kinds:
        return []
    return list(replicates["method"][replicates["warnings"].fillna("") != ""].unique())


def failure_lines(study: Study, replicates: pd.DataFrame) -> Iterator[str]:
    """Yield a line for each method that failed, and for each measure that failed on a method."""
    has_measures = "measure_errors" in Remarks(replicates.iloc[:0], study.columns).kinds
    for name, rows in replicates.groupby("method", sort=False):
        culprits = {f"method {name!r}": rows["error"]}
        if has_measures and rows["measure_errors"].fillna("").ne("").any():
            for call in study.methods[name].measures:
                found = rows["measure_errors"].str.extract(f"(?m)^{re.escape(call.name)}: (.*)")
                culprits[f"measure {call.name!r} of method {name!r}"] = found[0]
        for culprit, errors in culprits.items():
            if count := errors.count():
                first = rows.loc[errors.first_valid_index()]
                point = ", ".join(f"{column}={first[column]}" for column in study.columns)
                where = f"replicate {first['replicate']}" + (f" of {point}" if point else "")
                share = f"{count} of {len(rows)} replicates"
                if count == len(rows):
                    share = f"every replicate ({count})"
                hint = (
                    f"`simstudy replay {study.name} --failed --method {name}` shows the traceback"
                )
                if study.methods[name].external:
                    hint = f"Its logs are in logs/{study.name}/"
                yield (
                    f"{study.name}: {culprit} failed on {share}. The first is {where}: "
                    f"{errors.dropna().iloc[0]}. {hint}."
                )
