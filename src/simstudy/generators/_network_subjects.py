"""Draw the subjects of a group of networks, a row of links each.

Table 1 of the network paper takes 4 × 10¹¹ such values, so both draws economise on random bits and
work in pieces that stay in the cache.
"""

import math
from collections.abc import Iterator

import numpy as np
from numba import njit
from numpy.typing import NDArray

from simstudy.generators._single_precision import Singles, box_muller
from simstudy.generators._triangular_products import padded, wishart_links
from simstudy.numerics.arrays import Bools, Floats

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

PIECE = 2**18  # Bernoulli links drawn at a time
WISHART_PIECE = 2**16
UNDECIDED = 2


def bernoulli_subjects(rng: np.random.Generator, means: Floats, n: int) -> Bools:
    """Draw n rows of independent Bernoulli links.

    A link is present if a uniform number is below its mean. The uniform's first byte settles that
    255 times in 256, and the rest is drawn only when it does not.
    """
    state = _state_of(_fast_stream(rng))
    first_byte = np.minimum(np.floor(256 * means), 255).astype(np.uint8)
    remainder = 256 * means - first_byte
    subjects = np.empty((n, means.size), dtype=bool)
    for rows in _pieces(subjects, PIECE // max(means.size, 1)):
        drawn = _words(state, -(-rows.size // 8)).view(np.uint8)[: rows.size].reshape(rows.shape)
        _decide(drawn, first_byte, remainder, state, rows.view(np.uint8))
    return subjects


def wishart_subjects(rng: np.random.Generator, sigma: Floats, df: int, n: int) -> Iterator[Singles]:
    """Yield the entries above the diagonal of n Wishart(sigma / df, df) matrices, in pieces.

    By Bartlett's decomposition W = (RU)ᵀ(RU), where UᵀU = sigma / df and R is upper triangular,
    with χ variables on its diagonal and standard normals above.
    """
    fast = _fast_stream(rng)
    p, rank = len(sigma), min(len(sigma), df)
    root, work = padded(np.linalg.cholesky(sigma / df).T), padded(np.zeros((3, p, p)))
    chi = np.sqrt(fast.chisquare(df - np.arange(rank), (n, rank))).astype(np.float32)
    state = _state_of(fast)
    above = rank * p - rank * (rank + 1) // 2
    for diagonals in _pieces(chi, WISHART_PIECE // max(above, 1)):
        normals = standard_normals(state, (len(diagonals), above))
        yield wishart_links(diagonals, normals, root, p, work)


def standard_normals(state: Words, shape: tuple[int, ...]) -> Singles:
    """Draw single-precision normals, two from each 64 random bits."""
    size = math.prod(shape)
    words = _words(state, -(-size // 2))
    return box_muller(words.view(np.uint32).reshape(2, -1)).ravel()[:size].reshape(shape)


def _fast_stream(rng: np.random.Generator) -> np.random.Generator:
    """Seed numpy's fastest generator from `rng`. Its raw words hold 64 random bits."""
    return np.random.Generator(np.random.SFC64(rng.integers(2**63, size=4)))


def _state_of(fast: np.random.Generator) -> Words:
    """Return the state with which `_words` continues this stream."""
    return fast.bit_generator.state["state"]["state"]


def _pieces(array: NDArray, rows: int) -> Iterator[NDArray]:
    rows = max(rows, 1)
    return (array[start : start + rows] for start in range(0, len(array), rows))


@njit(cache=True)
def _words(state: Words, count: int) -> Words:
    """Advance Doty-Humphrey's SFC64: numpy's very words, without its function call for each."""
    a, b, c, counter = state[0], state[1], state[2], state[3]
    words = np.empty(count, np.uint64)
    for i in range(count):
        words[i] = word = a + b + counter
        rotated = (c << np.uint64(24)) | (c >> np.uint64(40))
        a, b, c = b ^ (b >> np.uint64(11)), c + (c << np.uint64(3)), rotated + word
        counter += np.uint64(1)
    state[0], state[1], state[2], state[3] = a, b, c, counter
    return words


@njit(cache=True)
def _decide(drawn: Bytes, first_byte: Bytes, remainder: Floats, state: Words, out: Bytes) -> None:
    """Set `out` to whether each uniform is below its column's mean, given its `drawn` byte."""
    for i in range(len(drawn)):
        for j in range(first_byte.size):
            out[i, j] = UNDECIDED if drawn[i, j] == first_byte[j] else drawn[i, j] < first_byte[j]
    flat = out.reshape(-1)
    places = _undecided(flat)
    words, row_start = _words(state, places.size), 0
    for k, place in enumerate(places):
        while place >= row_start + first_byte.size:
            row_start += first_byte.size
        flat[place] = (words[k] >> np.uint64(11)) * 2.0**-53 < remainder[place - row_start]


@njit(cache=True)
def _undecided(flat: Bytes) -> NDArray[np.uint32]:
    """Return where `flat` is UNDECIDED. That is rare, so eight bytes are tested at a time."""
    words = flat[: flat.size // 8 * 8].view(np.uint64)
    suspects, count = np.empty(words.size + 1, np.uint32), np.uint64(0)
    for w in range(words.size):
        suspects[count] = w
        count += np.uint64(words[w] & np.uint64(UNDECIDED * 0x0101010101010101) != 0)
    suspects[count] = words.size
    places, found = np.empty(8 * np.int64(count) + 9, np.uint32), np.uint64(0)
    for w in suspects[: np.int64(count) + 1]:
        for k in range(np.uint64(8 * w), np.uint64(min(8 * w + 8, flat.size))):
            places[found] = k
            found += np.uint64(flat[k] == UNDECIDED)
    return places[:found]
