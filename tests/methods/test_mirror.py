from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage, special, stats

from simstudy import methods
from simstudy.analysis._hypotheses import Lattice
from simstudy.analysis._hypotheses import Tests as Hypotheses
from simstudy.methods._mirror.evidence import SHIFTS, Evidence
from simstudy.methods._mirror.masking import maskings
from simstudy.methods._mirror.model import PiledNullModel
from simstudy.methods._mirror.neighbours import Neighbours
from simstudy.methods._mirror.on_t import t_p_values
from simstudy.methods._mirror.ordering import Ordering
from simstudy.methods._mirror.prior import Prior
from simstudy.methods._mirror.smoothness import _masked_heights
from simstudy.statistics import two_sample

SHAPE = (30, 40)


def two_sided(z):
    return 2 * special.ndtr(-np.abs(z))


def cluster(seed, mu=2.5):
    rng = np.random.default_rng(seed)
    truth = np.zeros(SHAPE, dtype=bool)
    truth[5:20, 10:25] = rng.random((15, 15)) < 0.8
    return truth, rng.normal(mu * truth), rng.normal(1.5 * truth)


def scattered(seed, signals=8, mu=4.5, shape=SHAPE):
    rng = np.random.default_rng(seed)
    truth = np.zeros(shape, dtype=bool)
    truth.flat[rng.choice(truth.size, signals, replace=False)] = True
    return truth, rng.normal(mu * truth), rng.normal(size=shape)


def piled(seed):
    truth, z, aux = cluster(seed)
    low = ~truth & (aux < -1)
    z[low] = np.sign(z[low]) * np.random.default_rng(seed).uniform(0.13, 0.16, low.sum())
    return truth, z, aux


def chosen_masking(result, alpha=0.05):
    wide, narrow, _ = maskings(alpha)
    return wide if result.fitted["cut"] == wide.cut else narrow


def swap(p, sign, sites, masking):
    """Turn the candidates among these flat sites into mirrors, and the mirrors into candidates."""
    view = masking.hide(p.ravel(), sign.ravel())
    new_p, new_sign = p.copy(), sign.copy()
    for turn, site in enumerate(sites):
        new_p.flat[site], new_sign.flat[site] = view.p[site], view.sign[site]
        if p.flat[site] <= masking.cut:
            branch = masking.mirrors[turn % len(masking.mirrors)]
            new_p.flat[site] = masking.image(view.p[site], branch)
            new_sign.flat[site] *= branch.direction
    return new_p, new_sign


def start(p, sign, aux, signed=True):
    prior = Prior(np.ones(SHAPE, dtype=bool), [aux.ravel()], spatial=True)
    return Ordering(p.ravel(), sign.ravel() if signed else None, prior, 0.05)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(("draw", "zeta"), [(cluster, 2), (scattered, 20), (piled, 2)])
def test_trading_hidden_candidates_for_mirrors_leaves_the_ordering_unchanged(draw, zeta, signed):
    _, z, aux = draw(1)
    p, sign = two_sided(z), np.sign(z)
    ordering = start(p, sign, aux, signed)
    assert ordering.masking.zeta == pytest.approx(zeta)
    rounds = [hidden for hidden, _ in ordering.rounds()]
    assert isinstance(ordering.model, PiledNullModel) == (draw is piled)
    for last in (0, 2):
        small = p.flat[rounds[last]] <= ordering.masking.cut
        pairs = min(small.sum(), (~small).sum())
        sites = np.r_[rounds[last][small][-pairs:], rounds[last][~small][-pairs:]]
        other = start(*swap(p, sign, sites, ordering.masking), aux, signed)
        others = [hidden for hidden, _ in other.rounds()]
        for ours, theirs in zip(rounds[: last + 1], others, strict=False):
            np.testing.assert_array_equal(ours, theirs)
        # Once swapped values are revealed, the fit does respond to them.
        assert not np.array_equal(rounds[last + 1], others[last + 1])


@pytest.mark.parametrize("draw", [cluster, scattered, piled])
def test_the_choice_of_masking_does_not_even_know_the_number_of_mirrors(draw):
    _, z, aux = draw(1)
    p, sign = two_sided(z), np.sign(z)
    ours = start(p, sign, aux)
    theirs = start(*swap(p, sign, np.flatnonzero(p <= ours.masking.cut), ours.masking), aux)
    assert theirs.masking == ours.masking
    np.testing.assert_array_equal(theirs.model.prior.odds, ours.model.prior.odds)


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.3])
def test_no_swap_changes_the_verdict_on_smoothness(alpha):
    rng = np.random.default_rng(13)
    verdicts = set()
    for width in np.linspace(0.8, 1.6, 12):  # across the border, where a verdict is easily tipped
        noise = ndimage.gaussian_filter(rng.normal(size=SHAPE), width)
        z = noise / noise.std()
        p, sign = two_sided(z), np.sign(z)
        tests = Hypotheses(p.ravel(), lattice=Lattice.of_mask(np.ones(SHAPE, dtype=bool)))
        verdicts.add(verdict := tests.has_smooth_noise(alpha))
        for masking in maskings(alpha)[:2]:
            hidden = np.flatnonzero(masking.hide(p.ravel(), sign.ravel()).hidden)
            other, _ = swap(p, sign, hidden[rng.random(hidden.size) < 0.5], masking)
            np.testing.assert_array_equal(_masked_heights(other, alpha), _masked_heights(p, alpha))
            assert replace(tests, p=other.ravel()).has_smooth_noise(alpha) == verdict
    assert verdicts == {False, True}


def test_a_swap_that_keeps_the_counts_moves_the_rejections_and_nothing_else():
    _, z, aux = cluster(2)
    p = two_sided(z)
    before = methods.mirror(p, aux, sign=z)
    rank = before.fitted["rank"]
    mirrors = np.flatnonzero((rank < rank[before.rejected].max()) & ~before.rejected)
    candidates = np.flatnonzero(before.rejected)[: mirrors.size]
    assert mirrors.size >= 5
    new_p, new_sign = swap(p, np.sign(z), np.r_[mirrors, candidates], chosen_masking(before))
    after = methods.mirror(new_p, aux, sign=new_sign)
    np.testing.assert_array_equal(after.fitted["rank"], rank)
    np.testing.assert_array_equal(after.prior, before.prior)
    assert after.rejected.flat[mirrors].all()
    assert not after.rejected.flat[candidates].any()
    assert after.count == before.count


@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.4])
def test_the_pilot_shows_only_what_both_maskings_show(alpha):
    rng = np.random.default_rng(3)
    p, sign = rng.random(20_000), rng.choice([-1.0, 1.0], 20_000)
    wide, narrow, pilot = maskings(alpha)
    direct = pilot.hide(p, sign)
    for masking in (wide, narrow):
        view = masking.hide(p, sign)
        derived = pilot.hide(view.p, view.sign)
        np.testing.assert_allclose(derived.p, direct.p, atol=1e-14)
        np.testing.assert_array_equal(derived.sign, direct.sign)
        np.testing.assert_array_equal(derived.hidden, direct.hidden)


@pytest.mark.parametrize("masking", maskings(0.05))
def test_every_masked_value_stands_for_zeta_null_mirrors_to_a_candidate(masking):
    p = (np.arange(600_000) + 0.5) / 600_000
    view = masking.hide(p, np.ones_like(p))
    edges = np.linspace(0, masking.cut, 11)
    candidates = np.histogram(view.p[p <= masking.cut], edges)[0]
    mirrors = np.histogram(view.p[view.hidden & (p > masking.cut)], edges)[0]
    np.testing.assert_allclose(mirrors / candidates, masking.zeta, rtol=1e-3)


@pytest.mark.parametrize("alpha", [0.02, 0.05, 0.2])
@pytest.mark.parametrize("draw", [cluster, scattered])
def test_decisions_equal_those_of_revealing_one_test_at_a_time(draw, alpha):
    _, z, aux = draw(4)
    p = two_sided(z).ravel()
    result = methods.mirror(p.reshape(SHAPE), aux, alpha)
    ordering = Ordering(p, None, Prior(np.ones(SHAPE, dtype=bool), [aux.ravel()], True), alpha)
    queue = [site for hidden, kept in ordering.rounds() for site in hidden[kept:][::-1]]
    cut, zeta = ordering.masking.cut, round(ordering.masking.zeta, 9)
    while queue:
        candidates = [site for site in queue if p[site] <= cut]
        estimate = (1 + len(queue) - len(candidates)) / (zeta * max(len(candidates), 1e-9))
        if estimate <= alpha:
            break
        queue.pop(0)
    assert candidates
    assert sorted(candidates) == np.flatnonzero(result.rejected).tolist()
    assert result.fitted["estimated_fdp"] == pytest.approx(estimate)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("masking", maskings(0.05))
def test_tabulated_likelihood_ratios_match_direct_ones(masking, signed):
    z = np.random.default_rng(5).normal(1, 1.5, 300)
    view = masking.hide(two_sided(z), np.sign(z) if signed else np.ones(300))
    evidence = Evidence(view, masking, signed)
    ratios = evidence.refit(np.full(300, 0.3, dtype=np.float32))

    def ratio(p, sign):
        z = sign * stats.norm.isf(p / 2)
        weights = evidence.weights if signed else np.tile(evidence.weights, 2) / 2
        return stats.norm.pdf(z, np.r_[SHIFTS, -SHIFTS]) @ weights / stats.norm.pdf(z)

    for p, sign, hidden, ours in zip(*view, ratios, strict=True):
        direct = ratio(p, sign)
        if hidden:
            direct *= masking.cut
            for branch in masking.mirrors:
                direct += branch.width * ratio(masking.image(p, branch), sign * branch.direction)
            direct /= masking.cut * (1 + masking.zeta)
        assert ours == pytest.approx(direct, rel=0.07)  # half a cell of z, times the largest shift


@pytest.mark.parametrize("share", [0.8, 1])
@pytest.mark.parametrize("shape", [(700,), (25, 30), (9, 10, 11), (3, 1, 260), (260, 3)])
def test_neighbour_averages_match_dense_sums(shape, share):
    rng = np.random.default_rng(6)
    tested = rng.random(shape) < share
    values = rng.random(tested.sum()).astype(np.float32)
    neighbours = Neighbours(tested)
    sites = np.argwhere(tested)
    squared = ((sites[:, None] - sites) ** 2).sum(axis=-1)
    others = np.where(np.eye(values.size, dtype=bool), values.mean(), values)
    assert len(neighbours.bandwidths) == 3
    for row, h in zip(neighbours.averages(values), neighbours.bandwidths, strict=True):
        kernel = np.exp(-squared / (2 * h**2))
        np.testing.assert_allclose(row, (kernel * others).sum(1) / kernel.sum(1), atol=1e-5)


@pytest.mark.parametrize(("signals", "mu"), [(0, 0), (4, 3.5), (60, 2.5)])
def test_fdr_is_controlled_when_the_model_is_free_to_overfit(signals, mu):
    alpha, fdps = 0.2, []
    for seed in range(250):
        truth, z, aux = scattered(seed, signals, mu, shape=(12, 15))
        noise = np.random.default_rng([seed, 1]).normal(size=(12, 15, 2))
        rejected = methods.mirror(two_sided(z), aux, alpha, covariates=noise, sign=z).rejected
        fdps.append((rejected & ~truth).sum() / max(rejected.sum(), 1))
    assert alpha / 4 < np.mean(fdps) <= alpha + 2 * stats.sem(fdps)


def test_each_kind_of_side_information_adds_power():
    found = np.zeros(5)
    for seed in range(8):
        truth, z, aux = cluster(seed, mu=2)
        p = two_sided(z)
        results = (
            methods.bh(p),
            methods.mirror(p, aux, spatial=False),
            methods.mirror(p),
            methods.mirror(p, aux),
            methods.mirror(p, aux, sign=z),
        )
        found += [(result.rejected & truth).sum() for result in results]
    assert found[0] < found[1] < found[3]
    assert found[0] < found[2] < found[3] < found[4]


def test_a_few_strong_signals_are_found_nearly_as_often_as_by_bh():
    found = np.zeros(2)
    for seed in range(30):
        truth, z, aux = scattered(seed, signals=5)
        p = two_sided(z)
        found += [(r.rejected & truth).sum() for r in (methods.mirror(p, aux), methods.bh(p))]
    assert found[0] > 0.75 * found[1]


def test_untested_sites_and_the_scale_of_covariates_do_not_matter():
    _, z, aux = cluster(7)
    p = two_sided(z)
    plain = methods.mirror(p, aux, sign=z)

    def pad(values):
        return np.pad(values, 3, constant_values=np.nan)

    inside = ~np.isnan(pad(p))
    padded = methods.mirror(
        pad(p), mask=inside, covariates=pad(np.exp(aux))[..., None], sign=pad(z)
    )
    np.testing.assert_array_equal(padded.rejected, np.pad(plain.rejected, 3))
    np.testing.assert_array_equal(padded.prior, pad(plain.prior))


def test_without_location_the_order_of_the_tests_does_not_matter():
    _, z, aux = cluster(8)
    p, aux = two_sided(z).ravel(), aux.ravel()
    order = np.random.default_rng(8).permutation(p.size)
    shuffled = methods.mirror(p[order], aux[order], spatial=False)
    assert shuffled.count > 0
    np.testing.assert_array_equal(
        shuffled.rejected, methods.mirror(p, aux, spatial=False).rejected[order]
    )


def test_signs_that_would_unmask_the_mirrors_are_ignored():
    _, z, _ = cluster(9)
    for p, sign in ((two_sided(z), np.abs(z)), (special.ndtr(-z), z)):
        result = methods.mirror(p, sign=sign)
        assert "signs were ignored" in result.notes[0]
        np.testing.assert_array_equal(result.rejected, methods.mirror(p).rejected)


def test_smoothed_noise_earns_a_note_if_location_is_used():
    noise = ndimage.gaussian_filter(np.random.default_rng(11).normal(size=(60, 60)), 1.5)
    p = two_sided(noise / noise.std())
    assert "not independent" in methods.mirror(p).notes[0]
    assert methods.mirror(p, spatial=False).notes == ()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("p", "count"),
    [([], 0), ([0.001], 1), ([0.2], 0), ([0] * 50, 50), ([1] * 50, 0), ([0.5] * 50, 0)],
)
def test_degenerate_input(p, count):
    assert methods.mirror(p).count == count
    assert methods.mirror(p, np.ones(len(p)), sign=np.ones(len(p))).count == count


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"aux": [1, 2]}, "aux has shape"),
        ({"covariates": np.ones((2, 3))}, "covariates has shape"),
        ({"covariates": [[1], [np.nan], [2]]}, "covariates must not be NaN"),
        ({"sign": [1, np.nan, -1]}, "sign must not be NaN"),
        ({"alpha": 1}, "alpha must be"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        methods.mirror([0.1, 0.2, 0.3], **arguments)


def test_t_p_values_undo_the_divisor_and_use_the_smaller_degrees_of_freedom():
    x, y = np.random.default_rng(12).normal(size=(2, 8, 50))
    z = two_sample(x, 2 * y, reference="normal", ddof=0).z
    welch = stats.ttest_ind(x, 2 * y, equal_var=False)
    np.testing.assert_allclose(t_p_values(z, 8), 2 * stats.t.sf(np.abs(welch.statistic), 7))
    assert (t_p_values(z, 8) >= welch.pvalue).all()
