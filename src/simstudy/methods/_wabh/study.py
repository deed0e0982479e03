"""The methods of the WABH paper as its study runs them: on the tested voxels, with shared fits."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any, Literal

import numpy as np

from simstudy.methods._adapt.procedure import FirstFit, adapt_from_fit, fit_adapt
from simstudy.methods._adaptive_bh import adaptive_bh, null_share
from simstudy.methods._camt.bfgs import minimise
from simstudy.methods._camt.model import Likelihood
from simstudy.methods._camt.procedure import CamtFit, camt_from_fit, fit_camt
from simstudy.methods._discoveries import Discoveries
from simstudy.methods._ihw.procedure import ihw
from simstudy.methods._shared.spline_model import spline_model
from simstudy.methods._swfdr import swfdr
from simstudy.methods._wabh.procedure import Search, wabh, weighted_bh
from simstudy.methods._wabh.weights import SizeProblem
from simstudy.numerics.arrays import Bools, Floats


def camt_fit(p: Floats, coords: Floats, se: Floats, mask: Bools) -> CamtFit:
    """Fit CAMT: position says whether there is a signal, and se how well it would show."""
    return fit_camt(p[mask], coords[mask], se[mask])


def camt_refit(p: Floats, coords: Floats, se: Floats, mask: Bools) -> CamtFit:
    """Fit CAMT as the authors' program does: with a smaller model each time that R would fail."""
    p, coords, se = p[mask], coords[mask], se[mask]
    model = spline_model(p.shape, coords, se)
    splines = ((model.prior.design(n), model.effect.design(n)) for n in range(model.columns, 0, -1))
    linear = np.vstack([np.ones(p.size), se]), np.vstack([np.ones(p.size), coords.T])
    for failures, designs in enumerate(chain(splines, [linear])):
        likelihood = Likelihood.of(p, *designs)
        with suppress(FloatingPointError):
            end, _ = minimise(likelihood.negative_as_in_r, likelihood.start(p))
            return CamtFit(p, *likelihood.parameters(end.x), {"failures": failures})
    return CamtFit(p, np.full(p.shape, null_share(p)), None)


def adapt_fit(p: Floats, coords: Floats, se: Floats, mask: Bools) -> FirstFit:
    """Fit AdaPT's model for the first time, with the covariates of `camt_fit`."""
    return fit_adapt(p[mask], coords[mask], se[mask])


def voxel_camt(camt_fit: CamtFit, mask: Bools, alpha: float) -> Discoveries:
    """Finish CAMT."""
    return on_lattice(camt_from_fit(camt_fit, alpha), mask)


def voxel_adapt(adapt_fit: FirstFit, mask: Bools, alpha: float) -> Discoveries:
    """Finish AdaPT."""
    return on_lattice(adapt_from_fit(adapt_fit, alpha), mask)


def voxel_adaptive_bh(p: Floats, mask: Bools, alpha: float) -> Discoveries:
    """Run adaptive BH."""
    return on_lattice(adaptive_bh(p[mask], alpha), mask)


def voxel_ihw(
    p: Floats, se: Floats, mask: Bools, alpha: float, rng: np.random.Generator
) -> Discoveries:
    """Run IHW on the standard error."""
    return on_lattice(ihw(p[mask], se[mask], alpha, rng=rng), mask)


def voxel_swfdr(p: Floats, coords: Floats, se: Floats, mask: Bools, alpha: float) -> Discoveries:
    """Run swfdr on position and standard error."""
    return on_lattice(swfdr(p[mask], np.column_stack([coords[mask], se[mask]]), alpha), mask)


def voxel_wabh(
    fit: CamtFit | FirstFit,
    se: Floats,
    mask: Bools,
    alpha: float,
    tau: float | Literal["mean"] = 0.9,
    search: Search = "root",
) -> Discoveries:
    """Run WABH with the prior of a fit."""
    level = float(fit.prior.mean()) if tau == "mean" else tau
    return on_lattice(wabh(fit.p, se[mask], fit.prior, alpha, level, search=search), mask)


def wabh_constant(
    p: Floats, se: Floats, mask: Bools, alpha: float, search: Search = "root"
) -> Discoveries:
    """Run WABH with Storey's share of signals as both the prior and tau."""
    share = 1 - null_share(p[mask])
    return on_lattice(wabh(p[mask], se[mask], share, alpha, share, search=search), mask)


def wabh_scaled_effect(
    p: Floats, se: Floats, mask: Bools, alpha: float, factor: float
) -> Discoveries:
    """Run `wabh_constant` for an effect size of `factor` times that of the monotone weights."""
    p, se = p[mask], se[mask]
    share = 1 - null_share(p)
    prior = np.full(p.size, share)
    eta = factor * SizeProblem(se, prior, alpha, share).robust_root().eta
    weights = SizeProblem(se, prior, alpha, share, eta).robust_root()
    return on_lattice(weighted_bh(p, weights, prior, alpha), mask)


def on_lattice(result: Discoveries, mask: Bools) -> Discoveries:
    """Put the arrays of a result on the lattice, with NaN or False at untested voxels."""

    def spread(values: Any) -> Any:
        if not isinstance(values, np.ndarray) or values.shape != result.rejected.shape:
            return values
        whole = np.zeros_like(mask) if values.dtype == bool else np.full(mask.shape, np.nan)
        whole[mask] = values
        return whole

    arrays = ("rejected", "statistic", "weights", "prior")
    return replace(
        result,
        fitted={name: spread(values) for name, values in result.fitted.items()},
        **{name: spread(getattr(result, name)) for name in arrays},
    )
