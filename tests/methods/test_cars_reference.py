"""Agreement with the authors' R package, whose formulas differ from the paper's in places."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy import methods
from simstudy.methods._shared.jin_cai import non_null_share
from simstudy.methods._shared.thresholds import running_mean_rule
from simstudy.numerics.density import kernel_sum, normal_density
from simstudy.numerics.density_bandwidths import normal_reference_bandwidth, silverman_bandwidth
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
    variances = true if mode == "known" else (x.var(axis=0, ddof=1), y.var(axis=0, ddof=1))
    a, b = variances[0] / len(x), variances[1] / len(y)
    return SimpleNamespace(
        tests=tests,
        t1=tests.difference / tests.se,
        welch_df=(a + b) ** 2 / (a**2 / (len(x) - 1) + b**2 / (len(y) - 1)),
        sizes=(len(x), len(y)),
        scalars=scalars,
        regular=scalars.loc["regular"],
        out={key.removeprefix(mode + "_"): column.to_numpy() for key, column in out.items()},
    )


def density(sample, at):
    return kernel_sum([sample], [at], [silverman_bandwidth(sample)]) / sample.size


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
def test_the_packages_formulas_on_our_estimators_give_its_decisions(case, option):
    t1, t2, given = case.t1, case.tests.aux, case.scalars.loc[option]
    null1 = (1 - non_null_share(case.tests.z)) * stats.t.pdf(t1, case.sizes[0] - 1)
    local_fdr1 = np.minimum(1, null1 / density(t1, t1))
    screened = local_fdr1 > 0.9
    assert abs(screened.sum() - given.n_screened) <= 3
    np.testing.assert_allclose(local_fdr1, case.out["lfdr1"], atol=0.005)

    if option == "regular":
        f = kernel_sum([t1, t2], [t1, t2], [given.h1, given.h2]) / t1.size
    else:
        null_share, g2 = 1 - non_null_share(t2), density(t2, t2)
        local_fdr2 = np.minimum(1, null_share * stats.t.pdf(t2, case.sizes[1] - 1) / g2)
        large = 2 * stats.norm.sf(np.abs(t2)) <= 0.2
        f = null_share * normal_density(t1) * normal_density(t2)
        f += (1 - local_fdr2) * g2 * density(t1[large], t1)

    def statistic(nulls):
        # The package draws its correction at random, so we take the one it drew.
        q = kernel_sum([t2[nulls]], [t2], [given.h2]) / (t1.size * given.correction)
        return np.minimum(1, q * stats.t.pdf(t1, case.welch_df) / f)

    decisions = running_mean_rule(statistic(screened), 0.05)[0]
    assert np.sum(decisions != case.out[f"{option}_decision"]) <= 2
    # R's coarser density moves up to two features across 0.9, and one of them shifts a statistic
    # by 0.011. Values are therefore compared on the package's own screened set.
    expected, ours = case.out[f"{option}_cars"], statistic(case.out["lfdr1"] > 0.9)
    np.testing.assert_allclose(ours[expected < 0.5], expected[expected < 0.5], atol=0.005)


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
