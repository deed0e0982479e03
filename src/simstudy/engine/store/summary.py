"""Means over replicates, each with its Monte Carlo standard error."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from simstudy.engine.store.parquet import OUTCOMES
from simstudy.numerics.arrays import Floats


def summarise(replicates: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """Return a row for each scenario and method. Failed replicates are counted, not averaged."""
    measures = [c for c in replicates if c not in (*columns, "replicate", "method", *OUTCOMES)]
    averaged = {"fdr": "fdp", "power": "power", "rejections": "rejections"}
    averaged |= {measure: measure for measure in measures}
    names = {*averaged.values(), "false_rejections", "seconds"}
    values = {name: replicates[name].to_numpy(float, na_value=np.nan) for name in names}
    failed = replicates["error"].notna().to_numpy()

    rows = []
    for key, members in _groups(replicates, [*columns, "method"]):
        good = members[~failed[members]]
        row = key | {"replicates": len(good), "failures": len(members) - len(good)}
        for name, column in averaged.items():
            row[name], row[f"{name}_mcse"] = mean_and_error(values[column][good])
        row["mfdr"], row["mfdr_mcse"] = mean_and_error(
            mfdr_terms(values["false_rejections"][good], values["rejections"][good])
        )
        row["seconds"] = np.median(values["seconds"][good]) if len(good) else np.nan
        rows.append(row)

    def with_errors(*names: str) -> list[str]:
        return [column for name in names for column in (name, f"{name}_mcse")]

    order = [*columns, "method", *with_errors("fdr", "mfdr", "power"), "replicates", "failures"]
    return pd.DataFrame(
        rows, columns=[*order, *with_errors("rejections"), "seconds", *with_errors(*measures)]
    )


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
    count = len(values)
    if count < 2:
        return (values[0] if count else np.nan), np.nan
    mean = values.sum() / count
    return mean, np.sqrt(((values - mean) ** 2).sum() / (count * (count - 1)))


def mfdr_terms(false: Floats, rejections: Floats) -> Floats:
    """Return one number a replicate, whose mean is ΣV / ΣR and whose error is the delta method's.

    The ratio is 0 if nothing is ever rejected. A failed replicate is NaN, and stays so.
    """
    total = max(np.nansum(rejections), 1.0)
    ratio = np.nansum(false) / total
    return ratio + (false - ratio * rejections) * np.isfinite(rejections).sum() / total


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
