"""The tables of estimates, each with its Monte Carlo standard error."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from simstudy.engine.config.summaries import STANDARD, Summary, default_summaries
from simstudy.engine.store.estimators import (
    Columns,
    estimate,
    false_non_discovery_proportion,
    standard_error,
)
from simstudy.engine.store.parquet import OUTCOMES
from simstudy.engine.store.remarks import Remarks
from simstudy.numerics.arrays import Floats


def summarise(
    replicates: pd.DataFrame,
    columns: Sequence[str],
    summaries: Mapping[str, Summary] | None = None,
) -> pd.DataFrame:
    """Return a row for each scenario and method. Failed replicates are counted, not averaged."""
    remarks = Remarks(replicates, columns)
    if summaries is None:
        others = (*columns, "replicate", "method", *OUTCOMES, *remarks.kinds)
        measures = [c for c in replicates if c not in others]
        summaries = default_summaries(measures, columns)
    column = numeric_columns(replicates)
    failed = replicates["error"].notna().to_numpy()

    rows = []
    for key, members in _groups(replicates, [*columns, "method"]):
        good = members[~failed[members]]
        row = key | {"replicates": len(good), "failures": len(members) - len(good)}
        for name, summary in summaries.items():
            row[name], deviations = estimate(summary, _restricted(column, good))
            row[f"{name}_mcse"] = standard_error(deviations)
        row["seconds"] = np.median(column("seconds")[good]) if len(good) else np.nan
        rows.append(remarks.counted(members) | row)

    def with_errors(*names: str) -> list[str]:
        return [column for name in names for column in (name, f"{name}_mcse")]

    order = [*columns, "method", *with_errors("fdr", "mfdr", "power"), "replicates", "failures"]
    further = [name for name in summaries if name not in STANDARD]
    order += [*with_errors("rejections"), "seconds", *with_errors(*further)]
    return pd.DataFrame(rows, columns=list(dict.fromkeys([*order, *remarks.columns])))


def numeric_columns(replicates: pd.DataFrame) -> Columns:
    """Return a function that gives a column as numbers, with NaN where the method failed."""
    failed = replicates["error"].notna().to_numpy()

    @cache
    def column(name: str) -> Floats:
        if name in replicates:
            return np.where(failed, np.nan, replicates[name].to_numpy(float, na_value=np.nan))
        if name == "fnp":
            return false_non_discovery_proportion(column)
        return np.full(len(replicates), np.nan)  # format version 1 has no `true_acceptances`

    return column


def paired_differences(replicates: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """Return method minus baseline for every ordered pair, over the replicates that both have.

    The methods saw the same data, so these errors are far smaller than the summary's suggest.
    """
    outcomes = replicates[["fdp", "power"]].to_numpy(float, na_value=np.nan)
    numbers = replicates["replicate"].to_numpy(int)
    codes, methods = pd.factorize(replicates["method"])
    rows = []
    for key, members in _groups(replicates, columns):
        wide = np.full((len(methods), 2, numbers[members].max() + 1), np.nan)
        wide[codes[members], :, numbers[members]] = outcomes[members]
        for first, second in itertools.permutations(np.unique(codes[members]), 2):
            fdp, power = wide[first] - wide[second]
            estimates = (*mean_and_error(fdp), *mean_and_error(power), np.isfinite(fdp).sum())
            rows.append((*key.values(), methods[first], methods[second], *estimates))
    names = [f"{name}_difference{end}" for name in ("fdr", "power") for end in ("", "_mcse")]
    return pd.DataFrame(rows, columns=[*columns, "method", "baseline", *names, "replicates"])


def mean_and_error(values: Floats) -> tuple[float, float]:
    """Return the mean of the values that are not NaN, and sd / √n."""
    values = values[~np.isnan(values)]
    if len(values) == 0:
        return np.nan, np.nan
    mean = values.sum() / len(values)
    return mean, standard_error(values - mean)


def _restricted(column: Columns, rows: Any) -> Columns:
    return lambda name: column(name)[rows]


def _groups(frame: pd.DataFrame, keys: Sequence[str]) -> Iterator[tuple[dict[str, Any], Any]]:
    """Yield each group's key and row positions, in order of appearance; null is a value too."""
    if frame.empty:
        return
    group = np.zeros(len(frame), dtype=int)
    if keys:
        group = frame.groupby(list(keys), dropna=False, sort=False).ngroup().to_numpy()
    order = np.argsort(group, kind="stable")
    values = {key: frame[key].to_numpy() for key in keys}
    for members in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        yield {key: column[members[0]] for key, column in values.items()}, members
