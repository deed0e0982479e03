"""The compiled pieces of the network generators against numpy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from simstudy.generators._network_subjects import (
    _fast_stream,
    _state_of,
    _words,
    bernoulli_subjects,
)
from simstudy.generators._single_precision import box_muller, log_counts
from simstudy.generators._triangular_products import padded, wishart_links


def test_the_words_continue_numpys_stream():
    fast = _fast_stream(np.random.default_rng(0))
    fast.random(5)
    state = _state_of(fast)
    ours = np.concatenate([_words(state, count) for count in (3, 0, 997)])
    assert_array_equal(ours, fast.bit_generator.random_raw(1000))


@pytest.mark.parametrize(("n", "links"), [(1, 1), (3001, 1), (3, 5), (77, 1003)])
def test_bernoulli_links_compare_a_byte_and_then_a_uniform(n, links):
    means = np.random.default_rng(1).random(links)
    fast = _fast_stream(np.random.default_rng(n))
    first = fast.bit_generator.random_raw(-(-n * links // 8)).view(np.uint8)[: n * links]
    uniforms = first.reshape(n, links).astype(float)
    ties = uniforms == np.floor(256 * means)
    uniforms[ties] += fast.random(ties.sum())
    assert_array_equal(
        bernoulli_subjects(np.random.default_rng(n), means, n), uniforms < 256 * means
    )


def test_box_muller_is_the_formula():
    bits = np.random.default_rng(0).integers(2**32, size=(2, 50_001), dtype=np.uint32)
    bits[:, :7] = [0, 1, 2**30 - 1, 2**30, 2**31, 3 * 2**30, 2**32 - 1]
    uniforms = (bits[0].astype(np.float32) + np.float32(0.5)).astype(float) / 2**32
    radius, angle = np.sqrt(-2 * np.log(uniforms)), 2 * np.pi * (bits[1] / 2**32)
    assert_allclose(box_muller(bits), radius * [np.sin(angle), np.cos(angle)], atol=2e-6)


@pytest.mark.parametrize("added", [0, 1])
def test_log_counts_are_the_formula(added):
    w = np.r_[np.random.default_rng(0).normal(0, 8, 50_000), -600, 600].astype(np.float32)
    exact = np.exp(w.astype(float))
    clear = (np.abs(exact % 1 - 0.5) > 1e-6 * exact) | (exact > 1e6)  # of a tie in rounding
    log_counts(w, added, out := np.empty_like(w))
    expected = np.log(np.maximum(np.rint(exact) + added, 1))
    assert clear.mean() > 0.95
    assert_allclose(out[clear], expected[clear], rtol=5e-7)


@pytest.mark.parametrize(("p", "rank"), [(2, 2), (16, 16), (17, 17), (41, 41), (41, 11), (24, 1)])
def test_wishart_links_are_the_full_products(p, rank):
    rng = np.random.default_rng(p)
    r, root = np.triu(rng.normal(size=(3, rank, p))), np.triu(rng.normal(size=(p, p)))
    diagonals = np.ascontiguousarray(r.diagonal(axis1=1, axis2=2), np.float32)
    above = np.ascontiguousarray(r.mT[:, np.tri(p, rank, -1, dtype=bool)], np.float32)
    links = wishart_links(diagonals, above, padded(root), p, padded(np.zeros((3, p, p))))
    expected = (r @ root).mT @ (r @ root)
    assert_allclose(links, expected[:, *np.triu_indices(p, 1)], atol=1e-6 * expected.max())
