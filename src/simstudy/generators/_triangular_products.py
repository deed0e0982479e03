"""The two triangular products of Bartlett's decomposition, in single precision.

Together they need a sixth of the arithmetic of two full products. BLAS cannot skip so many zeros
in matrices this small, so they are built from tiles that are summed in vector registers.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from simstudy.generators._single_precision import Singles

ROWS, COLUMNS = 8, 16  # of a tile; its rows are a cache line each


def padded(matrices: np.ndarray) -> Singles:
    """Fill square matrices up with zeros to whole tiles, which begin on cache lines."""
    p = matrices.shape[-1]
    side = -(-p // COLUMNS) * COLUMNS
    size = matrices.size // p**2 * side**2
    memory = np.zeros(size + COLUMNS, np.float32)
    start = -memory.ctypes.data // memory.itemsize % COLUMNS
    result = memory[start : start + size].reshape(*matrices.shape[:-2], side, side)
    result[..., :p, :p] = matrices
    return result


@njit(cache=True)
def wishart_links(
    diagonals: Singles, above: Singles, root: Singles, p: int, work: Singles
) -> Singles:
    """Return the entries above the diagonal of (RU)ᵀ(RU), a row for each upper triangular R.

    R's entries are in `diagonals` and, column by column, in `above`. U is `root`, `padded` from
    p columns. `work` is three padded matrices of zeros, which may serve again for the same shapes.
    """
    rank = diagonals.shape[1]
    links = np.empty((len(diagonals), p * (p - 1) // 2), np.float32)
    transposed, factor, product = work[0], work[1], work[2]
    for subject in range(len(diagonals)):
        start = 0
        for j in range(p):
            _copy(above[subject, start:], transposed[j], min(j, rank))  # type: ignore[call-arg]
            start += min(j, rank)
            if j < rank:
                transposed[j, j] = diagonals[subject, j]
        for left in range(0, p, COLUMNS):
            right = min(left + COLUMNS, p)
            for top in range(0, min(right, rank), ROWS):
                _tile(transposed, root, top, left, top, right, factor)  # type: ignore[call-arg]
            for top in range(0, right, ROWS):
                _tile(factor, factor, top, left, 0, top + ROWS, product)  # type: ignore[call-arg]
        start = 0
        for i in range(p - 1):
            _copy(product[i, i + 1 :], links[subject, start:], p - 1 - i)  # type: ignore[call-arg]
            start += p - 1 - i
    return links


@intrinsic
def _copy(typing_context: Any, source: Any, target: Any, count: Any) -> Any:
    """Copy the start of a contiguous vector. For short ones, C's memcpy beats a compiled loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        origin, goal = (
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip(signature.args[:2], arguments, strict=False)
        )
        cgutils.raw_memcpy(builder, goal, origin, arguments[2], 4)

    return types.void(source, target, types.intp), generate


@intrinsic
def _tile(
    typing_context: Any, a: Any, b: Any, top: Any, left: Any, first: Any, end: Any, out: Any
) -> Any:
    """Set the tile of `out` at (top, left) to that of ``a[first:end].T @ b[first:end]``.

    The three are padded alike. This is LLVM's own code because numba has no vector type.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        a, b, out = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 1, 6)
        )
        top, left, first, end = arguments[2:6]
        side, vector = builder.extract_value(a.shape, 1), ir.VectorType(ir.FloatType(), COLUMNS)
        zeros = ir.Constant(ir.VectorType(ir.IntType(32), COLUMNS), None)

        def entry(array: Any, row: Any, column: Any) -> Any:
            return builder.gep(array.data, [builder.add(builder.mul(row, side), column)])

        def line(array: Any, row: Any) -> Any:
            return builder.bitcast(entry(array, row, left), vector.as_pointer())

        rows = [builder.add(top, top.type(i)) for i in range(ROWS)]
        sums = [cgutils.alloca_once_value(builder, vector(None)) for _ in rows]
        with cgutils.for_range_slice(builder, first, end, first.type(1)) as (k, _):
            values = builder.load(line(b, k), align=4)
            for row, total in zip(rows, sums, strict=True):
                factor = builder.insert_element(
                    vector(None), builder.load(entry(a, k, row)), k.type(0)
                )
                factors = builder.shuffle_vector(factor, factor, zeros)
                term = builder.fmul(factors, values, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        for row, total in zip(rows, sums, strict=True):
            builder.store(builder.load(total), line(out, row), align=4)

    return types.void(a, b, *[types.intp] * 4, out), generate
