"""The priors and effect sizes with which the WABH paper runs its method."""

from contextlib import suppress
from itertools import chain
from typing import Literal

import numpy as np

from simstudy.methods._adapt.procedure import FirstFit, fit_adapt
from simstudy.methods._adaptive_bh import null_share
from simstudy.methods._camt.bfgs import minimise
from simstudy.methods._camt.model import Likelihood
from simstudy.methods._camt.procedure import CamtFit, fit_camt
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._shared.masks import within_mask
from simstudy.methods._shared.spline_model import spline_model
from simstudy.methods._wabh.procedure import Search, wabh, weighted_bh
from simstudy.methods._wabh.weights import SizeProblem
from simstudy.numerics.arrays import Bools, Floats


@within_mask("p", "coords", "se")
def camt_fit(p: Floats, coords: Floats, se: Floats, mask: Bools | None) -> CamtFit:
    """Fit CAMT: position says whether there is a signal, and se how well it would show."""
    return fit_camt(p, coords, se)


@within_mask("p", "coords", "se")
def camt_refit(p: Floats, coords: Floats, se: Floats, mask: Bools | None) -> CamtFit:
    """Fit CAMT as the authors' program does: with a smaller model each time that R would fail."""
    model = spline_model(p.shape, coords, se)
    splines = ((model.prior.design(n), model.effect.design(n)) for n in range(model.columns, 0, -1))
    linear = np.vstack([np.ones(p.size), se]), np.vstack([np.ones(p.size), coords.T])
    for failures, designs in enumerate(chain(splines, [linear])):
        likelihood = Likelihood.of(p, *designs)
        with suppress(FloatingPointError):
            end, _ = minimise(likelihood.negative_as_in_r, likelihood.start(p))
            return CamtFit(p, *likelihood.parameters(end.x), {"failures": failures})
    return CamtFit(p, np.full(p.shape, null_share(p)), None)


@within_mask("p", "coords", "se")
def adapt_fit(p: Floats, coords: Floats, se: Floats, mask: Bools | None) -> FirstFit:
    """Fit AdaPT's model for the first time, with the covariates of `camt_fit`."""
    return fit_adapt(p, coords, se)


@within_mask("se")
def wabh_from_fit(
    fit: CamtFit | FirstFit,
    se: Floats,
    mask: Bools | None,
    alpha: float,
    tau: float | Literal["mean"] = 0.9,
    search: Search = "root",
) -> Discoveries:
    """Run WABH with the prior of a fit to the sites in `mask`."""
    level = float(fit.prior.mean()) if tau == "mean" else tau
    return wabh(fit.p, se, fit.prior, alpha, level, search=search)


@within_mask("p", "se")
def wabh_constant(
    p: Floats, se: Floats, mask: Bools | None, alpha: float, search: Search = "root"
) -> Discoveries:
    """Run WABH with Storey's share of signals as both the prior and tau."""
    share = 1 - null_share(p)
    return wabh(p, se, share, alpha, share, search=search)


@within_mask("p", "se")
def wabh_scaled_effect(
    p: Floats, se: Floats, mask: Bools | None, alpha: float, factor: float
) -> Discoveries:
    """Run `wabh_constant` for an effect size of `factor` times that of the monotone weights."""
    share = 1 - null_share(p)
    prior = np.full(p.size, share)
    eta = factor * SizeProblem(se, prior, alpha, share).robust_root().eta
    weights = SizeProblem(se, prior, alpha, share, eta).robust_root()
    return weighted_bh(p, weights, prior, alpha)
