"""FDR smoothing: the two-groups model with a piecewise constant prior on a lattice."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._fdr_smoothing.fused_lasso import FusedLasso, Runs
from simstudy.methods._fdr_smoothing.two_groups import (
    central_matching,
    normal_density,
    predictive_recursion,
)
from simstudy.methods._shared.thresholds import running_mean_rule
from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.numerics.checks import as_floats, as_level, as_mask
from simstudy.numerics.elementary import sum_of_logs

PENALTIES = np.geomspace(1.5, 0.2, 30)
MAX_ROUNDS = 30
CONVERGED = 1e-6  # a relative change in the log-likelihood
SAME_PLATEAU = 1e-4  # a difference in log odds
LARGEST_Z = 19.0  # keeps the densities' grid within ±20
LEAST_PRIOR = 1e-12
FEWEST_FOR_EMPIRICAL_NULL = 200


def fdr_smoothing(
    z: ArrayLike,
    alpha: float = 0.05,
    mask: ArrayLike | None = None,
    *,
    null: Literal["empirical", "theoretical"] = "empirical",
    rng: np.random.Generator | int = 0,
) -> Discoveries:
    """Reject by local false discovery rates whose prior is constant on regions found in the data.

    Each z is drawn from ``c f1 + (1 - c) f0``, with c the site's prior probability of a signal.
    The densities are estimated first. The log odds of c then maximise the likelihood less λ times
    their total variation between axis neighbours, and BIC chooses λ among 30 values from 1.5 to
    0.2. The largest set whose mean local FDR is at most `alpha` is rejected.

    There is no guarantee: the false discovery rate is near `alpha` only if the densities and the
    prior are estimated well, and can be well above it.

    Parameters
    ----------
    z : array_like
        Z-values on a lattice with any number of axes. Those beyond ±19 count as ±19.
    alpha : float
        The nominal false discovery rate.
    mask : array_like of bool, optional
        The sites to test. The others may hold anything and are nobody's neighbours.
    null : {"empirical", "theoretical"}
        Fit a normal f0 to the peak of the histogram, or take N(0, 1). With under 200 tests, or
        no peak within ±3, it is N(0, 1) and `notes` says so.
    rng : numpy.random.Generator or int
        The source of the order in which the estimate of f1 reads the data, or its seed.

    Returns
    -------
    Discoveries
        `statistic` is the local FDR and `prior` is c. `fitted` holds ``null_mean``, ``null_sd``,
        the chosen ``penalty`` and its number of ``plateaus``, and ``bic`` along the path.

    References
    ----------
    Tansey, Koyejo, Poldrack and Scott (2018), JASA 113, 1156-1171.

    Examples
    --------
    Weak signals fill a square of 400 sites.

    >>> import numpy as np
    >>> from scipy import stats
    >>> from simstudy import methods
    >>> signal = np.zeros((50, 50), bool)
    >>> signal[10:30, 10:30] = True
    >>> z = np.random.default_rng(0).normal(2.0 * signal)
    >>> found = methods.fdr_smoothing(z, null="theoretical")
    >>> bool(found.rejected[signal].mean() > 0.8)
    True
    """
    tested = as_mask(mask, z)
    values = as_floats(z, "z", mask=tested, finite=False)[tested]
    alpha = as_level(alpha)
    if null not in ("empirical", "theoretical"):
        raise ValueError(f"null must be 'empirical' or 'theoretical', not {null!r}")
    local_fdr, prior = np.full(tested.shape, np.nan), np.full(tested.shape, np.nan)
    if values.size == 0:
        return Discoveries(np.zeros(tested.shape, dtype=bool), local_fdr, 0.0, prior=prior)

    values = np.clip(values, -LARGEST_Z, LARGEST_Z)
    estimate, notes = None, []
    if null == "empirical":
        if values.size >= FEWEST_FOR_EMPIRICAL_NULL:
            estimate = central_matching(values)
        if estimate is None:
            notes.append("The z-values are too few or have no peak near 0; the null is N(0, 1).")
    mean, sd = estimate or (0.0, 1.0)
    standard = np.clip((values - mean) / sd, -LARGEST_Z, LARGEST_Z)
    f1 = np.interp(standard, *predictive_recursion(standard, np.random.default_rng(rng))) / sd
    f0 = normal_density(standard) / sd

    scores, best = [], None
    for fit in solution_path(f0, f1, tested):
        scores.append(fit.bic)
        if best is None or fit.bic < best.bic:
            best = fit
    assert best is not None
    if not best.converged:
        notes.append("EM reached its limit of rounds at the chosen penalty.")

    prior[tested] = best.prior
    local_fdr[tested] = (1 - best.prior) * f0 / (best.prior * f1 + (1 - best.prior) * f0)
    rejected, threshold = running_mean_rule(local_fdr, alpha)
    fitted = {
        "null_mean": mean,
        "null_sd": sd,
        "penalty": best.penalty,
        "plateaus": best.plateaus,
        "bic": np.array(scores),
    }
    return Discoveries(
        rejected, local_fdr, threshold, prior=prior, fitted=fitted, notes=tuple(notes)
    )


class PriorFit(NamedTuple):
    """The prior at one penalty."""

    penalty: float
    prior: Floats
    plateaus: int
    bic: float
    converged: bool


class Mixture:
    """The two-groups model at the present prior, which is constant on runs of sites."""

    def __init__(self, f0: Floats, f1: Floats) -> None:
        self._ratio, self._null_log_likelihood = f1 / f0, sum_of_logs(f0)
        self.posterior, self._density = np.empty(f0.size), np.empty(f0.size)
        self.log_likelihood = np.inf
        self.move_to(Runs(np.array([0, f0.size]), np.array([0.5])))

    def move_to(self, prior: Runs) -> bool:
        """Take the E-step at a new prior, and return whether the likelihood has stopped moving."""
        self.prior = Runs(prior.starts, prior.levels.clip(LEAST_PRIOR, 1 - LEAST_PRIOR))
        _expect(*self.prior, self._ratio, self.posterior, self._density)
        previous = self.log_likelihood
        self.log_likelihood = self._null_log_likelihood + sum_of_logs(self._density)
        return abs(self.log_likelihood - previous) <= CONVERGED * abs(self.log_likelihood)


@njit(cache=True, error_model="numpy")
def _expect(starts: Ints, prior: Floats, ratio: Floats, posterior: Floats, density: Floats) -> None:
    """Fill in each site's posterior, and the density of its z over the null's."""
    for run, c in enumerate(prior):
        for i in range(np.uint64(starts[run]), np.uint64(starts[run + 1])):
            signal = c * ratio[i]
            density[i], posterior[i] = signal + (1 - c), signal / (signal + (1 - c))


def solution_path(f0: Floats, f1: Floats, tested: Bools) -> Iterator[PriorFit]:
    """Fit the prior by EM at each penalty, starting from the fit before.

    The M-step minimises Σ [log(1 + exp β) - w β] + λ TV(β) for the posteriors w. Its optimality
    conditions involve β only through c and the order of neighbours, which c shares. So c is
    exactly the least-squares fused lasso of w.
    """
    model, lasso = Mixture(f0, f1), FusedLasso(tested)
    for penalty in PENALTIES.tolist():
        for _ in range(MAX_ROUNDS):
            # Most rounds only move the plateaus' levels, so settle those before looking for cuts.
            for _ in range(MAX_ROUNDS):
                if model.move_to(lasso.relevel_runs(model.posterior, penalty)):
                    break
            if converged := model.move_to(lasso.solve_runs(model.posterior, penalty)):
                break
        starts, c = model.prior
        plateaus = lasso.count_plateaus(Runs(starts, np.log(c / (1 - c))).by_site(), SAME_PLATEAU)
        bic = -2 * model.log_likelihood + plateaus * np.log(f0.size / (2 * np.pi))
        yield PriorFit(penalty, model.prior.by_site(), plateaus, bic, converged)
