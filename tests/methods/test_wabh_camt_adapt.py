import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from scipy.special import expit, ndtr

from simstudy import methods
from simstudy.methods._camt.model import Likelihood
from simstudy.methods._camt.procedure import CamtFit, camt_from_fit
from simstudy.testing import check_method

pytestmark = pytest.mark.filterwarnings("error")


def mixture(seed, size=1500, mean=3.0):
    rng = np.random.default_rng(seed)
    x = rng.random(size)
    truth = rng.random(size) < 0.6 * x**4
    return ndtr(-rng.normal(mean * truth)), x, truth


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("wabh", {}),
        ("adaptive_bh", {}),
        ("ten_percent_rule", {"prevalence": "prior"}),
        ("camt", {"covariates": "coords", "effect_covariates": "se"}),
        ("adapt", {"covariates": "coords", "effect_covariates": "se"}),
    ],
)
def test_contract(name, inputs):
    check_method(getattr(methods, name), inputs=inputs, strict=True)


@pytest.mark.parametrize("seed", range(5))
def test_weights_solve_the_papers_equations(seed):
    rng = np.random.default_rng(seed)
    se, prior, tau = rng.lognormal(0, 0.4, 400), rng.beta(1, 6, 400), rng.uniform(0.1, 0.9)

    def sizes_and_powers(multiplier):
        u = multiplier * 0.95 / (1 + 0.05 * multiplier)
        g = se.min() * np.sqrt(2 * np.log(u * (1 - tau) / tau)) / se
        y = g / 2 + np.log(u * (1 - prior) / prior) / g
        return ndtr(-y), ndtr(g - y)

    def constraint(multiplier):
        sizes, powers = sizes_and_powers(multiplier)
        return (1 - prior) @ sizes / ((1 - prior) @ sizes + prior @ powers) - 0.05

    u = 1.02 * tau / (1 - tau)
    sizes, _ = sizes_and_powers(optimize.brentq(constraint, u / (0.95 - 0.05 * u), 1e6))
    p = rng.random(400) ** 4
    result = methods.wabh(p, se, prior, tau=tau)
    assert_allclose(result.weights, sizes / sizes.mean(), rtol=1e-6, atol=1e-300)
    q = p / np.maximum(p, result.weights)
    assert_array_equal(result.rejected, methods.bh(q, 0.05 / (1 - prior).mean()).rejected)
    assert_array_equal(result.fitted["inconclusive"], (result.weights < 0.1) & ~result.rejected)


def test_weights_fall_with_se_at_a_prior_of_tau_and_ignore_its_unit():
    p, se = np.linspace(0, 1, 200), np.linspace(1, 4, 200)
    weights = methods.wabh(p, se, 0.2, tau=0.2).weights
    assert (np.diff(weights) < 0).all()
    assert_allclose(methods.wabh(p, se * 1e-200, 0.2, tau=0.2).weights, weights)


def test_equal_tests_get_equal_weights():
    p = mixture(0)[0]
    result = methods.wabh(p, np.ones(p.size), 0.2)
    assert_allclose(result.weights, 1)
    assert_array_equal(result.rejected, methods.bh(p, 0.05 / 0.8).rejected)


@pytest.mark.parametrize("prior", [0, 1, [0, 1, 0, 1], 1e-300])
@pytest.mark.parametrize("tau", [1e-12, 0.9, 0.999])
def test_extreme_priors_reject_no_large_p(prior, tau):
    result = methods.wabh([0.5, 1e-9, 1, 0.9], [1, 2, 1e150, 3], prior, tau=tau)
    assert result.weights.mean() == pytest.approx(1)
    assert not result.rejected[[0, 2, 3]].any()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"se": [1, 0]}, "se must be positive"),
        ({"prior": 1.5}, "prior must lie"),
        ({"tau": 1}, "tau must be"),
        ({"search": "best"}, "search must be"),
    ],
)
def test_wabh_refuses(change, cause):
    with pytest.raises(ValueError, match=cause):
        methods.wabh(**{"p": [0.1, 0.2], "se": [1, 2], "prior": 0.1} | change)


def test_adaptive_bh_spares_a_lone_large_p():
    assert methods.adaptive_bh([1e-5] * 99 + [0.9]).rejected.tolist() == [True] * 99 + [False]


def test_the_ten_percent_bounds_are_strict():
    result = methods.ten_percent_rule(np.zeros(4), [20 / 200, 0.105, 0.895, 180 / 200])
    assert result.rejected.tolist() == [False, True, True, False]
    assert result.weights.tolist() == [0, 2, 2, 0]


def test_camts_likelihood_and_gradient():
    p, x, _ = mixture(0, 200)
    design = np.vstack([np.ones(200), x])

    def plain(c):
        null, k = expit(c[:2] @ design), expit(c[2:] @ design)
        return -np.log(null + (1 - null) * (1 - k) * p**-k).sum()

    at = np.array([2.0, -3.0, 0.5, 1.0])
    value, gradient = Likelihood.of(p, design, design).negative(at)
    assert value == pytest.approx(plain(at))
    assert_allclose(gradient(), optimize.approx_fprime(at, plain), rtol=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_camts_threshold_is_that_of_the_direct_rule(seed):
    p, x, _ = mixture(seed, size := (300, 3000)[seed % 2])
    null, k = 1 - 0.6 * x**4 - 0.01, 0.3 + 0.05 * seed * x
    odds = (1 - k) * (1 - null) / null
    t, mirrored = 1 / (1 + odds * p**-k), 1 / (1 + odds * (1 - p) ** -k)
    cuts = np.sort(t)
    false = np.array([np.sum(mirrored <= cut) for cut in cuts], dtype=float)
    for j, cut in enumerate(cuts[:500]):
        false[j] = max(false[j], null @ np.minimum(1, (odds * cut / (1 - cut)) ** (1 / k)))
    for alpha in (0.001, 0.02, 0.1, 0.4):
        threshold = cuts[false / np.arange(1, size + 1) < alpha].max(initial=0)
        assert_array_equal(camt_from_fit(CamtFit(p, null, k), alpha).rejected, t <= threshold)


@pytest.mark.parametrize("method", [methods.camt, methods.adapt])
def test_a_useful_covariate_beats_bh_at_about_the_nominal_level(method):
    gains, proportions = [], []
    for seed in range(20):
        p, x, truth = mixture(seed)
        rejected = method(p, x, 0.1).rejected
        gains.append(rejected[truth].sum() - methods.bh(p, 0.1).rejected[truth].sum())
        proportions.append(rejected[~truth].sum() / max(1, rejected.sum()))
    assert np.mean(gains) > 3 * np.std(gains) / np.sqrt(20)
    assert np.mean(proportions) < 0.1 + 3 * np.std(proportions) / np.sqrt(20)


def test_adapt_cannot_tell_a_masked_p_from_its_mirror_image():
    p, x, _ = mixture(1)
    flipped = np.where(np.abs(p - 0.5) > 0.06, 1 - p, p)
    assert_allclose(methods.adapt(flipped, x).prior, methods.adapt(p, x).prior, atol=1e-4)


@pytest.mark.parametrize("method", [methods.camt, methods.adapt])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: x > 0.7,
        lambda x: np.column_stack([x, x, np.ones_like(x)]),
        lambda x: np.column_stack([x, 1 - x]) * 1e300,
        lambda x: np.exp(200 * x),
        lambda x: np.column_stack([x**power for power in range(1, 7)]),
        lambda x: x == x.max(),
    ],
)
def test_awkward_covariates_are_used(method, spoil):
    p, x, truth = mixture(2, mean=4.0)
    result = method(p, spoil(x))
    assert np.isfinite(result.prior).all()
    assert result.rejected[truth].mean() > 0.7 and result.rejected[~truth].mean() < 0.05


def test_fallbacks_are_noted():
    p, x, _ = mixture(3)
    few = methods.camt(p[:99], x[:99])
    assert_array_equal(few.rejected, methods.bh(p[:99]).rejected)
    assert "plain BH" in few.notes[0]
    assert "3 of the usual 5" in methods.camt(p[:120], x[:120]).notes[0]
    assert "No covariate varies" in methods.adapt(p, np.ones(p.size)).notes[0]
    assert "cannot reject fewer" in methods.adapt(p[:19], x[:19]).notes[-1]


def test_camt_rejects_no_p_of_one():
    p = np.tile([0.0, 1.0], 200)
    assert_array_equal(methods.camt(p, np.arange(400)).rejected, p == 0)
