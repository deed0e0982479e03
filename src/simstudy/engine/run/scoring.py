"""Compare decisions with the truth."""

from typing import Any

import numpy as np

from simstudy.numerics.arrays import Bools


def as_decisions(result: Any, shape: tuple[int, ...] | None) -> Bools:
    """Return the decisions in what a method returned; a ValueError says how it is malformed."""
    rejected = np.asarray(getattr(result, "rejected", result))
    if rejected.dtype != bool:
        # Integers could be indices, and floats p-values: only zeros and ones are unambiguous.
        if rejected.dtype.kind not in "iu" or not np.isin(rejected, (0, 1)).all():
            found = "None" if result is None else f"values of type {rejected.dtype}"
            raise ValueError(f"returned {found}, not booleans or a Discoveries")
        rejected = rejected.astype(bool)
    if shape is not None and rejected.shape != shape:
        raise ValueError(f"returned decisions of shape {rejected.shape} for tests of shape {shape}")
    return rejected


def score(rejected: Bools, truth: Bools | None) -> dict[str, float | None]:
    """Count a replicate's outcome. FDP is 0 with no rejection; power is None with no signal."""
    rejections = int(np.count_nonzero(rejected))
    if truth is None:
        return {"rejections": rejections}
    non_nulls = int(np.count_nonzero(truth))
    found = int(np.count_nonzero(rejected & truth))
    return {
        "rejections": rejections,
        "false_rejections": rejections - found,
        "non_nulls": non_nulls,
        "fdp": (rejections - found) / max(rejections, 1),
        "power": found / non_nulls if non_nulls else None,
    }


def outcome(rejected: Bools, truth: Bools | None) -> dict[str, float | None]:
    """Return `score` and the count that completes the table of decisions against the truth.

    The code of `score` is in every digest, so an edit there would outdate all stored rows.
    """
    counts = score(rejected, truth)
    if truth is not None:
        counts["true_acceptances"] = int(np.count_nonzero(~rejected & ~truth))
    return counts
