"""What a rehearsal's summary says of each method."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import stats

from simstudy.methods._declarations import DECLARATIONS

WANTED_POWER = 0.8
FALSE_ALARM = 0.05  # the chance, over all settings, of failing a method that holds its level
FEWEST_REPLICATES = 30  # with fewer, an FDR of three times the level can pass unseen

Level = Literal["holds", "unclear", "fails"]


@dataclass(frozen=True)
class Verdict:
    """One method over all settings. `worst` is the summary's row of its largest FDR."""

    method: str
    level: Level
    worst: pd.Series
    power: float
    power_error: float
    failures: int
    detectable: dict[str, float]  # by pattern, the mean of t that gives the wanted power


def verdicts_on(summary: pd.DataFrame, alpha: float) -> list[Verdict]:
    """Return every method's verdict, those that hold their level first, then by power."""
    verdicts = [_verdict(str(name), rows, alpha) for name, rows in summary.groupby("method")]
    order = ("holds", "unclear", "fails")
    return sorted(verdicts, key=lambda v: (order.index(v.level), -np.nan_to_num(v.power)))


def _verdict(method: str, rows: pd.DataFrame, alpha: float) -> Verdict:
    with_signal = rows[rows["effect"] > 0]
    return Verdict(
        method,
        _level(method, rows, alpha),
        worst=rows.iloc[int(np.argmax(rows["fdr"].fillna(-1)))],
        power=with_signal["power"].mean(),
        power_error=np.sqrt((with_signal["power_mcse"] ** 2).sum()) / len(with_signal),
        failures=int(rows["failures"].sum()),
        detectable={str(name): _detectable(part) for name, part in with_signal.groupby("pattern")},
    )


def _level(method: str, rows: pd.DataFrame, alpha: float) -> Level:
    excess, error = rows["fdr"] - alpha, rows["fdr_mcse"]
    # A few replicates that happen to agree have no spread; the level's own error bounds that.
    least = np.sqrt(alpha * (1 - alpha) / rows["replicates"].clip(lower=1))
    errors_above = excess / error.where(error > 0, least)
    chance = stats.t.sf(errors_above, (rows["replicates"] - 1).clip(lower=1))
    if (chance < FALSE_ALARM / len(rows)).any():
        return "fails"
    if rows["replicates"].min() < FEWEST_REPLICATES or rows["failures"].any():
        return "unclear"
    # One that has held on other real noise keeps the benefit of the doubt.
    is_known = method in DECLARATIONS and DECLARATIONS[method].holds_under_dependence
    return "unclear" if (errors_above > (2 if is_known else 1)).any() else "holds"


def _detectable(rows: pd.DataFrame) -> float:
    """Interpolate the effect at which the power first reaches the wanted one, or return inf."""
    ordered = rows.sort_values("effect")
    effects, powers = np.r_[0, ordered["effect"]], np.r_[0, ordered["power"]]
    reached = np.flatnonzero(powers >= WANTED_POWER)
    if not reached.size:
        return np.inf
    between = slice(reached[0] - 1, reached[0] + 1)
    return float(np.interp(WANTED_POWER, powers[between], effects[between]))
