"""Screen on one half of the subjects and test on the other."""

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.thresholds import step_up
from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_floats, as_level
from simstudy.statistics._two_sample import Moments, compare, moments

SCREENING_LEVEL = 0.05

# The first and the second half of the subjects, each as the moments of the two groups.
Halves = tuple[tuple[Moments, Moments], tuple[Moments, Moments]]


@within_mask("x", "y", subjects_first=True)
def sample_splitting(
    x: ArrayLike, y: ArrayLike, alpha: float = 0.05, *, mask: ArrayLike | None = None
) -> Discoveries:
    """Keep the features with p <= 0.05 in the first half, and run BH on them in the second.

    Both steps use the pooled t-test. The halves are independent, so the false discovery rate is
    at most `alpha` whenever BH's is: for normal data with equal variances in the two groups.

    Parameters
    ----------
    x, y : array_like
        Observations on their own scale, with at least 4 subjects each along the first axis. The
        first ``n // 2`` form the first half, so their order must not matter.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test, shaped like one subject. The others may hold anything.

    Returns
    -------
    Discoveries
        Shaped like one subject. `statistic` is the second half's p-value, or 1 for a feature
        that was not kept. ``fitted["kept"]`` is the number kept.

    References
    ----------
    Cai, Sun and Wang (2019), JRSS B 81, 187-234, section B.2 of the supplement.

    Examples
    --------
    The first 100 of 2,000 features differ.

    >>> import numpy as np
    >>> from simstudy import methods
    >>> x, y = np.random.default_rng(0).normal(size=(2, 50, 2000))
    >>> x[:, :100] += 1
    >>> found = methods.sample_splitting(x, y)
    >>> found.fitted["kept"], found.count
    (201, 87)
    """
    x, y = as_floats(x, "x"), as_floats(y, "y")
    for name, group in (("x", x), ("y", y)):
        if group.ndim < 2 or len(group) < 4:
            raise ValueError(
                f"{name} must have shape (subjects, features...) with at least 4 subjects, "
                f"not {group.shape}"
            )
    if x.shape[1:] != y.shape[1:]:
        raise ValueError(
            f"a subject has shape {x.shape[1:]} in x but {y.shape[1:]} in y; "
            "subjects run along the first axis"
        )
    return sample_splitting_from_halves(split_in_halves(x, y), as_level(alpha))


def split_in_halves(x: np.ndarray, y: np.ndarray) -> Halves:
    """Summarise the first ``n // 2`` subjects of each group, and the rest."""
    i, j = len(x) // 2, len(y) // 2
    return (moments(x[:i]), moments(y[:j])), (moments(x[i:]), moments(y[j:]))


def sample_splitting_from_halves(halves: Halves, alpha: float) -> Discoveries:
    """Run :func:`sample_splitting` on moments, which a generator can draw directly."""
    first, second = (compare(x, y, pool=True, use_t=True) for x, y in halves)
    kept = first.p <= SCREENING_LEVEL
    rejected = np.zeros(kept.shape, dtype=bool)
    rejected[kept], threshold = step_up(second.p[kept], int(kept.sum()), alpha)
    constant = np.count_nonzero(~(first.tested & second.tested))
    notes = (
        (f"{constant} of {kept.size} features are constant in a half and are not rejected.",)
        if constant
        else ()
    )
    statistic = np.where(kept, second.p, 1.0)
    return Discoveries(
        rejected, statistic, threshold, fitted={"kept": int(kept.sum())}, notes=notes
    )


def sample_splitting_on_samples(samples: tuple[Floats, Floats], alpha: float) -> Discoveries:
    """Run sample splitting on a generator's two groups."""
    return sample_splitting(*samples, alpha)
