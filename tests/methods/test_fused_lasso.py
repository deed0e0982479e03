"""The fused lasso against a general convex solver."""

import cvxpy as cp
import numpy as np
import pytest
from scipy import ndimage

from simstudy.methods._fdr_smoothing.fused_lasso import FusedLasso
from tests.methods.direct.fdr_smoothing import minimise, total_variation


def general_solution(y, mask, penalty):
    x = cp.Variable(y.size)
    minimise(cp.sum_squares(y - x) / 2 + penalty * total_variation(x, mask))
    return x.value


@pytest.mark.parametrize("kept", [1, 0.7])
@pytest.mark.parametrize("shape", [(150,), (1, 40), (17, 19), (6, 7, 5), (3, 4, 3, 4)])
def test_a_sequence_of_problems_matches_cvxpy(shape, kept):
    rng = np.random.default_rng(len(shape))
    mask = rng.random(shape) < kept
    signal = (ndimage.gaussian_filter(rng.normal(size=shape), 2) > 0)[mask]
    lasso = FusedLasso(mask)
    for penalty, noise in [(1.5, 0.3), (0.3, 0.3), (0.28, 0), (0.02, 1), (0.6, 1), (0.2, 0.5)]:
        y = signal + noise * rng.normal(size=signal.size)
        lasso.relevel(rng.random(y.size), penalty)  # no earlier state may matter
        x = lasso.solve(y, penalty)
        np.testing.assert_allclose(x, general_solution(y, mask, penalty), atol=2e-5)
        np.testing.assert_allclose(lasso.relevel(y, penalty), x, atol=1e-12)


@pytest.mark.parametrize("decimals", [0, 1, 12])
def test_warm_and_cold_starts_agree_and_count_the_same_plateaus(decimals):
    rng = np.random.default_rng(decimals)
    mask = rng.random((60, 70)) < 0.9
    warm = FusedLasso(mask)
    for penalty in [1, 0.5, 0.25, 0.125, 0.3]:
        y = rng.random(mask.sum()).round(decimals)
        x = warm.solve(y, penalty)
        np.testing.assert_allclose(x, FusedLasso(mask).solve(y, penalty), atol=1e-8)
        image = np.full(mask.shape, np.nan)
        image[mask] = x
        levels = np.sort(x)[np.diff(np.sort(x), prepend=-1) > 1e-8]
        regions = sum(ndimage.label(np.abs(image - level) < 1e-8)[1] for level in levels)
        assert warm.count_plateaus(x, 1e-8) == regions


def test_sites_without_neighbours_keep_their_values():
    mask = np.indices((4, 4)).sum(axis=0) % 2 == 0
    np.testing.assert_array_equal(FusedLasso(mask).solve(np.arange(8.0), 1.0), np.arange(8))
