"""Independent hypothesis weighting."""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._ihw.grenander import concave_majorants
from simstudy.methods._ihw.threshold_programme import best_thresholds
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.sorting import stable_order
from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.numerics.checks import as_floats, as_level, as_probabilities

FOLDS = 5
TESTS_PER_BIN = 1500
MAX_BINS = 40
AS_GOOD_AS_ZERO = 1e-20
STOREY_CUT = 0.5
SLIGHTLY_LESS = 1 - 1e-15  # so that rounding does not decide a tie with the line of BH
LEAST_WEIGHT = float(np.finfo(float).tiny)


@within_mask("p", "covariate")
def ihw(
    p: ArrayLike,
    covariate: ArrayLike,
    alpha: float = 0.05,
    *,
    rng: np.random.Generator | int = 0,
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Apply BH to p-values weighted by a covariate, learning each weight from other tests.

    The tests are binned by the covariate's rank and split at random into five folds. A fold's
    weights maximise the discoveries that the other folds predict, within a bound on their total
    variation that nested cross-validation chooses. They are then divided by the fold's estimated
    null proportion. This is Bioconductor's ``ihw`` with ``null_proportion = TRUE``.

    The false discovery rate is controlled asymptotically if the tests are independent and each
    null p-value is uniform given its covariate. Under 3000 tests there is one bin, and the result
    is BH.

    Parameters
    ----------
    p : array_like
        P-values in [0, 1], of any shape.
    covariate : array_like
        One number a test, shaped like `p`. Only its order matters; ties are broken at random.
    alpha : float
        The nominal false discovery rate.
    rng : numpy.random.Generator or int
        The source of the folds, or its seed. The discoveries vary a little with it.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is min(1, p / `weights`). `fitted` holds each test's ``bin`` and ``fold``,
        counted from 0, and each fold's bound ``roughness`` (the package's λ).

    References
    ----------
    Ignatiadis, Klaus, Zaugg and Huber (2016), Nature Methods 13, 577-580.
    Ignatiadis and Huber (2021), JRSS B 83, 720-751.

    Examples
    --------
    Signals occur only where the covariate is large.

    >>> import numpy as np
    >>> from scipy import stats
    >>> from simstudy import methods
    >>> rng = np.random.default_rng(0)
    >>> covariate = rng.random(6000)
    >>> signal = rng.random(6000) < 0.6 * (covariate > 0.7)
    >>> p = stats.norm.sf(rng.normal(2.0 * signal))
    >>> found = methods.ihw(p, covariate)
    >>> found.count > methods.bh(p).count
    True
    >>> bool(found.weights[covariate > 0.5].mean() > 1)
    True
    """
    p = as_probabilities(p)
    covariate = as_floats(covariate, "covariate", shape=p.shape, finite=False)
    alpha = as_level(alpha)
    rng = np.random.default_rng(rng)

    bin_count = max(1, min(MAX_BINS, p.size // TESTS_PER_BIN))
    bins = rank_bins(covariate.ravel(), bin_count, rng)
    folds = rng.integers(FOLDS, size=p.size)
    weights: Floats = np.ones(p.size)
    roughness = np.zeros(FOLDS)
    notes: tuple[str, ...] = ()
    if bin_count == 1:
        notes = (f"IHW needs {2 * TESTS_PER_BIN} tests to learn weights; this is plain BH.",)
    else:
        order = stable_order(p.ravel())
        order = order[np.argsort(bins[order].astype(np.uint8), kind="stable")]
        tests, sorted_folds = BinnedTests.of(p.ravel()[order], bins[order]), folds[order]
        for fold in range(FOLDS):
            roughness[fold] = choose_roughness(tests.subset(sorted_folds != fold), alpha, rng)
        weights[order] = adaptive_weights(tests, sorted_folds, alpha, roughness)

    weights = weights.reshape(p.shape)
    statistic = weighted_p(p, weights)
    rejected, threshold = step_up(statistic, p.size, alpha)
    fitted = {"bin": bins.reshape(p.shape), "fold": folds.reshape(p.shape), "roughness": roughness}
    return Discoveries(rejected, statistic, threshold, weights, fitted=fitted, notes=notes)


@dataclass(frozen=True)
class BinnedTests:
    """Tests in order of bin, then of p-value. Bin j is ``starts[j]:starts[j + 1]``."""

    p: Floats
    bins: Ints
    starts: Ints

    @classmethod
    def of(cls, p: Floats, bins: Ints) -> "BinnedTests":
        """Take tests that are already in order."""
        starts = np.searchsorted(bins, np.arange(bins[-1] + 2))
        return cls(np.where(p > AS_GOOD_AS_ZERO, p, 0.0), bins, starts)

    @property
    def bin_count(self) -> int:
        """The number of bins."""
        return self.starts.size - 1

    def subset(self, kept: Bools) -> "BinnedTests":
        """Return the tests that are `kept`."""
        members = np.flatnonzero(kept)
        return self.of(self.p[members], self.bins[members])


def rank_bins(covariate: Floats, bin_count: int, rng: np.random.Generator) -> Ints:
    """Cut the tests into bins of equal size by rank, breaking ties at random."""
    shuffled = rng.permutation(covariate.size)
    ranks = np.empty_like(shuffled)
    ranks[shuffled[stable_order(covariate[shuffled])]] = np.arange(1, ranks.size + 1)
    return (ranks * bin_count - 1) // max(ranks.size, 1)


def choose_roughness(tests: BinnedTests, alpha: float, rng: np.random.Generator) -> float:
    """Return the first bound that makes the most discoveries, each on a fresh split."""
    candidates = [0, 1, *(tests.bin_count / np.array([8, 4, 2, 1])), np.inf]
    discoveries = []
    for roughness in candidates:
        folds = rng.integers(FOLDS, size=tests.p.size, dtype=np.uint16)
        weights = cross_weights(tests, folds, alpha, np.full(FOLDS, roughness))
        discoveries.append(_discoveries(tests.p, tests.starts, folds, weights, alpha))
    return candidates[np.argmax(discoveries)]


def cross_weights(tests: BinnedTests, folds: np.ndarray, alpha: float, roughness: Floats) -> Floats:
    """Return the weight of each bin in each fold, learnt from the other folds.

    They average 1 over the tests of every fold.
    """
    weights = np.ones((tests.bin_count, FOLDS))
    if not roughness.any():
        return weights
    sizes = _cell_sizes(tests.starts, folds)
    shares = sizes / sizes.sum(axis=1, keepdims=True)
    for fold in np.flatnonzero(roughness).tolist():
        curves = concave_majorants(tests.p, tests.starts, folds != fold)
        thresholds = best_thresholds(curves, shares[fold], alpha, roughness[fold])
        if (mean := shares[fold] @ thresholds) > 0:
            weights[:, fold] = thresholds / mean
    return weights


@njit(cache=True)
def _cell_sizes(starts: Ints, folds: np.ndarray) -> Ints:
    """Count the tests of each fold in each bin."""
    sizes = np.zeros((FOLDS, starts.size - 1), np.int64)
    for j in range(starts.size - 1):
        members = folds[starts[j] : starts[j + 1]]
        for fold in range(FOLDS):
            count = 0
            for i in range(members.size):
                count += members[i] == fold
            sizes[fold, j] = count
    return sizes


@njit(cache=True, error_model="numpy")
def _discoveries(p: Floats, starts: Ints, folds: np.ndarray, weights: Floats, alpha: float) -> int:
    """Count the rejections of weighted BH as `step_up` does, reading only the small p-values."""
    first_passing = np.zeros(p.size + 1, np.int32)
    hopeful = 0
    for j in range(starts.size - 1):
        last = alpha * weights[j].max()
        for i in range(starts[j], starts[j + 1]):
            if p[i] > last:
                break
            rank = p[i] / max(weights[j, folds[i]], LEAST_WEIGHT) * (p.size / alpha * SLIGHTLY_LESS)
            if rank <= p.size:
                first_passing[int(np.ceil(rank))] += 1
                hopeful += 1
    passing = count = 0
    for k in range(hopeful + 1):
        passing += first_passing[k]
        if passing >= k:
            count = k
    return count


def adaptive_weights(tests: BinnedTests, folds: Ints, alpha: float, roughness: Floats) -> Floats:
    """Return the cross-weights, each fold's divided by its weighted Storey null proportion."""
    weights = cross_weights(tests, folds, alpha, roughness)[tests.bins, folds]
    for fold in range(FOLDS):
        members = np.flatnonzero(folds == fold)
        own = weights[members]
        nulls = (own.max() + own[tests.p[members] > STOREY_CUT].sum()) / (1 - STOREY_CUT)
        weights[members] = own * (members.size / nulls)
    return weights


def weighted_p(p: Floats, weights: Floats) -> Floats:
    """Return min(1, p / w). A p-value of 0 stays 0 even where its weight is 0."""
    return np.minimum(p / np.maximum(weights, LEAST_WEIGHT), 1.0)
