"""Covariate-assisted ranking and screening."""

from dataclasses import replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._cars.statistic import CarsModel
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.local_fdr import PrimaryFit, bounded, fit_primary
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.reliability import FEW_DISCOVERIES, FEW_TESTS
from simstudy.methods._shared.thresholds import running_mean_rule, step_up
from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_floats, as_level
from simstudy.statistics._tails import two_sided_p

Density = Literal["auto", "regular", "sparse"]

NONZERO_SHARE = 0.8  # of alpha, for testing whether any feature with a large aux differs


@within_mask("z", "aux")
def cars(
    z: ArrayLike,
    aux: ArrayLike,
    alpha: float = 0.05,
    density: Density = "auto",
    *,
    tau: float = 0.9,
    v: float = 0.1,
    mask: ArrayLike | None = None,
) -> Discoveries:
    """Rank by the estimated probability of the null given both `z` and `aux`.

    The statistic is ``q(aux) φ(z) / f(z, aux)``, where f is the joint density and q the density
    of `aux` among nulls times their share. The smallest values are rejected while their mean is
    at most `alpha`.

    The guarantee is asymptotic: it needs independent tests, a share of signals that does not
    vanish, and `aux` independent of `z` under the null. With few signals, or with small
    groups, the false discovery rate exceeds `alpha`. Read the result's `notes`.

    Parameters
    ----------
    z : array_like
        Finite statistics that are N(0, 1) under the null, of any shape. Values of exactly 0,
        which constant features have, are set aside.
    aux : array_like
        The auxiliary statistic, as from :func:`simstudy.statistics.two_sample`. The sparse
        density takes it to be N(0, 1) where both means are 0 and large at every signal.
    alpha : float
        The nominal false discovery rate.
    density : {"auto", "regular", "sparse"}
        The estimate of f. "regular" (3.10) and "sparse" (5.1) are the paper's. "auto" is not in
        the paper: it corrects the statistic for the kernels' blur and for each point's own
        kernel, and uses the regular density if that rejects at least 50. Otherwise it tests
        at level `alpha` whether there is any signal, and if so returns the rejections of the
        sparse density or those of BH, whichever are more.
    tau : float
        Features whose local fdr from `z` alone exceeds this estimate q.
    v : float
        Features whose local fdr from `aux` alone is below this enter the sparse density.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything.

    Returns
    -------
    Discoveries
        `statistic` is the CARS statistic. `fitted` holds the ``density`` used, ``bandwidth_z``,
        ``bandwidth_aux``, the ``non_null_share`` of `z`, the number of features ``screened`` as
        null, the ``correction`` for that screening and, for the sparse density, the number
        ``nonzero`` that passed `v`. Where BH's rejections are returned, ``density`` is "none"
        and `statistic` is the p-value.

    References
    ----------
    Cai, Sun and Wang (2019), JRSS B 81, 187-234, equations (3.12) and (A.6).

    Examples
    --------
    Of 5,000 features, 500 have means away from 0, and those differ between the groups.

    >>> import numpy as np
    >>> from simstudy import methods, statistics
    >>> x, y = np.random.default_rng(0).normal(size=(2, 50, 5000))
    >>> x[:, :500] += 1.0
    >>> y[:, :500] += 0.5
    >>> tests = statistics.two_sample(x, y)
    >>> found = methods.cars(tests.z, tests.aux)
    >>> found.count, methods.bh(tests.p).count
    (508, 119)
    >>> found.fitted["density"]
    'regular'
    """
    return cars_from_fit(fit_primary(z), aux, as_level(alpha), density, tau, v)


def cars_from_fit(
    primary_fit: PrimaryFit,
    aux: ArrayLike,
    alpha: float,
    density: Density = "auto",
    tau: float = 0.9,
    v: float = 0.1,
) -> Discoveries:
    """Run :func:`cars` on a fit to z that other methods may share."""
    if density not in get_args(Density):
        raise ValueError(f"density must be 'auto', 'regular' or 'sparse', not {density!r}")
    aux = as_floats(aux, "aux", shape=primary_fit.tested.shape)
    tau, v = as_level(tau, "tau"), as_level(v, "v")
    primary = primary_fit.local_fdr
    if primary is None:
        nothing = primary_fit.tested.copy()
        return Discoveries(nothing, primary_fit.expand(1.0), 0.0, notes=primary_fit.notes)
    model = CarsModel(primary, bounded(aux[primary_fit.tested]), tau, v)

    def decide(joint_density: Floats) -> Discoveries:
        statistic = primary_fit.expand(model.statistic(joint_density, guarded=density == "auto"))
        rejected, threshold = running_mean_rule(statistic, alpha)
        return Discoveries(rejected, statistic, threshold)

    fitted = {
        "density": "regular",
        "bandwidth_z": model.h_z,
        "bandwidth_aux": model.h_aux,
        "non_null_share": primary.non_null_share,
        "screened": int(model.screened.sum()),
        "correction": model.correction,
    }
    result = None if density == "sparse" else decide(model.regular_density())
    if result is None or (density == "auto" and result.count < FEW_DISCOVERIES):
        result = decide(model.sparse_density())
        fitted |= {"density": "sparse", "nonzero": int(model.nonzero.sum())}
    result = replace(result, fitted=fitted, notes=(*primary_fit.notes, *model.notes))

    p = primary_fit.expand(two_sided_p(primary.sample))
    rejected, threshold = step_up(p, primary.sample.size, alpha)
    by_bh = Discoveries(rejected, p, threshold, fitted=fitted | {"density": "none"})
    if density == "auto" and fitted["density"] == "sparse":
        result = _with_few_signals(result, by_bh, model, alpha)
    cautions = _cautions(primary.sample.size, result, by_bh.count)
    return replace(result, notes=(*result.notes, *cautions))


def _with_few_signals(
    sparse: Discoveries, by_bh: Discoveries, model: CarsModel, alpha: float
) -> Discoveries:
    """Ask for evidence of any signal, and then take the larger of the two sets of rejections.

    The evidence is Simes's test, among the features with a large aux or among all. The two share
    `alpha`. Section 5.1 of the paper suggests such a test of the global null.
    """
    p = two_sided_p(model.z)
    tests = ((p[model.nonzero], NONZERO_SHARE * alpha), (p, (1 - NONZERO_SHARE) * alpha))
    if not any(step_up(among, among.size, level)[0].any() for among, level in tests):
        nothing = np.zeros_like(sparse.rejected)
        return replace(sparse, rejected=nothing, threshold=0.0)
    if sparse.count >= by_bh.count:
        return sparse
    note = (
        f"CARS rejected {sparse.count}, fewer than BH's {by_bh.count}, so BH's rejections are "
        "given instead. The auxiliary statistic does not mark these signals."
    )
    return replace(by_bh, notes=(*sparse.notes, note))


def _cautions(tests: int, result: Discoveries, by_bh: int) -> list[str]:
    notes, rejections = [], result.count
    if tests < FEW_TESTS:
        notes.append(
            f"CARS estimates densities, and its error rate is known only for at least "
            f"{FEW_TESTS} tests. Here there are {tests}."
        )
    if 0 < rejections < FEW_DISCOVERIES and result.fitted["density"] != "none":
        notes.append(
            f"CARS rejected only {rejections}. With fewer than {FEW_DISCOVERIES} "
            "rejections its false discovery rate can exceed the nominal level."
        )
    if rejections < by_bh:
        notes.append(
            f"CARS rejected {rejections}, fewer than BH's {by_bh}. The auxiliary statistic may "
            "not mark the signals, as when the two means have opposite signs."
        )
    return notes
