"""Algorithm 1, the max test and aSPU."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from simstudy import methods
from tests.methods.direct.networks import direct_algorithm1, direct_aspu, informative

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("rate", [0, 0.01, 0.2])
def test_algorithm1_is_the_threshold_rule_of_the_paper(rate):
    for seed in range(8):
        z, _, _ = informative(120, seed, rate)
        assert_array_equal(methods.network_fdr(z).rejected, direct_algorithm1(z))


def test_algorithm1_says_when_only_its_ceiling_rejects():
    z = np.zeros(4950)
    z[:2] = -4.13, 4.12  # the ceiling is 4.125
    result = methods.network_fdr(z, 0.001)
    assert np.flatnonzero(result.rejected).tolist() == [0]
    assert "ceiling" in result.notes[0]
    assert result.threshold == result.statistic[0]


@pytest.mark.parametrize(
    ("z", "expected"),
    [([], []), ([0], [0]), ([1], [0]), ([3], [1]), ([[0, np.inf, -np.inf]], [[0, 1, 1]])],
)
def test_few_and_infinite_z_values(z, expected):
    expected = np.array(expected, dtype=bool)
    assert_array_equal(methods.network_fdr(z).rejected, expected, strict=True)
    assert_array_equal(methods.network_gap(z, z).rejected, expected, strict=True)
    assert_array_equal(methods.max_test(z).rejected, np.array(expected.any()), strict=True)


@pytest.mark.parametrize("alpha", [0.01, 0.05])
def test_the_max_test_has_the_critical_value_of_the_paper(alpha):
    q = 4950
    critical = 2 * np.log(q) - np.log(np.log(q)) - np.log(np.pi) - 2 * np.log(-np.log(1 - alpha))
    z = np.zeros(q)
    for margin in (-1e-6, 1e-6):
        z[7] = -np.sqrt(critical + margin)
        result = methods.max_test(z, alpha)
        assert result.rejected == (margin > 0)
        assert result.fitted["p_value"] == pytest.approx(alpha, rel=1e-5)


def draw(kind, rng, shape):
    if kind == "counts":
        return rng.poisson(2, shape)
    if kind in ("bool", "zero_one"):
        return (rng.random(shape) < 0.3).astype(bool if kind == "bool" else float)
    return rng.normal(size=shape).astype(kind)


@pytest.mark.parametrize("kind", ["bool", "zero_one", "counts", "float32", "float64"])
@pytest.mark.parametrize(("nx", "ny", "links"), [(3, 3, 20), (9, 14, 7), (70, 130, 600)])
def test_aspu_is_the_direct_computation(kind, nx, ny, links):
    for seed in range(3):
        rng = np.random.default_rng(seed + 10)
        x, y = draw(kind, rng, (nx, links)), draw(kind, rng, (ny, links))
        result = methods.aspu(x, y, permutations=60, rng=seed)
        p_value, nine = direct_aspu(x, y, 60, seed)
        assert result.fitted["p_value"] == p_value
        assert_allclose(result.fitted["spu_p_values"], nine)


@pytest.mark.parametrize(("scale", "shift"), [(1e200, 0), (1e-200, 0), (1, 1e9)])
def test_aspu_ignores_units(scale, shift):
    x, y = np.random.default_rng(0).normal(size=(2, 20, 50))
    moved = methods.aspu(x * scale + shift, y * scale + shift)
    assert_array_equal(moved.fitted["spu_p_values"], methods.aspu(x, y).fitted["spu_p_values"])


def test_aspu_finds_dense_and_sparse_differences():
    x, y = np.random.default_rng(0).normal(size=(2, 40, 300))
    assert methods.aspu(x + 0.1, y).rejected
    assert methods.aspu(x + 2 * (np.arange(300) == 0), y).rejected
    too_few = methods.aspu(x + 1, y, permutations=10)
    assert not too_few.rejected
    assert "cannot reject" in too_few.notes[0]


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (np.zeros((5, 4)), np.zeros((6, 4))),
        (np.full((5, 2, 2), 0.1), np.full((6, 2, 2), 0.1)),
        (np.zeros((5, 0)), np.zeros((6, 0))),
        ([[1.5, 2]], [[7, 0]]),
    ],
)
def test_aspu_has_no_evidence_in_constant_links_no_links_or_single_subjects(x, y):
    assert methods.aspu(x, y).fitted["p_value"] == 1


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (np.zeros((0, 2)), {}, "at least one subject"),
        ([1, 2], {}, r"shape \(subjects, links\)"),
        ([[1, 2, 3]], {}, "a subject has shape"),
        (np.float32([[1, np.nan]]), {}, "x must not be NaN"),
        ([[1, np.inf]], {}, "x must be finite"),
        ([[1, 2]], {"permutations": 0}, "permutations must be"),
    ],
)
def test_aspu_refusals(x, options, message):
    with pytest.raises(ValueError, match=message):
        methods.aspu(x, [[0, 1], [1, 1]], **options)


@pytest.mark.parametrize("method", ["max_test", "network_fdr"])
def test_refuses_nan(method):
    with pytest.raises(ValueError, match="z must not be NaN"):
        getattr(methods, method)([1, np.nan])
