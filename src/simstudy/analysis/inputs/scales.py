"""Put measurements on the scale on which they are tested."""

from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import Design, in_blocks
from simstudy.analysis.inputs.options import NONE
from simstudy.numerics.arrays import Floats
from simstudy.statistics import linear_model

FEWEST_COUNTED = 20  # features, to measure a sample's depth by
LEAST_LARGEST_COUNT = 30  # smaller whole numbers are ratings or genotypes
UNEQUAL_DEPTH = 1.5  # the deepest sample over the shallowest
BIASING_DEPTH = 1.15  # one group's depth over the other's
PRIOR_COUNT = 0.5


def transformed(values: np.ndarray, transform: str | None, source: Path) -> np.ndarray:
    """Apply ``--transform`` to subjects by features."""
    if transform in (None, NONE):
        return values
    values = values.astype(float)
    if transform == "fisher":
        if (wrong := values[np.abs(values) >= 1]).size:
            raise InputError(source, f"Fisher's z needs values between -1 and 1, not {wrong[0]:g}")
        return np.arctanh(values)
    if (wrong := values[values < 0]).size:
        raise InputError(source, f"{transform} is for counts, not {wrong[0]:g}")
    if transform == "log1p":
        return np.log1p(values)
    depth = depths(values)
    if not depth.all():
        raise InputError(source, f"subject {depth.argmin() + 1} has no counts at all")
    # The prior count grows with depth, so that a zero has one value in every sample.
    return np.log2(1e6 * (values / depth[:, None] + PRIOR_COUNT / depth.mean()))


def depths(counts: np.ndarray) -> Floats:
    """Return each sample's effective total, by the median of ratios of Anders and Huber (2010).

    Plain totals would turn a few large real differences into small ones at every feature. They
    serve only where few features are counted in every sample.
    """
    totals = np.nansum(counts, axis=1, dtype=float)
    everywhere = (counts > 0).all(axis=0)
    if everywhere.sum() < FEWEST_COUNTED:
        return totals
    logs = np.log(counts[:, everywhere], dtype=float)
    relative = np.median(logs - logs.mean(axis=0), axis=1)
    return np.exp(relative - relative.mean() + np.log(totals).mean())


def check_depth(values: np.ndarray, design: Design, source: Path, journal: Journal) -> None:
    """Stop at raw counts whose depth goes with the design, and warn if it merely varies."""
    if design.predictor is None or not _are_counts(values) or not (depth := depths(values)).all():
        return
    fit = linear_model(np.log(depth)[:, None], **design.keywords)
    span = 1.0 if design.groups else 2 * design.predictor.std()
    ratio = float(np.exp(np.abs(fit.estimate[0]) * span))
    advice = "give --transform log-cpm to test log counts per million"
    if ratio > BIASING_DEPTH and fit.p[0] < 0.05:
        side = "in one group" if design.groups else "at one end of the predictor"
        raise InputError(
            source,
            f"the values look like raw counts, and are {ratio:.2f} times as large {side} "
            f"throughout, as when samples are sequenced to different depths; {advice}, or "
            f"--transform {NONE} if that overall difference is real",
        )
    if (spread := depth.max() / depth.min()) > UNEQUAL_DEPTH:
        journal.warnings.append(
            f"The values look like raw counts, and one sample's are {spread:.1f} times "
            f"another's throughout. If that is sequencing depth, {advice}."
        )


def _are_counts(values: np.ndarray) -> bool:
    """Tell counts, also those of programs that share some reads out in fractions."""
    if values.shape[1] < FEWEST_COUNTED or np.fmin.reduce(values, axis=None) < 0:
        return False
    whole = sum(np.sum((block > 0) & (block == block.round())) for block in in_blocks(values))
    large = np.fmax.reduce(values, axis=None) >= LEAST_LARGEST_COUNT
    return bool(large and 2 * whole > np.sum(values > 0))
