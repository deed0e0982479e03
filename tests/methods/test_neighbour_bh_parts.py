"""The steps of neighbour_bh against plain versions, and the facts that its guarantee rests on."""

from itertools import combinations
from math import comb

import numpy as np
import pytest
from scipy import optimize, sparse, stats

from simstudy.methods._neighbour_bh import gate, prior, weighting
from simstudy.methods._neighbour_bh.summaries import null_residuals
from simstudy.statistics import _neighbourhoods as neighbourhoods
from simstudy.statistics._model_matrix import model_matrix
from simstudy.statistics._neighbour_scores import neighbour_scores
from tests.methods.direct import neighbour_bh as direct


def scores_of(neighbours, own, model, robust=False):
    residuals = [null_residuals(values, model)[0] for values in (neighbours, own)]
    return neighbour_scores(residuals[0], residuals[1:], model, robust)


def test_neighbour_scores_are_those_of_one_regression_a_test():
    rng = np.random.default_rng(0)
    predictor, age = rng.normal(size=(2, 40))
    own = rng.normal(size=(40, 30)) + age[:, None]
    neighbours = own + rng.normal(size=own.shape) + np.outer(predictor, np.linspace(-0.6, 0.6, 30))
    nuisance = np.column_stack([np.ones(40), age])
    plain = [
        direct.neighbour_score(near, one, predictor, nuisance)
        for near, one in zip(neighbours.T, own.T, strict=True)
    ]
    fast = scores_of(neighbours, own, model_matrix(40, predictor, age))
    np.testing.assert_allclose(fast, plain, atol=0.01)


@pytest.mark.parametrize("robust", [False, True])
def test_a_score_is_independent_of_its_own_test_in_very_smooth_noise(robust):
    rng = np.random.default_rng(1)
    own = rng.normal(size=(24, 20_000))
    neighbours = 0.95 * own + 0.3 * rng.normal(size=own.shape)
    scores = scores_of(neighbours, own, model_matrix(24, np.arange(24) < 12), robust)
    t = stats.ttest_ind(own[:12], own[12:]).statistic
    assert np.corrcoef(stats.ttest_ind(neighbours[:12], neighbours[12:]).statistic, t)[0, 1] > 0.9
    for power in (1, 2):
        assert abs(np.corrcoef(scores**power, t**power)[0, 1]) < 4 / np.sqrt(t.size)
    assert scores.std() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("shape", [(1100,), (14, 11), (7, 6, 8)])
def test_lattice_sums_are_gaussian_sums_over_the_mask(shape):
    rng = np.random.default_rng(2)
    sites = rng.random(shape) < 0.8
    values = rng.normal(size=(3, sites.sum())).astype(np.float32)
    sizes = neighbourhoods.lattice_sizes(sites.sum())
    for size, sums in zip(sizes, neighbourhoods.lattice_sums(values, sites), strict=True):
        np.testing.assert_allclose(sums, direct.gaussian_sums(values, sites, size), atol=1e-3)


def test_node_sums_add_the_links_at_each_end():
    rng = np.random.default_rng(3)
    links = np.triu(rng.random((8, 8)) < 0.7, 1)
    ends = np.argwhere(links)
    values = rng.normal(size=(4, len(ends))).astype(np.float32)
    for side, sums in enumerate(neighbourhoods.node_sums(values, links)):
        plain = [values[:, (ends == link[side]).any(axis=1)].sum(axis=1) for link in ends]
        np.testing.assert_allclose(sums, np.transpose(plain), atol=1e-5)


def test_mesh_sums_are_powers_of_the_random_walk():
    ring = np.roll(np.eye(200), 1, axis=1) + np.roll(np.eye(200), -1, axis=1)
    values = np.random.default_rng(4).normal(size=(3, 200)).astype(np.float32)
    sums = list(neighbourhoods.mesh_sums(values, sparse.csr_array(ring)))
    for steps, fast in zip((1, 4, 16), sums, strict=True):
        walk = np.linalg.matrix_power((ring + np.eye(200)) / 3, steps)
        np.testing.assert_allclose(fast, values @ walk, atol=1e-5)


def test_the_prior_maximises_the_penalised_likelihood():
    rng = np.random.default_rng(5)
    score, covariate = rng.normal(size=(2, 4000))
    z = rng.normal(size=4000) + 3 * np.sign(score) * (rng.random(4000) < 0.15 * np.abs(score))
    terms = [
        prior.PriorTerm(np.ones(4000), False, prior.INTERCEPT, prior.INTERCEPT_SD),
        prior.PriorTerm(covariate, False),
        prior.PriorTerm(score, True),
    ]

    def loss(beta):
        density, total = stats.norm.pdf(z), 1
        for sign in (1, -1):
            odds = np.exp(beta[0] + beta[1] * covariate + sign * beta[2] * score)
            signal = np.mean([stats.norm.pdf(sign * z - mu) for mu in prior.SIGNAL_MEANS], axis=0)
            density, total = density + odds * signal, total + odds
        penalty = sum(((b - t.centre) / t.sd) ** 2 / 2 for b, t in zip(beta, terms, strict=True))
        return penalty - np.log(density / total).sum()

    model = prior._SignalModel(z, terms)
    fitted = model.fit(model.centre, np.ones(4000, dtype=np.float32), intercept=True)
    assert loss(fitted) < optimize.minimize(loss, model.centre).fun + 0.1


@pytest.mark.parametrize("seed", range(5))
def test_decisions_are_two_rounds_of_weighted_bh(seed):
    rng = np.random.default_rng(seed)
    z = rng.normal(size=300) + 3 * (rng.random(300) < 0.15 * seed)
    weights, totals = weighting.directional_weights(rng.beta(1, 8, (2, 300)), z, 0)
    p = 2 * stats.norm.sf(np.abs(z))
    assert totals.mean() == pytest.approx(1)
    rejected, _ = weighting.two_stage_bh(p, weights, totals, 0.1, two_sided=True)
    np.testing.assert_array_equal(rejected, direct.two_stages(p, weights, totals, 0.1))


@pytest.mark.parametrize("alpha", [0.03, 0.05, 0.1, 0.37])
def test_the_two_looks_of_the_gate_spend_alpha_and_no_more(alpha):
    first, last = gate.looks(alpha)

    def level(limit):
        early = [comb(last - first, matches) / comb(last, matches) for matches in range(last + 1)]
        return np.mean([1 if matches <= limit else early[matches] for matches in range(last + 1)])

    limit = gate.most_matches(first, last, alpha)
    assert level(limit) <= alpha * (1 + 1e-9) < level(limit + 1)


def test_the_gate_opens_for_at_most_alpha_of_all_labellings():
    rng = np.random.default_rng(6)
    values = np.exp(2 * rng.normal(size=(11, 1)) + rng.normal(size=(11, 40)))
    opened = []
    for group in combinations(range(11), 4):
        model = model_matrix(11, np.isin(np.arange(11), group))
        residuals = null_residuals(values, model)[0]
        statistic = gate.GateStatistic(residuals, np.ones(40, dtype=bool), [], 0)
        opened.append(gate.passes_gate(statistic, model, False, 0.2, rng, lambda share: None)[0])
    assert np.mean(opened) == pytest.approx(0.2, abs=3 * np.sqrt(0.2 * 0.8 / len(opened)))
