"""The nine statistics of aSPU for many labellings of the subjects at once.

The scores of all labellings are one matrix product. For binary links, 64 subjects share a word and
the product is a count of bits. Links are taken in strips, so the scores are never stored whole.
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

STRIP = 512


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
    labels = np.where(in_x, *_whole_labels(len(x), len(y))).astype(np.float32)
    # Scores ignore a shift of each link and a common scale. Removing both first lets single
    # precision serve any data, and a power of two keeps counts exact.
    largest = max(max(float(group.max()), -float(group.min())) for group in (x, y))
    shrink = math.ldexp(1, -max(math.frexp(largest)[1], -1000))
    kind = np.result_type(x, y, np.float32)
    x, y = np.ascontiguousarray(x, kind), np.ascontiguousarray(y, kind)
    for start in range(0, x.shape[1], STRIP):
        origin = x[0, start : start + STRIP].astype(float) * shrink
        strip = np.empty((len(x) + len(y), origin.size), dtype=np.float32)
        _recentre(x, start, shrink, origin, strip[: len(x)])
        _recentre(y, start, shrink, origin, strip[len(x) :])
        yield labels @ strip


def _binary_scores(x: NDArray, y: NDArray, in_x: Bools) -> Iterator[Singles]:
    def packed(first: NDArray, second: NDArray) -> Words:
        return np.vstack([_pack(np.ascontiguousarray(part, bool)) for part in (first, second)])

    links = packed(x, y)
    members = packed(in_x.T[: len(x)], in_x.T[len(x) :])
    totals = np.bitwise_count(links).sum(axis=0, dtype=np.int64)
    inside, outside = _whole_labels(len(x), len(y))
    for start in range(0, x.shape[1], STRIP):
        strip = slice(start, start + STRIP)
        words = np.ascontiguousarray(links[:, strip])
        yield _weighted_bit_counts(words, members, inside - outside, outside * totals[strip])


@njit(cache=True)
def _recentre(group: NDArray, start: int, shrink: float, origin: Floats, out: Singles) -> None:
    for i in range(len(group)):
        row = group[i, start:]
        for j in range(origin.size):
            out[i, j] = row[j] * shrink - origin[j]


@njit(cache=True)
def _pack(rows: Bools) -> Words:
    """Put each run of 64 rows into the bits of one row of words."""
    words = np.zeros(((len(rows) + 63) // 64, rows.shape[1]), np.uint64)
    for i in range(len(rows)):
        row, target, bit = rows[i], words[i // 64], np.uint64(i % 64)
        for j in range(row.size):
            target[j] |= np.uint64(row[j]) << bit
    return words


@intrinsic
def _bit_count(typing_context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@njit(cache=True)
def _weighted_bit_counts(links: Words, members: Words, weight: int, offset: NDArray) -> Singles:
    """Return `weight` times the number of members who have each link, plus `offset`."""
    scores = np.empty((members.shape[1], links.shape[1]), np.float32)
    counts = np.zeros(links.shape[1], np.uint64)
    for b in range(members.shape[1]):
        for w in range(len(links)):
            member = members[w, b]
            for j in range(counts.size):
                counts[j] += _bit_count(links[w, j] & member)  # type: ignore[call-arg]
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
