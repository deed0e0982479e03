"""Lesion maps and scores: the simulation of the WABH paper."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Interval
from numba import njit
from numpy.typing import NDArray

from simstudy.generators._contract import Data, Positive, lattice_coords, provides
from simstudy.generators._fields import rough_field, smooth_field
from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.statistics._lesion_tests import lesion_tests

SIDE = 100
INTERCEPT_SCALE = 50.0
UNCLUSTERED = 0.01
SUBJECTS_AT_A_TIME = 10  # whose random numbers stay in the cache

Reading = Literal["program", "text"]
Signals = Annotated[int, Interval(ge=0, le=SIDE * SIDE)]
Spread = Annotated[float, Interval(ge=0, le=10)]


@dataclass(frozen=True)
class Cohort:
    """Where the signals are, each subject's lesion map, and each subject's score."""

    truth: Bools
    lesions: Bools
    score: Floats


@provides("p", "z", "se", "coords", "mask", "prevalence", "lesions", "score")
def lesion_maps(
    rng: np.random.Generator,
    K: Signals = 500,
    theta: Spread = 0.5,
    C: Spread = 1.5,
    s: Positive = 5.0,
    subjects: Annotated[int, Ge(4)] = 200,
    reading: Reading = "program",
) -> Data:
    """Test K signal voxels of mean effect `theta` and cluster size `s` among 100 by 100.

    `C` is the spread of the voxels' log odds of a lesion, and so of their power. A voxel that is
    lesioned in nobody or everybody is outside `mask`, and has p = 1.
    """
    cohort = draw_cohort(rng, K, theta, C, s, subjects, reading)
    tests = lesion_tests(cohort.lesions, cohort.score, keep_diverged=reading == "program")
    return {
        "truth": cohort.truth,
        "p": tests.p,
        "z": tests.z,
        "se": tests.se,
        "coords": lambda: lattice_coords((SIDE, SIDE)),
        "mask": tests.tested,
        "prevalence": tests.prevalence,
        "lesions": cohort.lesions,
        "score": cohort.score,
    }


@provides(*lesion_maps.provides)  # type: ignore[attr-defined]
def patient_stand_in(rng: np.random.Generator) -> Data:
    """Simulate one study in place of the paper's 220 patients, whose data are not public."""
    data = lesion_maps(rng, K=500, theta=0.75, C=1.5, s=10.0, subjects=220)
    return data | {
        "note": "Synthetic stand-in for the paper's patients, whose data are not public."
    }


def draw_cohort(
    rng: np.random.Generator,
    K: int,
    theta: float,
    C: float,
    s: float,
    subjects: int = 200,
    reading: Reading = "program",
) -> Cohort:
    """Draw lesions with log odds intercept(voxel) + frailty(subject) + effect * score at signals.

    The authors' program, unlike their text, draws one effect a subject instead of one a voxel,
    standardises the score and the intercepts, and has correlated signals even at s = 0.01.
    """
    program = reading == "program"
    field = rough_field(rng, SIDE) if program and s <= UNCLUSTERED else smooth_field(rng, SIDE, s)
    signals = np.sort(np.argpartition(-field, max(K - 1, 0), axis=None)[:K])
    intercepts = smooth_field(rng, SIDE, INTERCEPT_SCALE).ravel()
    frailty = rng.normal(0, 0.8, subjects)
    score = 0.5 * frailty + rng.normal(0, 0.5, subjects)
    if program:
        intercepts, score = _standardised(intercepts), _standardised(score)
    effects = rng.uniform(0, 2 * theta, (subjects, 1) if program else (1, K))

    voxel_odds = np.exp(1 - C * intercepts).astype(np.float32)  # against a lesion, as all below
    subject_odds = np.exp(-frailty).astype(np.float32)
    signal_odds = np.exp(-effects * score[:, None])
    signal_odds = np.ascontiguousarray(np.broadcast_to(signal_odds, (subjects, K)))
    lesions = np.empty((subjects, SIDE * SIDE), dtype=bool)
    for start in range(0, subjects, SUBJECTS_AT_A_TIME):
        rows = slice(start, start + SUBJECTS_AT_A_TIME)
        words = rng.integers(2**64, size=lesions[rows].size // 2, dtype=np.uint64)
        bits = words.view(np.uint32).reshape(-1, SIDE * SIDE)
        _lesion(bits, voxel_odds, subject_odds[rows], signals, signal_odds[rows], lesions[rows])
    truth = np.zeros(SIDE * SIDE, dtype=bool)
    truth[signals] = True
    return Cohort(truth.reshape(SIDE, SIDE), lesions.reshape(subjects, SIDE, SIDE), score)


@njit(cache=True)
def _lesion(
    bits: NDArray[np.uint32],
    voxel_odds: NDArray[np.float32],
    subject_odds: NDArray[np.float32],
    signals: Ints,
    signal_odds: Floats,
    lesions: Bools,
) -> None:
    """Lesion a voxel if (1 + odds) u < 1. The top 24 `bits` give u, as in numpy's own float32."""
    odds = np.empty_like(voxel_odds)
    for i in range(len(lesions)):
        own = subject_odds[i]
        for m in range(odds.size):
            odds[m] = voxel_odds[m] * own
        for k in range(signals.size):
            odds[signals[k]] *= signal_odds[i, k]
        for m in range(odds.size):
            uniform = np.float32(np.int32(bits[i, m] >> 8)) * np.float32(2.0**-24)
            lesions[i, m] = (odds[m] + np.float32(1)) * uniform < 1


def _standardised(x: Floats) -> Floats:
    return (x - x.mean()) / x.std(ddof=1)
