"""What two-group comparisons report, whether of features, voxels or links."""

from dataclasses import dataclass

import numpy as np

from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.spaces import Space
from simstudy.numerics.arrays import Bools
from simstudy.statistics._two_sample import Moments


@dataclass(frozen=True, eq=False)
class Samples:
    """Two groups at each feature. A table names its features, and an image has them `inside`."""

    sizes: dict[str, int]
    first: Moments
    second: Moments
    features: list[str] | None = None
    inside: Bools | None = None
    space: Space | None = None


def group_columns(sizes: dict[str, int], first: Moments, second: Moments) -> dict[str, np.ndarray]:
    """Return each group's mean and their difference, and its size if values are missing."""
    columns = {"mean_1": first.mean, "mean_2": second.mean, "difference": first.mean - second.mean}
    counts = [np.asarray(first.size), np.asarray(second.size)]
    if any((n < size).any() for n, size in zip(counts, sizes.values(), strict=True)):
        columns |= {"n_1": counts[0], "n_2": counts[1]}
    return columns


def note_groups(sizes: dict[str, int], first: Moments, second: Moments, journal: Journal) -> None:
    """Say which group is which, and count the missing values."""
    (one, nx), (other, ny) = sizes.items()
    journal.notes.append(
        f"Group 1 is {one!r} ({nx} subjects) and group 2 is {other!r} ({ny}); z is positive where "
        "group 1 has the greater mean."
    )
    missing = np.sum(nx - np.asarray(first.size)) + np.sum(ny - np.asarray(second.size))
    journal.leave_out(missing, "value", "marked as missing", "each test uses the rest")
