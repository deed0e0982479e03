"""The nine statistics of aSPU for many labellings of the subjects at once.

The scores of all labellings are one matrix product, of which neither factor needs multiplying. For
binary links, 64 subjects share a word and the product is a count of bits. For others, four subjects
have only 16 labellings, whose sums are tabled. Links are taken in strips, so the scores are never
stored whole.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import njit
from numba.extending import intrinsic
from numpy.typing import NDArray

from simstudy.numerics.arrays import Bools, Floats

Singles = NDArray[np.float32]
Words = NDArray[np.uint64]

STRIP = 320  # links; at a power of two, the rows of a table would evict each other from the cache
TABLES = 8  # of four subjects each, added at a time
LINE = 16  # values in a cache line


def powered_scores(x: NDArray, y: NDArray, in_x: Bools) -> Floats:
    """Return |Σ U^γ| for γ = 1, ..., 8 and max |U|, a row for each labelling in `in_x`.

    U is the difference of the group means, times a constant that makes it exact for counts.
    """
    scores = _binary_scores if _is_binary(x) and _is_binary(y) else _real_scores
    statistics = np.zeros((len(in_x), 9))
    for strip in scores(x, y, in_x) if x.size else ():
        _add_powers(strip, statistics)
    return np.abs(statistics)


def _is_binary(group: NDArray) -> bool:
    return group.dtype == bool or all(((row == 0) | (row == 1)).all() for row in group)


def _whole_labels(nx: int, ny: int) -> tuple[int, int]:
    """Return the least whole numbers in the ratio of 1 / nx to -1 / ny."""
    common = math.gcd(nx, ny)
    return ny // common, -nx // common


def _real_scores(x: NDArray, y: NDArray, in_x: Bools) -> Iterator[Singles]:
    bits = np.pad(in_x, [(0, 0), (0, -in_x.shape[1] % (4 * TABLES))]).reshape(len(in_x), -1, 4)
    patterns = np.ascontiguousarray(np.packbits(bits, axis=2, bitorder="little")[..., 0].T)
    inside, outside = (np.float32(label) for label in _whole_labels(len(x), len(y)))
    kind = np.result_type(x, y, np.float32)
    x, y = np.ascontiguousarray(x, kind), np.ascontiguousarray(y, kind)
    # Scores ignore a shift of each link and a common scale. Removing both first lets single
    # precision serve any data, and a power of two keeps counts exact.
    shrink = math.ldexp(1, -max(math.frexp(max(_largest(x), _largest(y)))[1], -1000))
    tables, scores = _aligned(TABLES, 16, STRIP), _aligned(len(in_x), STRIP)
    for start in range(0, x.shape[1], STRIP):
        _tabled_scores(x, y, start, shrink, patterns, (outside, inside), tables, scores)
        yield np.ascontiguousarray(scores[:, : x.shape[1] - start])


def _aligned(*shape: int) -> Singles:
    """Allocate from the start of a cache line, so that no vector straddles two."""
    memory = np.empty(math.prod(shape) + LINE, np.float32)
    return memory[-memory.ctypes.data // 4 % LINE :][: math.prod(shape)].reshape(shape)


def _binary_scores(x: NDArray, y: NDArray, in_x: Bools) -> Iterator[Singles]:
    def packed(first: NDArray, second: NDArray) -> Words:
        split = -(-len(first) // 64)
        used = split + -(-len(second) // 64)
        words = np.zeros((used + -used % 4, first.shape[1]), np.uint64)
        _pack(np.ascontiguousarray(first, bool), words[:split])
        _pack(np.ascontiguousarray(second, bool), words[split:])
        return words

    links = packed(x, y)
    members = packed(in_x.T[: len(x)], in_x.T[len(x) :])
    totals = np.bitwise_count(links).sum(axis=0, dtype=np.int64)
    inside, outside = _whole_labels(len(x), len(y))
    for start in range(0, x.shape[1], STRIP):
        strip = slice(start, start + STRIP)
        words = np.ascontiguousarray(links[:, strip])
        yield _weighted_bit_counts(words, members, inside - outside, outside * totals[strip])


@njit(cache=True)
def _largest(group: NDArray) -> float:
    sizes = np.zeros_like(group[0])
    for i in range(len(group)):
        for j in range(sizes.size):
            sizes[j] = max(sizes[j], abs(group[i, j]))
    return sizes.max()


@njit(cache=True)
def _tabled_scores(
    x: NDArray,
    y: NDArray,
    start: int,
    shrink: float,
    patterns: NDArray[np.uint8],
    labels: tuple[np.float32, np.float32],
    tables: Singles,
    scores: Singles,
) -> None:
    """Set the scores of the strip at `start`.

    Bit i of ``patterns[g, b]`` chooses which of the two `labels` subject 4 g + i has in row b.
    """
    origin = x[0, start : start + STRIP].astype(np.float64) * shrink
    subjects = np.empty((4 * TABLES, origin.size), np.float32)
    scores[:] = 0
    for first in range(0, len(patterns), TABLES):
        for k in range(len(subjects)):
            i = 4 * first + k
            if i >= len(x) + len(y):
                subjects[k] = 0
                continue
            row = x[i, start:] if i < len(x) else y[i - len(x), start:]
            for j in range(origin.size):
                subjects[k, j] = row[j] * shrink - origin[j]
        for t in range(TABLES):
            _fill_table(subjects[4 * t : 4 * t + 4], labels, tables[t])
        for b in range(len(scores)):
            p0, p1, p2, p3, p4, p5, p6, p7 = patterns[first : first + TABLES, b]
            for j in range(origin.size):
                low = (tables[0, p0, j] + tables[1, p1, j]) + (tables[2, p2, j] + tables[3, p3, j])
                high = (tables[4, p4, j] + tables[5, p5, j]) + (tables[6, p6, j] + tables[7, p7, j])
                scores[b, j] += low + high


@njit(cache=True)
def _fill_table(four: Singles, labels: tuple[np.float32, np.float32], table: Singles) -> None:
    """Set row k to the sum of four subjects, each times the label that its bit of k chooses."""
    for k in range(16):
        a, b, c, d = labels[k & 1], labels[k >> 1 & 1], labels[k >> 2 & 1], labels[k >> 3]
        for j in range(four.shape[1]):
            table[k, j] = (a * four[0, j] + b * four[1, j]) + (c * four[2, j] + d * four[3, j])


@njit(cache=True)
def _pack(rows: Bools, words: Words) -> None:
    """Put each run of 64 rows into the bits of one row of `words`, which start as zeros."""
    byte = np.empty(rows.shape[1], np.uint8)
    for first in range(0, len(rows), 8):
        byte[:] = 0
        for i in range(first, min(first + 8, len(rows))):
            row = rows[i].view(np.uint8)
            for j in range(byte.size):
                byte[j] += byte[j] + row[j]
        target, shift = words[first // 64], np.uint64(first % 64)
        for j in range(byte.size):
            target[j] |= np.uint64(byte[j]) << shift


@intrinsic
def _bit_count(typing_context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@njit(cache=True, inline="always")
def _shared(first: np.uint64, second: np.uint64) -> np.uint64:
    return _bit_count(first & second)  # type: ignore[call-arg]


@njit(cache=True)
def _weighted_bit_counts(links: Words, members: Words, weight: int, offset: NDArray) -> Singles:
    """Return `weight` times the number of members who have each link, plus `offset`."""
    scores = np.empty((members.shape[1], links.shape[1]), np.float32)
    counts = np.zeros(links.shape[1], np.uint64)
    for b in range(members.shape[1]):
        for w in range(0, len(links), 4):
            m0, m1, m2, m3 = members[w, b], members[w + 1, b], members[w + 2, b], members[w + 3, b]
            for j in range(counts.size):
                low = _shared(links[w, j], m0) + _shared(links[w + 1, j], m1)
                counts[j] += low + _shared(links[w + 2, j], m2) + _shared(links[w + 3, j], m3)
        for j in range(counts.size):
            scores[b, j] = weight * np.int64(counts[j]) + offset[j]
            counts[j] = 0
    return scores


@njit(cache=True, fastmath={"reassoc", "contract"})
def _add_powers(scores: Singles, statistics: Floats) -> None:
    magnitudes = scores.view(np.uint32)  # without the sign, floats are ordered as their bits are
    for b in range(len(scores)):
        s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = 0.0
        largest = np.uint32(0)
        for j in range(scores.shape[1]):
            u = np.float64(scores[b, j])
            u2 = u * u
            u3, u4 = u2 * u, u2 * u2
            s1, s2, s3, s4 = s1 + u, s2 + u2, s3 + u3, s4 + u4
            s5, s6, s7, s8 = s5 + u4 * u, s6 + u4 * u2, s7 + u4 * u3, s8 + u4 * u4
            largest = max(largest, np.uint32(magnitudes[b, j] & 0x7FFFFFFF))
        for power, total in enumerate((s1, s2, s3, s4, s5, s6, s7, s8)):
            statistics[b, power] += total
        statistics[b, 8] = max(statistics[b, 8], np.uint32(largest).view(np.float32))
