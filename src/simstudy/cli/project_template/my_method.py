"""A method to edit. Its arguments without a default are what it needs from the study."""

import numpy as np
from scipy.ndimage import uniform_filter

from simstudy import methods


def my_method(p: np.ndarray, alpha: float, window: int = 51) -> np.ndarray:
    """Run BH with more weight on the tests whose neighbours have small p-values."""
    small = (p < 0.05).astype(float)
    neighbours = uniform_filter(small, window, mode="constant") - small / window**p.ndim
    weights = neighbours + 0.01
    weights /= weights.mean()
    return methods.bh(np.minimum(p / weights, 1), alpha).rejected
