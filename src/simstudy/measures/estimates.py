"""How near a method's estimates come to values that the generator provides."""

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods import Discoveries
from simstudy.numerics.arrays import Floats


def mean_error(result: Discoveries, target: ArrayLike, name: str) -> float | None:
    """Return the mean of estimate minus target. Its mean over replicates is the bias."""
    errors = _errors(result, name, target)
    return None if errors is None else float(errors.mean())


def rms_error(result: Discoveries, target: ArrayLike, name: str) -> float | None:
    """Return the root of the mean squared difference between estimate and target."""
    errors = _errors(result, name, target)
    return None if errors is None else float(np.sqrt((errors**2).mean()))


def share_covered(
    result: Discoveries, target: ArrayLike, lower: str = "lower", upper: str = "upper"
) -> float | None:
    """Return the share of intervals that hold their target. Its mean is the coverage."""
    low, high = _errors(result, lower, target), _errors(result, upper, target)
    return None if low is None or high is None else float(((low <= 0) & (high >= 0)).mean())


def _errors(result: Discoveries, name: str, target: ArrayLike) -> Floats | None:
    if (fitted := result.fitted.get(name)) is None:
        return None
    estimate, target = np.asarray(fitted, dtype=float), np.asarray(target, dtype=float)
    if estimate.ndim and target.ndim and estimate.shape != target.shape:
        raise ValueError(f"{name!r} has shape {estimate.shape}, but its target {target.shape}")
    if np.isnan(estimate).any():
        raise ValueError(f"{name!r} has missing values")
    return estimate - target
