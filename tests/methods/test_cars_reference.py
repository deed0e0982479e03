"""Agreement with the authors' R package, whose formulas differ from the paper's in places."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy import methods
from simstudy.methods._shared.jin_cai import non_null_share
from simstudy.numerics.density import kernel_sum
from simstudy.numerics.density_bandwidths import normal_reference_bandwidth
from simstudy.statistics import two_sample
from tests.numerics.test_density import direct_sum

FOLDER = Path(__file__).parents[1] / "reference" / "cars"


@pytest.fixture(
    scope="module", params=["dense known", "dense estimated", "few known", "few estimated"]
)
def case(request):
    name, mode = request.param.split()
    x, y = (np.loadtxt(FOLDER / f"{name}_{group}.csv.gz", delimiter=",").T for group in "XY")
    scalars = pd.read_csv(FOLDER / f"{name}_scalars.csv").query("variance == @mode")
    scalars = scalars.set_index("option")
    out = pd.read_csv(FOLDER / f"{name}_out.csv.gz").filter(like=mode)
    true = scalars.var_x.iloc[0], scalars.var_y.iloc[0]
    tests = two_sample(x, y, variances=true if mode == "known" else "unequal")
    return SimpleNamespace(
        groups=(x, y),
        known=true if mode == "known" else None,
        tests=tests,
        t1=tests.difference / tests.se,
        scalars=scalars,
        regular=scalars.loc["regular"],
        out={key.removeprefix(mode + "_"): column.to_numpy() for key, column in out.items()},
    )


def test_pair_shares_and_bandwidths(case):
    np.testing.assert_allclose(case.t1, case.out["t1"], atol=1e-9, rtol=0)
    np.testing.assert_allclose(case.tests.aux, case.out["t2"], atol=1e-9, rtol=0)
    small_p = 2 * stats.norm.sf(np.abs(case.t1)) <= 0.5
    ours = [non_null_share(case.tests.z), non_null_share(case.tests.aux)]
    ours += [normal_reference_bandwidth(t[small_p]) for t in (case.t1, case.tests.aux)]
    np.testing.assert_allclose(
        ours, case.regular[["pi1", "pi2", "h1", "h2"]].tolist(), atol=1e-9, rtol=0
    )


def test_regular_denominator(case):
    pair, h = [case.t1, case.tests.aux], [case.regular.h1, case.regular.h2]
    expected = case.out["regular_denominator"] * case.t1.size
    np.testing.assert_allclose(direct_sum(pair, pair, h), expected, rtol=1e-9)
    np.testing.assert_allclose(kernel_sum(pair, pair, h), expected, rtol=1e-3)


@pytest.mark.parametrize("option", ["regular", "sparse"])
def test_the_packages_formulas_give_its_statistic_and_decisions(case, option):
    given = case.scalars.loc[option]
    result = methods.cars_package(*case.groups, density=option, variances=case.known)
    fitted = result.fitted
    assert [fitted["bandwidth_z"], fitted["bandwidth_aux"]] == pytest.approx([given.h1, given.h2])
    assert abs(fitted["screened"] - given.n_screened) <= 3
    # The package's correction is a share of 10,000 random draws, with a standard error of 0.005.
    assert fitted["correction"] == pytest.approx(given.correction, abs=0.015)
    assert np.sum(result.rejected != case.out[f"{option}_decision"]) <= 2
    # R's coarser density moves up to two features across tau, which shifts a statistic by 0.011.
    expected = case.out[f"{option}_cars"]
    ours = result.statistic * fitted["correction"] / given.correction
    np.testing.assert_allclose(ours[expected < 0.5], expected[expected < 0.5], atol=0.015)
    assert np.median(np.abs(ours / expected - 1)[expected < 0.5]) < 0.005


def test_our_regular_cars_makes_nearly_the_same_rejections(case):
    result = methods.cars(case.tests.z, case.tests.aux, density="regular")
    theirs = case.out["regular_decision"] == 1
    assert result.rejected[theirs].mean() >= 0.95
    assert abs(result.count - theirs.sum()) <= 6


def test_our_sparse_cars_makes_all_of_its_rejections_and_more(case):
    result = methods.cars(case.tests.z, case.tests.aux, density="sparse")
    theirs = case.out["sparse_decision"] == 1
    assert result.rejected[theirs].all()
    assert 14 <= result.count - theirs.sum() <= 26
