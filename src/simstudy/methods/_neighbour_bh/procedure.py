"""Weighted BH on subjects' data, with weights from the neighbours, behind a permutation gate."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._neighbour_bh import gate, own_tests, shared_noise
from simstudy.methods._neighbour_bh.layout import Arrangement, arrange, as_subjects
from simstudy.methods._neighbour_bh.prior import cross_fitted_prior
from simstudy.methods._neighbour_bh.summaries import null_residuals, summarise, typical_variances
from simstudy.methods._neighbour_bh.terms import covariate_terms, neighbour_terms
from simstudy.methods._neighbour_bh.weighting import directional_weights, two_stage_bh
from simstudy.numerics.arrays import Floats, Singles
from simstudy.numerics.checks import as_floats, as_level, as_numbers
from simstudy.statistics._linear_model import linear_model
from simstudy.statistics._model_matrix import model_matrix

DIRECTIONS = {"two-sided": 0, "greater": 1, "less": -1}
FOLDS = 8


def neighbour_bh(
    samples: Any,
    alpha: float = 0.05,
    *,
    mask: ArrayLike | None = None,
    neighbours: Any = "lattice",
    rng: np.random.Generator | int | None = None,
    predictor: ArrayLike | None = None,
    adjust: ArrayLike | None = None,
    pairs: ArrayLike | None = None,
    robust: bool | None = None,
    alternative: Literal["two-sided", "greater", "less"] = "two-sided",
    covariates: ArrayLike | None = None,
    progress: Callable[[float], None] | None = None,
) -> Discoveries:
    """Test every feature of subjects' data, borrowing strength in a way that suits real noise.

    A test is weighted by the evidence among its neighbours, from which its own noise has been
    regressed out, and by its mean and variance over all subjects. Nothing is rejected unless a
    permutation test finds that there is some effect.

    With no effect anywhere and exchangeable subjects, the chance of any rejection is at most
    `alpha`, whatever the distribution and the correlation of the noise. That is proved, and with
    `adjust` it is approximate. With effects, the false discovery rate is only measured, by the
    studies ``real_noise`` and ``stress``.

    Parameters
    ----------
    samples : pair of array_like, or array_like
        Two groups ``(x, y)``, or all subjects in one array: observations on their own scale,
        subjects along the first axis. NaN is left out. Compact types, such as ``bool``, are fine.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything and are nobody's neighbours. A subject may
        also be just the values at the true sites, in order, as ``image[mask]`` gives them.
    neighbours : {"lattice", "network", "none"} or matrix
        On a lattice, neighbours are close in the array. In a network, a subject is a symmetric
        matrix, or its upper triangle by rows, and neighbours are links that share a node. A table
        has none. For a mesh, give its adjacency matrix, dense or sparse.
    rng : numpy.random.Generator or int, optional
        The source of the shuffles. The default is a fixed seed, so that results repeat.
    predictor, adjust, pairs : array_like, optional
        The design, as in :func:`simstudy.statistics.linear_model`. Two groups are their own
        predictor, with x's subjects first. One array with no predictor is tested against 0, so
        ``x - y`` gives a paired test.
    robust : bool, optional
        Let the variance differ between subjects, as Welch's test does. That is the default for
        two groups ``(x, y)`` that are not paired.
    alternative : {"two-sided", "greater", "less"}
        The effects to look for. "greater" means x above y, a positive slope or a positive mean.
    covariates : array_like, optional
        More side information, shaped like a subject, or with several along one more axis, the
        last. It must ignore the labels. Only its ranks matter.
    progress : callable, optional
        Called now and then with the share of the work that is done, and at last with 1.

    Returns
    -------
    Discoveries
        Arrays are shaped like one subject, so a symmetric matrix shows each link twice. Constant
        features are not tested. `statistic` is p over `weights`, and `prior` the fitted
        probability of an effect. `fitted` holds each test's ``z`` and ``p``, the estimated
        ``null_share`` of the weight, and ``gate_p``, which is NaN if there was nothing to reject.

    References
    ----------
    Genovese, Roeder and Wasserman (2006), Biometrika 93, 509-524, for weighted BH. Benjamini,
    Krieger and Yekutieli (2006), Biometrika 93, 491-507, for its two stages.

    Examples
    --------
    >>> import numpy as np
    >>> from simstudy.methods import bh, neighbour_bh
    >>> from simstudy.statistics import two_sample
    >>> x, y = np.random.default_rng(0).normal(size=(2, 30, 40, 40))
    >>> x[:, 10:22, 10:22] += 0.6
    >>> found = neighbour_bh((x, y))
    >>> found.count > 3 * bh(two_sample(x, y).p).count
    True
    >>> bool(found.rejected[10:22, 10:22].sum() > 0.9 * found.count)
    True
    """
    alpha = as_level(alpha)
    if alternative not in DIRECTIONS:
        raise ValueError(
            f"alternative must be 'two-sided', 'greater' or 'less', not {alternative!r}"
        )
    direction, rng = DIRECTIONS[alternative], np.random.default_rng(0 if rng is None else rng)
    report = progress or (lambda share: None)
    values, in_first = as_subjects(samples)
    if in_first is not None:
        if predictor is not None:
            raise ValueError("two groups are their own predictor: give one array with a predictor")
        predictor = in_first
    if robust is None:
        robust = in_first is not None and pairs is None
    model = model_matrix(len(values), predictor, adjust, pairs)
    flips = predictor is None or pairs is not None
    tests = arrange(values, mask, neighbours)
    values = tests.select(values)

    report(0.0)
    residuals, varies = null_residuals(values, model)
    tests = tests.keeping(varies)
    columns = _as_columns(covariates, tests)
    if not varies.any():
        report(1.0)
        return Discoveries(tests.tested, notes=("No feature varies, so nothing was tested.",))
    variances = typical_variances(residuals, model) if robust else np.ones(len(model.x))
    summaries = summarise(values, varies, model, variances)
    ranks = tests.ranks(residuals)
    errors = shared_noise.sampled_errors(residuals, model, ranks)
    z = own_tests.pooled_z(summaries)
    if not flips:
        z = own_tests.allowing_for_skew(z, summaries.skewness, model, variances)
    if robust:
        welch = linear_model(values, predictor, adjust=adjust, pairs=pairs, robust=True).z[varies]
        z = own_tests.towards_welch(z, welch, summaries.departure)
    else:
        z = z / shared_noise.inflation_by_noisy_subjects(errors, model)
    report(0.2)

    sampled = ranks % gate.STRIDE == 0
    pooled: list[Singles] = []

    def keep_for_gate(sums: Singles) -> None:
        pooled.append(sums.compress(sampled, axis=1))
        report(0.2 + 0.12 * len(pooled))

    terms = neighbour_terms(
        residuals,
        tests.sums(residuals),
        model,
        robust=robust,
        network=tests.kind == "network",
        binary=_is_binary(values),
        on_each=keep_for_gate,
    )
    terms += covariate_terms(summaries, columns, has_mean=not flips)
    own_z = shared_noise.without_factors(z, residuals, errors, model)
    prior = cross_fitted_prior(own_z, terms, ranks * FOLDS // ranks.size)
    weights, total_weights = directional_weights(prior, z, direction)
    p = special.ndtr(-direction * z) if direction else 2 * special.ndtr(-np.abs(z))
    rejected, null_share = two_stage_bh(p, weights, total_weights, alpha, two_sided=not direction)
    report(0.8)

    gate_p, refusal = np.nan, None
    if gate.has_too_few_labellings(model, flips, not direction, alpha):
        refusal = f"So few subjects cannot pass a permutation test at level {alpha:g}"
    elif rejected.any():
        statistic = gate.GateStatistic(residuals, sampled, pooled, direction)
        passed, gate_p = gate.passes_gate(
            statistic, model, flips, alpha, rng, lambda share: report(0.8 + 0.2 * share)
        )
        if not passed:
            refusal = f"Shuffled labels too often look as much like an effect (p = {gate_p:.2g})"
    if refusal:
        rejected[:] = False
    report(1.0)
    return Discoveries(
        tests.place(rejected, False),
        statistic=tests.place(p / weights),
        threshold=float((p / weights)[rejected].max(initial=0.0)),
        weights=tests.place(weights),
        prior=tests.place(prior.sum(axis=0)),
        fitted={
            "z": tests.place(z),
            "p": tests.place(p),
            "null_share": null_share,
            "gate_p": gate_p,
        },
        notes=(f"{refusal}, so nothing was rejected.",) if refusal else (),
    )


def _as_columns(covariates: ArrayLike | None, tests: Arrangement) -> list[Floats]:
    """Return one array over the tests for each covariate."""
    if covariates is None:
        return []
    values, shape = as_numbers(covariates, "covariates"), tests.tested.shape
    if shape not in (values.shape, values.shape[:-1]):
        raise ValueError(
            f"covariates has shape {values.shape}, but a subject has shape {shape}; "
            "several covariates run along one more axis, the last"
        )
    several = [values] if values.shape == shape else np.moveaxis(values, -1, 0)
    return [as_floats(one, "covariates", mask=tests.tested)[tests.tested] for one in several]


def _is_binary(values: np.ndarray) -> bool:
    return all(((row == 0) | (row == 1) | (row != row)).all() for row in values)
