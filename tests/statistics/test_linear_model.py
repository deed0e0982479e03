import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from simstudy.statistics import _linear_model, linear_model

RNG = np.random.default_rng(0)
N = 30
X = RNG.normal(size=N)
GROUP = np.arange(N) < 11
SITE = np.arange(N) % 3
ADJUST = np.column_stack([RNG.normal(50, 10, N) + 5 * X, SITE == 1, SITE == 2])
VALUES = RNG.normal(size=(N, 12)) * np.exp(X / 2)[:, None] + 0.1 * ADJUST[:, :1]


def robust_df(design, y):
    """The degrees of freedom for the first coefficient, from the n by n matrices."""
    solve = np.linalg.pinv(design)
    annihilator = np.eye(len(design)) - design @ solve
    parts, dfs = [], []
    for side in (solve[0] > 0, solve[0] < 0):
        form = annihilator @ np.diag(side * solve[0] ** 2 / np.diag(annihilator)) @ annihilator
        parts.append(y @ form @ y)
        dfs.append(np.trace(form) ** 2 / np.trace(form @ form))
    return sum(parts) ** 2 / np.sum(np.square(parts) / dfs)


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("gaps", [False, True])
def test_equals_statsmodels(robust, gaps, monkeypatch):
    monkeypatch.setattr(_linear_model, "VALUES_AT_ONCE", 5 * N)
    values = VALUES.copy()
    if gaps:
        values[[1, 7], 2] = values[20:, 5] = values[SITE == 2, 6] = values[SITE == 0, 11] = np.nan
    result = linear_model(values, X, adjust=ADJUST, robust=robust)
    for j, y in enumerate(values.T):
        kept = ~np.isnan(y)
        sites = SITE[kept, None] == np.unique(SITE[kept])
        design = np.column_stack([X[kept], ADJUST[kept, 0], sites])
        fit = sm.OLS(y[kept], design).fit(cov_type="HC2" if robust else "nonrobust")
        df = robust_df(design, y[kept]) if robust else fit.df_resid
        expected = (
            fit.params[0],
            fit.bse[0],
            df,
            2 * stats.t.sf(abs(fit.tvalues[0]), df),
            kept.sum(),
        )
        found = [getattr(result, name)[j] for name in ("estimate", "se", "df", "p", "size")]
        np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_the_classical_t_tests_are_special_cases():
    x, y = VALUES[GROUP], VALUES[~GROUP]
    np.testing.assert_allclose(linear_model(VALUES, GROUP).p, stats.ttest_ind(x, y).pvalue)
    np.testing.assert_allclose(linear_model(VALUES - 5).p, stats.ttest_1samp(VALUES, 5).pvalue)
    robust = linear_model(VALUES, GROUP, robust=True)
    welch = stats.ttest_ind(x, y, equal_var=False)
    np.testing.assert_allclose(robust.estimate / robust.se, welch.statistic)
    np.testing.assert_allclose(robust.p, welch.pvalue)
    paired = linear_model(VALUES, np.arange(N) < 15, pairs=np.arange(N) % 15)
    expected = stats.ttest_rel(VALUES[:15], VALUES[15:])
    np.testing.assert_allclose(paired.estimate / paired.se, expected.statistic)
    np.testing.assert_allclose(paired.p, expected.pvalue)


def test_pairs_are_a_factor():
    pairs = RNG.permutation(N) % 15
    values = VALUES.copy()
    values[3, 0] = np.nan
    dummies = np.column_stack([ADJUST, pairs[:, None] == np.arange(1, 15)])
    np.testing.assert_allclose(
        linear_model(values, X, adjust=ADJUST, pairs=pairs).z,
        linear_model(values, X, adjust=dummies).z,
    )


def test_the_mean_is_tested_at_the_average_of_the_other_variables():
    result = linear_model(VALUES, adjust=ADJUST)
    fit = sm.OLS(VALUES[:, 0], sm.add_constant(ADJUST - ADJUST.mean(axis=0))).fit()
    np.testing.assert_allclose(result.estimate, VALUES.mean(axis=0))
    assert result.se[0] == pytest.approx(fit.bse[0])


def test_shape_type_and_units_do_not_matter():
    single = VALUES.astype(np.float32)
    expected = linear_model(single.astype(float), X, adjust=ADJUST).z
    result = linear_model(single.reshape(N, 3, 4), 1e-9 * X, adjust=ADJUST * [1e12, 1, 1] + 1e6)
    np.testing.assert_allclose(result.z, expected.reshape(3, 4), rtol=1e-7)


@pytest.mark.parametrize("robust", [False, True])
def test_features_that_cannot_be_tested(robust):
    values = VALUES[:, :6].copy()
    values[:, 0], values[:, 1], values[:, 2] = 0.1, 3.0 * GROUP, np.nan
    values[GROUP, 3] = np.nan
    values[1:-1, 4] = np.nan
    result = linear_model(values, GROUP, robust=robust)
    assert result.tested.tolist() == [False] * 5 + [True]
    assert (result.p[:5] == 1).all() and np.isnan(result.estimate[:5]).all()


def test_only_the_robust_test_holds_its_level_when_the_small_group_varies_more():
    rng = np.random.default_rng(1)
    group = np.arange(60) < 15
    values = rng.normal(size=(60, 20_000)) * np.where(group, 2, 1)[:, None]
    age = rng.normal(group)
    limit = 0.01 + 3 * np.sqrt(0.01 / 20_000)
    assert np.mean(linear_model(values, group, adjust=age, robust=True).p < 0.01) < limit
    assert np.mean(linear_model(values, group, adjust=age).p < 0.01) > 2 * limit


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"predictor": np.full(N, 0.1)}, "predictor is constant"),
        ({"predictor": SITE == 0, "adjust": ADJUST}, "determined by the rest"),
        ({"predictor": X, "adjust": np.column_stack([ADJUST, SITE == 0])}, "column 3 of adjust"),
        ({"predictor": X, "adjust": np.eye(N)[:, 2:]}, "too few"),
        ({"predictor": X[1:]}, "there are 30 subjects"),
        ({"predictor": X, "pairs": SITE}, "pair 0 has 10"),
        ({"pairs": np.arange(N) % 15}, "need a predictor"),
        ({"predictor": np.where(GROUP, np.nan, X)}, "must not be NaN"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        linear_model(VALUES, **arguments)
