"""Testing with location and covariates, by a fit that sees only masked p-values."""

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._bh import bh
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._mirror.masking import LARGEST_MIRROR
from simstudy.methods._mirror.notes import (
    DISCRETE,
    SIGNS_IGNORED,
    SMOOTH_NOISE,
    TOO_COARSE,
    heap_notes,
    shortage_notes,
)
from simstudy.methods._mirror.ordering import Ordering
from simstudy.methods._mirror.prior import Prior
from simstudy.methods._mirror.smoothness import noise_is_smooth
from simstudy.methods._mirror.ties import Ties, look_discrete
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.checks import as_floats, as_level, as_tested_p

JUST_ABOVE_ONE = 1 + 1e-12  # rounding in ζ must not decide an estimate of exactly alpha


def mirror(
    p: ArrayLike,
    aux: ArrayLike | None = None,
    alpha: float = 0.05,
    mask: ArrayLike | None = None,
    *,
    covariates: ArrayLike | None = None,
    sign: ArrayLike | None = None,
    spatial: bool = True,
) -> Discoveries:
    """Use location and covariates together, with finite-sample control of the FDR.

    Small p-values are candidates. Larger ones, ζ times as many under the null, are their mirrors
    and are disguised as candidates. A model that cannot tell the two apart orders them, and the
    least promising are revealed until ``(1 + hidden mirrors) / (ζ hidden candidates) <= alpha``.
    The candidates still hidden are rejected.

    The false discovery rate is at most `alpha` for any number of tests and signals, however wrong
    the model, if given the side information the null p-values are uniform (or have a
    non-decreasing density) and independent of each other and of the rest. They may also pile up
    anywhere above 0.3, as with low counts. Correlated noise, as in a smoothed image or in features
    of the same subjects, is not covered, and can raise the FDR far above `alpha`.

    Parameters
    ----------
    p : array_like
        Continuous p-values in [0, 1]. The shape of the array is the lattice. If the small ones
        take few distinct values, the result is that of :func:`bh`, with a note.
    aux : array_like, optional
        An auxiliary statistic, independent of p under the null. Only its ranks matter. With
        small groups, it must not share a variance estimate with p. For t-tests of groups with
        one variance, the mean and standard deviation of all subjects are safe.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything and are nobody's neighbours.
    covariates : array_like, optional
        More side information like `aux`, of shape ``p.shape`` or ``(*p.shape, k)``.
    sign : array_like, optional
        For two-sided p-values, numbers with the signs of the effects, such as z. Power rises if
        most signals share a direction. Under the null either sign must be as likely, whatever p.
    spatial : bool
        Whether neighbours in the array inform each other. Turn it off if the order means nothing.

    Returns
    -------
    Discoveries
        `prior` is the model's probability of a signal. `fitted` holds ``zeta``, the largest
        candidate ``cut``, the ``estimated_fdp`` of the rejections (0 if there are none) and each
        test's ``rank`` in the ordering: 1 for the most promising, NaN if it was never hidden.
        All of these are NaN if the result is that of BH.

    References
    ----------
    Lei and Fithian (2018), JRSS B 80, 649-679; Chao and Fithian (2021), arXiv:2106.15812.

    Examples
    --------
    Weak signals fill 200 neighbouring sites of a line, and BH misses most of them.

    >>> import numpy as np
    >>> from scipy import stats
    >>> from simstudy import methods
    >>> z = np.random.default_rng(0).normal(size=2000)
    >>> z[500:700] += 2
    >>> p = 2 * stats.norm.sf(abs(z))
    >>> methods.mirror(p, sign=z).count > 3 * methods.bh(p).count
    True
    """
    alpha = as_level(alpha)
    p, tested = as_tested_p(p, mask)
    columns = _side_information(aux, covariates, tested)
    signs = (
        None if sign is None else as_floats(sign, "sign", shape=p.shape, mask=tested, finite=False)
    )
    rejected = np.zeros_like(tested)
    rank, prior = np.full(p.shape, np.nan), np.full(p.shape, np.nan)
    if not tested.any():
        return Discoveries(rejected, prior=prior)

    ties = Ties(p[tested])
    if ties.too_coarse:
        rejected[tested] = bh(p[tested], alpha).rejected
        unused = {"zeta": np.nan, "cut": np.nan, "estimated_fdp": np.nan, "rank": rank}
        return Discoveries(rejected, prior=prior, fitted=unused, notes=(TOO_COARSE,))

    notes = heap_notes(p[tested][ties.heaped])
    if spatial and noise_is_smooth(p, alpha):
        notes += (SMOOTH_NOISE,)
    p = np.where(ties.heaped, 1.0, p[tested])
    if signs is not None:
        signs = _usable_signs(signs[tested], p)
        if signs is None:
            notes += (SIGNS_IGNORED,)
    ordering = Ordering(p, signs, Prior(tested, columns, spatial), alpha)
    rejected[tested], rank[tested], estimate = _reveal_until_safe(ordering, p, alpha)
    if look_discrete(p):
        notes += (DISCRETE,)
        if not bh(p, alpha).count:
            rejected[:], estimate = False, 0.0
    odds, masking = ordering.model.prior.odds, ordering.masking
    prior[tested] = odds / (1 + odds)
    fitted = {"zeta": masking.zeta, "cut": masking.cut, "estimated_fdp": estimate, "rank": rank}
    return Discoveries(rejected, prior=prior, fitted=fitted, notes=notes + shortage_notes(p))


def _reveal_until_safe(ordering: Ordering, p: Floats, alpha: float) -> tuple[Bools, Floats, float]:
    """Return the decisions, the ranks and the estimated FDP at the first moment that it is safe."""
    candidate = p <= ordering.masking.cut
    zeta = ordering.masking.zeta
    allowance = alpha * zeta * JUST_ABOVE_ONE  # of mirrors, for each candidate
    rank = np.full(p.size, np.nan)
    for hidden, kept in ordering.rounds():
        rank[hidden] = places = np.arange(1, hidden.size + 1)
        candidates = candidate[hidden].cumsum()
        mirrors = places - candidates
        safe = np.flatnonzero(1 + mirrors <= allowance * candidates)
        if safe.size and safe[-1] >= kept:
            last = safe[-1]
            estimate = (1 + mirrors[last]) / (zeta * candidates[last])
            return candidate & (rank <= places[last]), rank, float(estimate)
        if allowance * candidates[-1] < 1:
            break
    return np.zeros_like(candidate), rank, 0.0


def _side_information(
    aux: ArrayLike | None, covariates: ArrayLike | None, tested: Bools
) -> list[Floats]:
    """Return one array over the tested sites for each covariate."""
    shape = tested.shape
    columns = [] if aux is None else [as_floats(aux, "aux", shape=shape, mask=tested)]
    if covariates is not None:
        values = as_floats(covariates, "covariates", mask=np.array(False))  # checked by column
        if values.shape != shape and values.shape[:-1] != shape:
            raise ValueError(
                f"covariates has shape {values.shape}, but the tests have shape {shape}; "
                "several covariates run along one more axis, the last"
            )
        several = [values] if values.shape == shape else np.moveaxis(values, -1, 0)
        columns += [as_floats(column, "covariates", mask=tested) for column in several]
    return [column[tested] for column in columns]


def _usable_signs(values: Floats, p: Floats) -> Floats | None:
    """Return ±1, or None for signs that would unmask the mirrors: of one-sided tests, or of |z|.

    Only p-values that are never hidden decide this.
    """
    shown = values[p > LARGEST_MIRROR]
    return np.where(values < 0, -1.0, 1.0) if (shown < 0).any() and (shown > 0).any() else None
