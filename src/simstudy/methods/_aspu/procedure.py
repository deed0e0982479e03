"""The adaptive sum of powered scores test, the network paper's competitor to its global test."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simstudy.methods._aspu.powered_scores import powered_scores
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.numerics.arrays import Floats, Samples
from simstudy.numerics.checks import as_floats, as_level

TIE = 1e-6  # statistics this close, relatively, are equal but for single-precision rounding


@within_mask("x", "y", subjects_first=True)
def aspu(
    x: ArrayLike,
    y: ArrayLike,
    alpha: float = 0.05,
    *,
    permutations: int = 100,
    rng: np.random.Generator | int = 0,
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Test whether two groups differ in the mean of any link, by permuting the subjects.

    With U the differences of the group means, the statistics are ``|Σ U^γ|`` for γ = 1, ..., 8 and
    max ``|U|``. The least of their nine p-values is calibrated on the same permutations.
    The null hypothesis is that the subjects are exchangeable. Reusing the permutations makes the
    size exceed `alpha` when they are few: it is about 0.06 for 0.05 with the 100 that reproduce
    the paper. Take 1000 or more for data of your own.

    Parameters
    ----------
    x, y : array_like
        Subjects by links, without NaN. The links are not standardised, so they should share a
        scale. Give each link once, not a symmetric matrix.
    alpha : float
        The nominal size.
    permutations : int
        The number B of permutations. The least possible p-value is 1 / (B + 1).
    rng : numpy.random.Generator or int
        The source of the permutations, or its seed.
    mask : array_like of bool, optional
        The sites to test, shaped like one subject. The others may hold anything.

    Returns
    -------
    Discoveries
        `rejected` has shape ``()``. `fitted` holds ``p_value``, and ``spu_p_values`` for the nine
        statistics.

    References
    ----------
    Kim, Wozniak, Mueller, Shen and Pan (2014), NeuroImage 101, 681-694.

    Examples
    --------
    A small difference is spread over all 200 links.

    >>> import numpy as np
    >>> from simstudy import methods
    >>> x, y = np.random.default_rng(0).normal(size=(2, 20, 200))
    >>> found = methods.aspu(x + 0.1, y, permutations=1000)
    >>> bool(found.rejected)
    True
    """
    alpha = as_level(alpha)
    if isinstance(permutations, bool) or not isinstance(permutations, Integral) or permutations < 1:
        raise ValueError(f"permutations must be a positive whole number, not {permutations!r}")
    x, y = _as_subjects(x, "x"), _as_subjects(y, "y")
    if x.shape[1:] != y.shape[1:]:
        raise ValueError(
            f"a subject has shape {x.shape[1:]} in x but {y.shape[1:]} in y; "
            "subjects run along the first axis"
        )

    in_x = np.tile(np.arange(len(x) + len(y)) < len(x), (permutations + 1, 1))
    in_x[1:] = np.random.default_rng(rng).permuted(in_x[1:], axis=1)
    statistics = powered_scores(x.reshape(len(x), -1), y.reshape(len(y), -1), in_x)
    observed, permuted = statistics[0], statistics[1:]
    as_large = np.count_nonzero(permuted >= observed * (1 - TIE), axis=0)
    best_ranks = np.min([_descending_ranks(column) for column in permuted.T], axis=0)
    p_value = float(1 + np.count_nonzero(best_ranks <= as_large.min())) / (permutations + 1)

    notes: tuple[str, ...] = ()
    if alpha < 1 / (permutations + 1):
        notes = (f"With {permutations} permutations aSPU cannot reject at level {alpha:g}.",)
    fitted = {"p_value": p_value, "spu_p_values": (1 + as_large) / (permutations + 1)}
    return Discoveries(np.array(p_value <= alpha), fitted=fitted, notes=notes)


def _as_subjects(values: ArrayLike, name: str) -> NDArray:
    """Check a group, without widening the compact types that large samples come in."""
    if type(values) is np.ndarray and (
        values.dtype == bool or (values.dtype == np.float32 and np.isfinite(values).all())
    ):
        subjects = values
    else:
        subjects = as_floats(values, name)
    if subjects.ndim < 2 or len(subjects) == 0:
        raise ValueError(
            f"{name} must have shape (subjects, links) and at least one subject, "
            f"not shape {subjects.shape}"
        )
    return subjects


def _descending_ranks(values: Floats) -> Floats:
    """Rank from 1 for the largest, giving ties their mean rank."""
    ordered = np.sort(values)
    smaller = np.searchsorted(ordered, values * (1 - TIE), side="left")
    not_larger = np.searchsorted(ordered, values * (1 + TIE), side="right")
    return values.size - (smaller + not_larger - 1) / 2


def aspu_on_samples(
    samples: Samples, alpha: float, rng: np.random.Generator, permutations: int = 100
) -> Discoveries:
    """Run aSPU on a generator's two groups."""
    return aspu(*samples, alpha, permutations=permutations, rng=rng)
