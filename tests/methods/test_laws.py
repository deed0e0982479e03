from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from simstudy import methods
from tests.methods.direct.spatial import clustered, dense_laws

pytestmark = pytest.mark.filterwarnings("error")
REFERENCE = Path(__file__).parents[1] / "reference" / "laws"


@pytest.mark.parametrize(
    ("shape", "h", "tau"),
    [
        ((600,), 15, 0.52848131543544041),
        ((30, 20), 3, 0.45023518203923074),
        ((8, 9, 7), 1.5, 0.74627950463671056),
    ],
)
def test_matches_the_authors_r_code(shape, h, tau):
    table = np.genfromtxt(REFERENCE / f"laws_{len(shape)}d.csv.gz", delimiter=",", names=True)
    table = table.reshape(shape, order="F")
    p = 2 * stats.norm.sf(np.abs(table["z"]))
    result = methods.laws(p, bandwidth=h)
    assert result.fitted["tau"] == pytest.approx(tau, abs=1e-12)
    assert_allclose(result.prior, np.maximum(table["pi_hat"], 1e-5), rtol=0, atol=1e-12)
    assert_array_equal(result.rejected, table["reject"])
    assert_array_equal(methods.laws(p, bandwidth=h, floor=1e-4).rejected, table["reject"])
    assert_array_equal(methods.sabha(p, bandwidth=h).rejected, table["reject_sabha"])
    assert_array_equal(methods.bh(p).rejected, table["reject_bh"])


@pytest.mark.parametrize("leave_one_out", [False, True])
@pytest.mark.parametrize("masked", [False, True])
@pytest.mark.parametrize("shape", [(700,), (25, 18), (300, 2), (7, 1, 9, 6), (4, 5, 3, 6)])
def test_matches_the_sum_over_all_pairs(shape, masked, leave_one_out):
    p, _ = clustered(shape)
    mask = np.random.default_rng(1).random(shape) < (0.7 if masked else 1)
    mask[:1] = not masked
    result = methods.laws(np.where(mask, p, np.nan), 0.1, 2.5, mask, leave_one_out=leave_one_out)
    rate, rejected = dense_laws(p, 2.5, mask, 0.1, leave_one_out)
    assert_allclose(result.prior[mask], rate, rtol=0, atol=1e-10)
    assert_array_equal(result.rejected[mask], rejected)
    assert result.count == rejected.sum() > 0
    assert np.isnan(result.prior[~mask]).all()


def test_flipping_or_transposing_the_lattice_changes_nothing():
    p, _ = clustered((30, 12))
    expected = methods.laws(p).rejected
    assert_array_equal(methods.laws(p.T).rejected, expected.T)
    assert_array_equal(methods.laws(p[::-1]).rejected, expected[::-1])


@pytest.mark.parametrize("method", [methods.laws, methods.sabha])
@pytest.mark.parametrize("prior", [0.0, 0.3])
def test_a_constant_prior_gives_adaptive_bh(method, prior):
    p, _ = clustered((400,))
    expected = methods.bh(p, 0.05 / (1 - max(prior, 1e-5)))
    assert_array_equal(method(p, prior=prior).rejected, expected.rejected)


def test_leaving_one_out_keeps_a_p_value_from_its_own_weight():
    p, _ = clustered((400,))
    site = np.flatnonzero(p < 1e-3)[20]
    rates = {}
    for leave_one_out in (False, True):
        result = methods.laws(p, leave_one_out=leave_one_out)
        tau, h = result.fitted["tau"], result.fitted["bandwidth"]
        v = np.exp(-0.5 * ((np.arange(400) - site) / h) ** 2)
        v[site] = 0
        rates[leave_one_out] = result.prior[site]
    assert rates[True] == pytest.approx(1 - v @ (p >= tau) / ((1 - tau) * v.sum()))
    assert rates[False] > rates[True]


def test_leaving_one_out_cuts_the_error_rate_with_no_signal():
    samples = np.random.default_rng(2).random((300, 20, 20))
    plain = np.mean([methods.laws(p).count > 0 for p in samples])
    left_out = np.mean([methods.laws(p, leave_one_out=True).count > 0 for p in samples])
    bound = 0.05 + 3 * np.sqrt(0.05 * 0.95 / 300)
    assert left_out < bound < plain


def test_fallbacks_are_reported():
    result = methods.laws([0.95, 0.99, 0.97])
    assert result.fitted["tau"] == 0.9
    assert "rejects nothing" in result.notes[0]
    result = methods.laws([0.001, 0.5, 0.7], bandwidth=0.1, leave_one_out=True)
    assert_array_equal(result.prior, 1e-5)
    assert "3 of 3 sites have no neighbour" in result.notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bandwidth": 0}, "bandwidth must be a positive number"),
        ({"bandwidth": np.nan}, "bandwidth must be a positive number"),
        ({"bandwidth": "wide"}, "bandwidth must be a positive number"),
        ({"floor": 0.7}, "floor must lie"),
        ({"prior": [0.1]}, "prior has shape"),
        ({"prior": 1.5}, r"prior must lie in \[0, 1\]"),
        ({"prior": 0.1, "leave_one_out": True}, "nothing is estimated"),
    ],
)
def test_refuses_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        methods.laws([0.1, 0.2], **options)
