"""The screening estimate of the local signal rate, which LAWS, SABHA and NAPA share."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.bandwidths import cross_validation_bandwidth
from simstudy.numerics.checks import as_level, as_positive, as_probabilities
from simstudy.numerics.smoothing import bounding_box, gaussian_mass, gaussian_sum

FLOOR = 1e-5
SCREENING_LEVEL = 0.9
LEAST_MASS = 1e-8  # with less kernel weight than this, a site has no neighbours


@dataclass(frozen=True)
class SignalRate:
    """The probability of a signal at each site, NaN where untested, and how it was found."""

    values: Floats
    fitted: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Screen:
    """The sites that look null: those whose p-value is at least `tau`."""

    tau: float
    passed: Bools
    notes: tuple[str, ...]


def screen(p: Floats) -> Screen:
    """Cut at the largest p-value that BH rejects at level 0.9. NaN marks an untested site."""
    count = p.size - int(np.count_nonzero(np.isnan(p)))
    rejected, tau = step_up(p, count, SCREENING_LEVEL)
    if rejected.any() or count == 0:
        return Screen(tau, p >= tau, ())
    note = "BH at level 0.9 rejects nothing, so the screening threshold is 0.9."
    return Screen(SCREENING_LEVEL, p >= SCREENING_LEVEL, (note,))


def rate_from_sums(
    screened: Screen,
    tested: Bools,
    passed_sum: Floats,
    mass: Floats,
    *,
    leave_one_out: bool,
    floor: float = FLOOR,
    **fitted: Any,
) -> SignalRate:
    """Compare the screened weight around each site with what nulls alone would leave there.

    `passed_sum` and `mass` list the tested sites, and count the site itself with weight 1.
    """
    notes = screened.notes
    if leave_one_out:
        passed_sum, mass = passed_sum - screened.passed[tested], mass - 1
    alone = mass < LEAST_MASS
    rate = 1 - passed_sum / ((1 - screened.tau) * np.maximum(mass, LEAST_MASS))
    if alone.any():
        rate[alone] = floor
        notes += (
            f"{alone.sum()} of {alone.size} sites have no neighbour and get the least weight.",
        )
    values = np.full(tested.shape, np.nan)
    values[tested] = np.clip(rate, floor, 1 - floor, out=rate)
    return SignalRate(values, {"tau": screened.tau, **fitted}, notes)


def spatial_rate(
    p: Floats,
    tested: Bools,
    bandwidth: float | None,
    *,
    prior: ArrayLike | None = None,
    leave_one_out: bool = False,
    floor: float = FLOOR,
) -> SignalRate:
    """Check the options of LAWS, then return its estimate, or the caller's `prior`, clipped."""
    if not 1e-15 <= as_level(floor, "floor") <= 0.5:
        raise ValueError(f"floor must lie between 1e-15 and 0.5, not {floor!r}")
    if prior is not None:
        if bandwidth is not None or leave_one_out:
            raise ValueError("with a prior nothing is estimated: drop bandwidth and leave_one_out")
        everywhere = np.full(p.shape, prior) if np.ndim(prior) == 0 else prior
        known = as_probabilities(everywhere, "prior", shape=p.shape, mask=tested)
        return SignalRate(np.where(tested, np.clip(known, floor, 1 - floor), np.nan))
    if bandwidth is None:
        bandwidth = cross_validation_bandwidth(p.shape)
    bandwidth = as_positive(bandwidth, "bandwidth")
    screened = screen(p)
    box = bounding_box(tested)
    inside = tested[box]
    return rate_from_sums(
        screened,
        tested,
        gaussian_sum(screened.passed[box], bandwidth)[inside],
        gaussian_mass(inside, bandwidth)[inside],
        leave_one_out=leave_one_out,
        floor=floor,
        bandwidth=bandwidth,
    )
