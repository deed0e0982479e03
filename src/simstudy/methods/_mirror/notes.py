"""Signs in the data that `mirror`'s assumptions fail. They change no decision."""

import numpy as np

from simstudy.methods._mirror.masking import LARGEST_MIRROR
from simstudy.numerics.arrays import Floats

HEAVY_TIE = 0.02  # the share of the p-values that one value may hold
NULL_LIKE = 0.3  # above this, clustered signals leave neighbouring p-values all but uncorrelated
LEAST_CORRELATION = 0.04
STANDARD_ERRORS = 4


def tie_notes(p: Floats) -> tuple[str, ...]:
    """Warn of coarse p-values. NaN marks an untested site."""
    values, counts = np.unique(p[(p > 0) & (p <= LARGEST_MIRROR)], return_counts=True)
    if counts.max(initial=0) < max(5, HEAVY_TIE * np.count_nonzero(~np.isnan(p))):
        return ()
    return (
        f"{counts.max()} p-values equal {values[counts.argmax()]:.3g}. The guarantee is for "
        "continuous p-values; with coarse ones, prefer BH.",
    )


def dependence_notes(p: Floats) -> tuple[str, ...]:
    """Warn if large p-values resemble their neighbours. Mild dependence goes unnoticed."""
    large = (p > NULL_LIKE) & (p < 1)
    if not large.any():
        return ()
    centred = np.where(large, p - p[large].mean(), 0)
    pairs, products = 0, 0.0
    for axis in range(p.ndim):
        both, values = np.moveaxis(large, axis, 0), np.moveaxis(centred, axis, 0)
        pairs += int(np.count_nonzero(both[1:] & both[:-1]))
        products += np.sum(values[1:] * values[:-1])
    variance = np.mean(centred[large] ** 2)
    if products <= variance * max(LEAST_CORRELATION * pairs, STANDARD_ERRORS * pairs**0.5):
        return ()
    correlation = products / pairs / variance
    return (
        f"Neighbouring p-values above {NULL_LIKE} have correlation {correlation:.2f}, so the noise "
        "is not independent. Patches of noise can then pass for clusters of signals, and the FDR "
        "can be far above its level. Leaving location out is safer.",
    )
