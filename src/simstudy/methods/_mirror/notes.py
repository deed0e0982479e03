"""What `mirror` tells its user about the data."""

import numpy as np

from simstudy.methods._mirror.masking import LARGEST_CANDIDATE, LARGEST_MIRROR
from simstudy.numerics.arrays import Floats

FEW_MIRRORS = 0.25  # for each candidate; uniform p-values have 2
ENOUGH_TO_TELL = 10  # candidates

TOO_COARSE = (
    "The p-values take few distinct values. The guarantee is for continuous p-values, and with "
    "coarse ones the FDR can reach 1. These are therefore BH's rejections, which use no side "
    "information."
)
DISCRETE = (
    "Many p-values are tied, as those of exact tests are, and the guarantee is for continuous "
    "ones. As a safeguard, nothing is rejected unless BH rejects something. BH is safer here."
)
SMOOTH_NOISE = (
    "Neighbouring p-values rise and fall together, so the noise is not independent. Patches of "
    "noise can then pass for clusters of signals, and the FDR can be far above its level. Leaving "
    "location out is safer."
)
SIGNS_IGNORED = (
    f"The signs were ignored: the p-values above {LARGEST_MIRROR} do not show both, as two-sided "
    "tests would."
)


def heap_notes(heaped: Floats) -> tuple[str, ...]:
    """Say which p-values were set aside."""
    if not heaped.size:
        return ()
    values, counts = np.unique(heaped, return_counts=True)
    return (
        f"{heaped.size:,} large p-values are tied, {counts.max():,} of them at "
        f"{values[counts.argmax()]:.3g}, and were counted as 1. The guarantee needs the other "
        "null p-values to be continuous.",
    )


def shortage_notes(p: Floats) -> tuple[str, ...]:
    """Warn if there are hardly any mirrors. This reads hidden values, so it must decide nothing."""
    candidates = np.count_nonzero(p <= LARGEST_CANDIDATE)
    mirrors = np.count_nonzero(p <= LARGEST_MIRROR) - candidates
    if candidates < ENOUGH_TO_TELL or mirrors >= FEW_MIRRORS * candidates:
        return ()
    return (
        f"Only {mirrors:,} p-values lie between {LARGEST_CANDIDATE} and {LARGEST_MIRROR}, against "
        f"{candidates:,} below. Unless most tests are signals, they are discrete or were "
        "filtered, and the FDR can be far above its level.",
    )
