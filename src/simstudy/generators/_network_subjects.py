"""Draw the subjects of a group of networks, a row of links each.

Table 1 of the network paper takes 4 × 10¹¹ such values, so both draws economise on random bits and
work in pieces that stay in the cache.
"""

from collections.abc import Iterator

import numpy as np
from numba import njit
from numpy.typing import NDArray

from simstudy.numerics.arrays import Bools, Floats

Singles = NDArray[np.float32]

PIECE = 2**18  # values drawn at a time
PANEL = 16  # rows of a triangular matrix multiplied at a time


def bernoulli_subjects(rng: np.random.Generator, means: Floats, n: int) -> Bools:
    """Draw n rows of independent Bernoulli links.

    A link is present if a uniform number is below its mean. The uniform's first byte settles that
    255 times in 256, and the rest is drawn only when it does not.
    """
    fast = _fast_stream(rng)
    first_byte = np.minimum(np.floor(256 * means), 255).astype(np.uint8)
    remainder = 256 * means - first_byte
    subjects = np.empty((n, means.size), dtype=bool)
    for rows in _pieces(subjects, PIECE // max(means.size, 1)):
        words = fast.bit_generator.random_raw(-(-rows.size // 8))
        drawn = words.view(np.uint8)[: rows.size].reshape(rows.shape)
        np.less(drawn, first_byte, out=rows)
        open_cases = np.flatnonzero(drawn == first_byte)
        rows.ravel()[open_cases] = fast.random(open_cases.size) < remainder[open_cases % means.size]
    return subjects


def wishart_subjects(rng: np.random.Generator, sigma: Floats, df: int, n: int) -> Iterator[Singles]:
    """Yield the entries above the diagonal of n Wishart(sigma / df, df) matrices, in pieces.

    By Bartlett's decomposition W = (RU)ᵀ(RU), where UᵀU = sigma / df and R is upper triangular,
    with χ variables on its diagonal and standard normals above. Multiplying in panels skips the
    zeros of both triangles.
    """
    fast = _fast_stream(rng)
    p, rank = len(sigma), min(len(sigma), df)
    root = np.ascontiguousarray(np.linalg.cholesky(sigma / df).T, dtype=np.float32)
    chi = np.sqrt(fast.chisquare(df - np.arange(rank), (n, rank)))
    batch = min(max(2 * PIECE // p**2, 1), n)
    workspace = np.zeros((2, batch, p, p), dtype=np.float32)
    for diagonals in _pieces(chi, batch):
        factor, product = workspace[:, : len(diagonals)]
        for top in range(0, rank, PANEL):
            rows = slice(top, min(top + PANEL, rank))
            panel = standard_normals(fast, factor[:, rows, top:].shape)
            _make_triangular(panel, np.ascontiguousarray(diagonals[:, rows]))
            np.matmul(panel, root[top:, top:], out=factor[:, rows, top:])
        for top in range(0, p, PANEL):
            used = factor[:, : top + PANEL, top:]
            np.matmul(used[:, :, :PANEL].mT, used, out=product[:, top : top + PANEL, top:])
        yield _above_diagonal(product)


def standard_normals(rng: np.random.Generator, shape: tuple[int, ...]) -> Singles:
    """Draw single-precision normals by Box and Muller's transform, which numpy vectorises."""
    size = int(np.prod(shape))
    words = rng.bit_generator.random_raw(-(-size // 2))
    radius, angle = pairs = _radius_and_angle_uniforms(words.view(np.uint32).reshape(2, -1))
    np.log(radius, out=radius)
    radius *= -2
    np.sqrt(radius, out=radius)
    sine = np.sin(angle)
    np.multiply(np.cos(angle, out=angle), radius, out=angle)
    radius *= sine
    return pairs.ravel()[:size].reshape(shape)


def _fast_stream(rng: np.random.Generator) -> np.random.Generator:
    """Seed numpy's fastest generator from `rng`. Its raw words hold 64 random bits."""
    return np.random.Generator(np.random.SFC64(rng.integers(2**63, size=4)))


def _pieces(array: NDArray, rows: int) -> Iterator[NDArray]:
    rows = max(rows, 1)
    return (array[start : start + rows] for start in range(0, len(array), rows))


@njit(cache=True)
def _radius_and_angle_uniforms(bits: NDArray[np.uint32]) -> Singles:
    """Scale one row of random integers to (0, 1] and the other to [0, 2π]."""
    uniforms = np.empty(bits.shape, np.float32)
    for i in range(bits.shape[1]):
        uniforms[0, i] = (np.float32(bits[0, i]) + np.float32(0.5)) * np.float32(2.0**-32)
        uniforms[1, i] = np.float32(bits[1, i]) * np.float32(2 * np.pi * 2.0**-32)
    return uniforms


@njit(cache=True)
def _make_triangular(panels: Singles, diagonals: Floats) -> None:
    for subject in range(panels.shape[0]):
        for i in range(panels.shape[1]):
            for j in range(i):
                panels[subject, i, j] = 0
            panels[subject, i, i] = diagonals[subject, i]


@njit(cache=True)
def _above_diagonal(matrices: Singles) -> Singles:
    n, p, _ = matrices.shape
    links = np.empty((n, p * (p - 1) // 2), np.float32)
    for subject in range(n):
        start = 0
        for i in range(p - 1):
            row, target = matrices[subject, i, i + 1 :], links[subject, start:]
            for j in range(row.size):
                target[j] = row[j]
            start += row.size
    return links
