"""The methods of the WABH paper against the R software, on two simulated data sets."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit

from simstudy import methods
from simstudy.methods._adapt.procedure import adapt_from_fit, fit_adapt
from simstudy.methods._camt.model import Likelihood
from simstudy.methods._camt.procedure import CamtFit, camt_from_fit
from simstudy.methods._shared.spline_model import spline_model

REFERENCE = Path(__file__).parents[1] / "reference" / "wabh"
VERSIONS = ["constant"] + [f"{f}_{tau}" for f in ("adapt", "camt") for tau in ("mean", 0.5, 0.9)]
both_sets = pytest.mark.parametrize("name", ["strong", "weak"])


@cache
def reference(name):
    fitted = json.loads((REFERENCE / f"{name}.json").read_text())
    return pd.read_csv(REFERENCE / f"{name}.csv.gz"), fitted


def designs(r):
    model = spline_model(r.p.shape, r[["x1", "x2"]], r.se)
    return model.prior.design(5), model.effect.design(5)


def test_spline_basis():
    expected = pd.read_csv(REFERENCE / "weak_spline_basis.csv.gz", index_col="row")
    basis = np.vstack([design[1:] for design in designs(reference("weak")[0])])
    assert_allclose(basis.T[expected.index - 1], expected, atol=1e-7)


@both_sets
def test_bh_family(name):
    r, fitted = reference(name)
    adaptive = methods.adaptive_bh(r.p)
    assert adaptive.fitted["pi0"] == pytest.approx(fitted["storey_pi0"], abs=1e-9)
    assert_array_equal(adaptive.rejected, r.adaptive_bh_reject)
    assert_array_equal(methods.bh(r.p).rejected, r.bh_reject)
    assert_array_equal(methods.ten_percent_rule(r.p, r.xbar).rejected, r.ten_percent_rule_reject)


@both_sets
def test_laws_as_the_study_calls_it(name):
    r, _ = reference(name)
    p = np.ones((100, 100))
    p[r.x1 - 1, r.x2 - 1] = r.p
    result = methods.laws(p, bandwidth=4.5, floor=1e-4)
    assert_array_equal(result.rejected[r.x1 - 1, r.x2 - 1], r.laws_reject)


@both_sets
@pytest.mark.parametrize("version", VERSIONS)
def test_wabh(name, version):
    r, fitted = reference(name)
    expected, fit = fitted[f"wabh_{version}"], version.split("_")[0]
    prior = 1 - fitted["storey_pi0"] if fit == "constant" else r[f"{fit}_pi1"]
    at_root = expected["abs_log_residual"] < 1e-4
    # Away from a root, where the published search stops can depend on rounding.
    for search in ("published", "root") if at_root else ():
        result = methods.wabh(r.p, r.se, prior, tau=expected["tau"], search=search)
        assert_allclose(result.weights, r[f"wabh_{version}_weight"], rtol=1e-4, atol=1e-5)
        assert result.fitted["eta"] == pytest.approx(expected["eta"], rel=1e-5)
        assert_array_equal(result.rejected, r[f"wabh_{version}_reject"])
    assert at_root or (name, version) == ("strong", "camt_0.9")


def test_the_root_is_found_where_the_published_search_misses_it():
    r, _ = reference("strong")
    root = methods.wabh(r.p, r.se, r.camt_pi1)
    assert abs(root.fitted["residual"]) < 1e-8
    assert (root.count, root.notes) == (345, ())
    published = methods.wabh(r.p, r.se, r.camt_pi1, search="published")
    assert published.fitted["residual"] == pytest.approx(0.697, abs=0.01)
    assert_array_equal(published.rejected, r["wabh_camt_0.9_reject"])
    assert "level of 0.1" in published.notes[0]


@both_sets
def test_camt_at_the_coefficients_of_r(name):
    r, fitted = reference(name)
    p, camt = r.p.to_numpy(), fitted["camt"]
    likelihood = Likelihood.of(p, *designs(r))
    start = expit(likelihood.start(p)[[0, 16]])
    assert_allclose(start, [camt["pi0_start"], camt["k_start"]], atol=1e-4)
    coefficients = np.array(camt["pi0_coef"] + camt["k_coef"])
    assert -likelihood.negative(coefficients)[0] == pytest.approx(camt["loglik"], abs=1e-5)
    fit = CamtFit(p, *likelihood.parameters(coefficients))
    for alpha in (0.005, 0.02, 0.05, 0.09):
        assert_array_equal(camt_from_fit(fit, alpha).rejected, r.camt_q < alpha)


@both_sets
def test_camt_from_the_p_values(name):
    r, fitted = reference(name)
    result = methods.camt(r.p, r[["x1", "x2"]], effect_covariates=r.se)
    assert result.fitted["log_likelihood"] == pytest.approx(fitted["camt"]["loglik"], abs=0.3)
    assert np.sum(result.rejected != r.camt_reject) <= 2
    assert any("without signals" in note for note in result.notes) == (name == "weak")


@both_sets
def test_adapt(name):
    r, _ = reference(name)
    first = fit_adapt(r.p, r[["x1", "x2"]], r.se)
    assert_allclose(first.prior, r.adapt_pi1, atol=2e-5)
    assert_allclose(first.estimate.mu, r.adapt_mu, atol=2e-5)
    assert_array_equal(adapt_from_fit(first, 0.05).rejected, r.adapt_reject)
    assert_array_equal(adapt_from_fit(first, 0.3).rejected, r.adapt_q <= 0.3)
