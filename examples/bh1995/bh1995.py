import numpy as np
from scipy.special import ndtr


def normal_means(rng, m: int, nulls: float, shares: list[float], largest: float = 5):
    """Put the signals at 1/4, 1/2, 3/4 and all of `largest`, in the proportions `shares`."""
    signals = round(m * (1 - nulls))
    ranks = (np.arange(signals) + 0.5) / max(signals, 1)
    levels = 1 + np.searchsorted(np.cumsum(shares) / sum(shares), ranks)
    means = np.r_[largest * levels / 4, np.zeros(m - signals)]
    return {"truth": means > 0, "p": 2 * ndtr(-abs(rng.normal(means)))}


def bonferroni(p, alpha):
    return p <= alpha / p.size


def hochberg(p, alpha):
    ordered = np.sort(p)
    return p <= ordered[ordered <= alpha / np.arange(p.size, 0, -1)].max(initial=-1)
