"""Decide whether unlabelled values are p-values or z-values, and complete the pair."""

from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError
from simstudy.analysis._journal import Journal
from simstudy.numerics.arrays import Floats
from simstudy.statistics._tails import normal_score, two_sided_p

LARGEST_Z = 37.0  # its p-value is 1e-299, near the least that a float holds


def kind_from_range(values: Floats, path: Path, journal: Journal) -> str:
    """Return 'p' or 'z' if the values could hardly be anything else."""
    low, high = np.nanmin(values), np.nanmax(values)
    if low >= 0 and high <= 1:
        journal.notes.append(f"The values of {path.name} lie in [0, 1] and were read as p-values.")
        return "p"
    if np.mean(values < 0) > 0.02 and np.mean(np.abs(values) > 1) > 0.1:
        journal.warnings.append(
            f"{path.name} does not say what it holds. Its values, from {low:.3g} to {high:.3g}, "
            "were read as z-values; if they are t-values, give --df."
        )
        return "z"
    raise InputError(
        path,
        f"its values run from {low:.3g} to {high:.3g}, so they are not p-values, which lie in "
        "[0, 1], and unlike z-values; if they are z-values all the same, give --kind z",
    )


def as_z(values: Floats, df: float | None) -> Floats:
    """Return finite z-values, from t-values if there is a `df`."""
    return np.clip(values if df is None else normal_score(values, df), -LARGEST_Z, LARGEST_Z)


def is_two_sided(p: Floats, z: Floats) -> bool:
    """Tell whether p is the two-sided p-value of z, up to rounding or a t distribution's tails."""
    return bool(np.abs(p - two_sided_p(z)).max() < 0.1)
