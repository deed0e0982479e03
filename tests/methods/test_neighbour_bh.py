"""neighbour_bh as its users call it."""

import numpy as np
import pytest
from scipy import ndimage, sparse

from simstudy.methods import bh, neighbour_bh
from simstudy.statistics import linear_model, two_sample


def smooth_images(rng, subjects, side=24):
    noise = ndimage.gaussian_filter(rng.normal(size=(subjects, side, side)), (0, 2, 2), mode="wrap")
    return noise / noise.std()


@pytest.fixture
def groups():
    x, y = np.split(smooth_images(np.random.default_rng(0), 40), 2)
    x[:, 4:12, 4:12] += 1.2
    return x, y


@pytest.fixture
def networks():
    rng = np.random.default_rng(1)
    nodes = rng.normal(size=(40, 24, 1))
    upper = np.triu(rng.normal(size=(40, 24, 24)) + 0.5 * (nodes + nodes.mT), 1)
    upper[:20, :8, :8] += np.triu(np.full((8, 8), 1.3), 1)
    return np.split(upper + upper.mT, 2)


NULL_DESIGNS = {
    "groups": lambda rng, noise: {"samples": (noise[:10], noise[10:])},
    "skewed, unequal groups": lambda rng, noise: {"samples": np.split(np.exp(noise), [6])},
    "one group": lambda rng, noise: {"samples": noise},
    "lesions": lambda rng, noise: {
        "samples": noise > 0.8,
        "predictor": rng.exponential(size=20),
        "alternative": "greater",
    },
}


@pytest.mark.parametrize("design", NULL_DESIGNS)
def test_with_no_effect_in_smooth_noise_it_seldom_rejects(design):
    rng, runs, alpha = np.random.default_rng(2), 100, 0.1
    inputs = (NULL_DESIGNS[design](rng, smooth_images(rng, 20, 14)) for _ in range(runs))
    erred = [neighbour_bh(**each, alpha=alpha, rng=rng).count > 0 for each in inputs]
    assert np.mean(erred) <= alpha + 3 * np.sqrt(alpha * (1 - alpha) / runs)


def test_a_patch_in_smooth_noise_is_found_more_often_than_by_bh_at_the_level():
    rng, fdps, gains = np.random.default_rng(3), [], []
    truth = np.pad(np.ones((8, 8), dtype=bool), 8)
    for _ in range(30):
        x, y = np.split(smooth_images(rng, 40), 2)
        x += 0.85 * truth
        found = neighbour_bh((x, y), rng=rng).rejected
        fdps.append(found[~truth].sum() / max(found.sum(), 1))
        gains.append(found[truth].mean() - bh(two_sample(x, y).p).rejected[truth].mean())
    assert np.mean(fdps) <= 0.05 + 3 * np.std(fdps) / np.sqrt(30)
    assert np.mean(gains) > 3 * np.std(gains) / np.sqrt(30)


def test_units_and_the_order_of_subjects_and_groups_change_nothing(groups):
    x, y = groups
    found = neighbour_bh((x, y))
    assert found.count > 30
    for other in [(1000 * x, 1000 * y), (x[::-1], np.roll(y, 3, axis=0)), (y, x), (-x, -y)]:
        np.testing.assert_array_equal(neighbour_bh(other).rejected, found.rejected)


def test_the_order_of_a_tables_columns_changes_nothing(groups):
    x, y = (group.reshape(20, -1) for group in groups)
    order = np.random.default_rng(4).permutation(x.shape[1])
    found = neighbour_bh((x, y), neighbours="none").rejected
    again = neighbour_bh((x[:, order], y[:, order]), neighbours="none").rejected
    assert found.any()
    np.testing.assert_array_equal(again, found[order])


def test_a_network_may_be_matrices_or_triangles_with_nodes_in_any_order(networks):
    found = neighbour_bh(networks, neighbours="network").rejected
    assert found[:8, :8].sum() > max(28, 0.8 * found.sum())
    upper, order = np.triu_indices(24, 1), np.random.default_rng(5).permutation(24)
    triangles = neighbour_bh([group[:, *upper] for group in networks], neighbours="network")
    np.testing.assert_array_equal(triangles.rejected, found[upper])
    renamed = neighbour_bh([g[:, order][:, :, order] for g in networks], neighbours="network")
    np.testing.assert_array_equal(renamed.rejected, found[order][:, order])


def test_a_mesh_may_be_dense_or_sparse(groups):
    places = np.argwhere(np.ones((24, 24)))
    adjacency = np.abs(places[:, None] - places).sum(axis=2) == 1
    flat = [group.reshape(20, -1) for group in groups]
    found = neighbour_bh(flat, neighbours=adjacency).rejected
    assert found.reshape(24, 24)[4:12, 4:12].sum() > max(32, 0.8 * found.sum())
    again = neighbour_bh(flat, neighbours=sparse.coo_array(adjacency)).rejected
    np.testing.assert_array_equal(again, found)


def test_what_lies_outside_the_mask_has_no_say(groups):
    mask = np.pad(np.ones((20, 20), dtype=bool), 2)
    found = neighbour_bh(groups, mask=mask).rejected
    assert found.any()
    assert not found[~mask].any()
    spoilt = neighbour_bh([np.where(mask, group, np.inf) for group in groups], mask=mask)
    np.testing.assert_array_equal(spoilt.rejected, found)
    packed = neighbour_bh([group[:, mask] for group in groups], mask=mask)
    np.testing.assert_array_equal(packed.rejected, found[mask])


def test_pairs_are_tested_by_their_differences(groups):
    x, y = groups
    person = 5 * smooth_images(np.random.default_rng(6), 20)
    paired = neighbour_bh((x + person, y + person), pairs=np.tile(np.arange(20), 2))
    assert paired.count > 20
    np.testing.assert_array_equal(paired.rejected, neighbour_bh(x - y).rejected)


def test_an_adjusted_confounder_makes_no_discoveries():
    rng = np.random.default_rng(7)
    age = rng.normal(size=60)
    score, values = age + 0.5 * rng.normal(size=60), smooth_images(rng, 60) + age[:, None, None]
    assert neighbour_bh(values, predictor=score).count > 400
    adjusted = neighbour_bh(values, predictor=score, adjust=age)
    assert adjusted.count == 0
    plain = linear_model(values, score, adjust=age).z
    np.testing.assert_allclose(adjusted.fitted["z"], plain, atol=0.05)


def test_a_one_sided_test_looks_one_way(groups):
    assert neighbour_bh(groups, alternative="greater").rejected[4:12, 4:12].sum() > 32
    assert not neighbour_bh(groups, alternative="less").rejected[4:12, 4:12].any()


def test_a_covariate_that_marks_the_effects_gets_the_weight():
    rng = np.random.default_rng(8)
    x, y = rng.normal(size=(2, 15, 2000))
    x[:, :150] += rng.choice([-1.1, 1.1], 150)
    hint = (np.arange(2000) < 300) + 0.1 * rng.normal(size=2000)
    helped = neighbour_bh((x, y), neighbours="none", covariates=hint)
    assert helped.weights[:150].mean() > 3 * helped.weights[300:].mean()
    assert helped.count > neighbour_bh((x, y), neighbours="none").count


def test_constant_features_are_not_tested_and_missing_values_are_left_out(groups):
    x, y = groups
    x[:, 0], y[:, 0], x[3, 5, 5] = 7, 7, np.nan
    found = neighbour_bh((x, y))
    assert np.isnan(found.fitted["p"][0]).all()
    assert np.isfinite(found.fitted["p"][1:]).all()
    assert "No feature varies" in neighbour_bh((x[:, 0], y[:, 0])).notes[0]


def test_three_subjects_a_group_can_reject_nothing_and_it_says_so(groups):
    found = neighbour_bh((groups[0][:3] + 50, groups[1][:3]))
    assert found.count == 0
    assert "So few subjects" in found.notes[0]


def test_progress_rises_to_one(groups):
    shares = []
    neighbour_bh(groups, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"neighbours": "ring"}, "neighbours must be"),
        ({"neighbours": "network"}, "must be symmetric"),
        ({"neighbours": np.eye(5)}, "adjacency matrix has shape"),
        ({"alternative": "both"}, "alternative must be"),
        ({"predictor": np.arange(40)}, "their own predictor"),
        ({"mask": np.ones((3, 3), dtype=bool)}, "mask has shape"),
        ({"covariates": np.ones(7)}, "covariates has shape"),
    ],
)
def test_bad_input_is_named(groups, options, message):
    with pytest.raises(ValueError, match=message):
        neighbour_bh(groups, **options)


@pytest.mark.parametrize("neighbours", ["none", "network"])
def test_many_effects_of_one_sign_are_not_all_dealt_into_one_fold(neighbours):
    """They carry the average of all tests, so an order by that average would gather them."""
    x, y = np.random.default_rng(9).normal(size=(2, 25, 2415))
    truth = np.triu_indices(70, 1)[1] < 20
    x += 0.85 * truth
    found = neighbour_bh((x, y), neighbours=neighbours).rejected
    assert found[truth].sum() > 1.5 * bh(two_sample(x, y).p).rejected[truth].sum()
