"""Values that recur: codes for missing, fillings, and the steps of permutation p-values."""

import numpy as np

from simstudy.analysis._journal import Journal
from simstudy.analysis.roles.pvalues.scales import Refusal, Scale, missing_advice
from simstudy.numerics.arrays import Floats

_CODES = (9, 99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999, 999999, 32767, 32768)


def check_codes(values: Floats, scale: Scale, refuse: Refusal) -> None:
    """Refuse a usual code for missing, such as -999, that would pass for overwhelming evidence."""
    if scale.kind in ("p", "one-minus-p"):
        return
    size = np.abs(values)
    large = np.flatnonzero(size > 8)
    for code in _CODES:
        is_code = np.isclose(size[large], code, rtol=1e-7, atol=0)
        nearby = np.count_nonzero((size >= code * 0.8) & (size <= code * 1.25)) - is_code.sum()
        # A real 9 turns up among rounded values.
        if is_code.sum() > nearby + (2 if code == 9 else 0):
            coded = np.zeros(values.size, dtype=bool)
            coded[large[is_code]] = True
            refuse(
                coded,
                f"looks like a code for missing; give {missing_advice(values, coded)} or, if it "
                "is a value, --missing none",
            )


def note_ties(values: Floats, p: Floats, has_codes: bool, journal: Journal) -> None:
    """Warn of a value that fills much of the input, and of ties that adjustment would leave."""
    levels, repeats = np.unique(values, return_counts=True)
    commonest, times = levels[repeats.argmax()], repeats.max()
    zeros = values == 0
    if zeros.sum() > max(1, 0.01 * values.size) and p[zeros][0] == 0 and not has_codes:
        journal.warnings.append(
            f"{zeros.sum():,} tested values are exactly 0. If they are background or mark missing "
            "values, give --missing 0."
        )
    elif times >= max(20, 0.2 * values.size):
        journal.warnings.append(
            f"{times:,} of the {values.size:,} tested values are exactly {commonest:.8g}. If they "
            f"were never tested, give --missing {commonest:.8g}; if they are the result of a test "
            "or of a threshold, they must count."
            + (" If an adjustment made them 1, give the unadjusted ones." if commonest == 1 else "")
        )
    elif values.size >= 100 and levels.size < 0.4 * values.size and not is_rounded(p):
        journal.warnings.append(
            f"Only {levels.size:,} of the {values.size:,} values differ, as with discrete tests or "
            "with p-values that are already adjusted. Adjusted ones must not be adjusted again."
        )


def is_rounded(p: Floats) -> bool:
    """Tell whether p-values are multiples of one step, as those of permutations are."""
    levels = np.unique(p[(p > 0) & (p < 1)])
    if levels.size < 10 or (step := np.diff(levels).min()) < 5e-6:
        return False
    steps = np.diff(levels) / step
    return bool(np.mean(np.abs(steps - steps.round()) < 0.05) > 0.95)
