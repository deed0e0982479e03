"""Notice numbers that stand for a missing value."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError, count
from simstudy.analysis.inputs.options import NONE
from simstudy.analysis.roles.variables import Variable
from simstudy.numerics.arrays import Floats

_REPEATED = [int(digit * n) for digit in "9876" for n in range(2, 7)]
USUAL_CODES = (-1, -7, -8, -9, *_REPEATED, *(-code for code in _REPEATED), 99.9, 999.9, -999.9)
FAR = 6  # standard deviations between a code and the nearest other value
FEWEST_OTHERS = 5
SAMPLED_FEATURES = 2000
LEAST_INTENSITY = 1000  # zeros below values that all exceed this are a detection limit


def blank(values: np.ndarray, codes: Sequence[float]) -> None:
    """Turn the codes into NaN."""
    for row in values:
        for code in codes:
            # Single precision holds -999.9 only roughly.
            row[(row == code) | (row == np.float32(code))] = np.nan


def suspected_code(values: np.ndarray, also: Sequence[int] = ()) -> float | None:
    """Return a usual code that lies far from the other values of most features that hold it."""
    ends = np.stack([np.fmin.reduce(values, axis=0), np.fmax.reduce(values, axis=0)])
    for code in (*USUAL_CODES, *also):
        holding = np.flatnonzero((ends == code).any(axis=0) & (ends[0] < ends[1]))
        sample = values[:, holding[:: holding.size // SAMPLED_FEATURES + 1]]
        others = np.where(sample == code, np.nan, sample.astype(float))
        others = others[:, (~np.isnan(others)).sum(axis=0) >= FEWEST_OTHERS]
        if others.size and _is_far(others, code):
            return code
    return None


def _is_far(others: Floats, code: float) -> bool:
    gap = np.nanmin(np.abs(others - code), axis=0)
    varies = np.nanmax(others, axis=0) > np.nanmin(others, axis=0)
    if not varies.any():
        return False
    if code == 0 and gap.min() > LEAST_INTENSITY:
        return True
    # A second code must not hide the first.
    plain = np.where(np.isin(others, USUAL_CODES) & (others < -1), np.nan, others)[:, varies]
    spread = np.ma.masked_invalid(plain).std(axis=0, ddof=1).filled(np.inf)
    return bool(np.mean(gap[varies] > FAR * spread) > 0.5)


def describe(values: np.ndarray, code: float) -> str:
    """Say how often a code occurs, and what to do about it."""
    times = sum(int((row == code).sum()) for row in values)
    return (
        f"{code:g} occurs {count(times, 'time')}, far from the other values, as a code for a "
        f"missing value does; give --missing {code:g} if it is one"
    )


def refuse_codes(values: np.ndarray, source: Path, also: Sequence[int] = ()) -> None:
    """Stop at measurements that may be codes."""
    if (code := suspected_code(values, also)) is not None:
        raise InputError(source, f"{describe(values, code)}, or --missing {NONE} if it is measured")


def refuse_coded_variable(variable: Variable) -> None:
    """Stop at an age or a score that may be a code."""
    values = variable.numbers[:, None]
    if (code := suspected_code(values, also=[9])) is not None:
        raise variable.error(f"{describe(values, code)}, or --missing {NONE} if it is measured")
