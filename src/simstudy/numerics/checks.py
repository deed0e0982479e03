"""Turn callers' input into clean arrays, or refuse it with the cause."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from simstudy.numerics.arrays import Bools, Floats


def as_level(alpha: float, name: str = "alpha") -> float:
    """Return a number strictly between 0 and 1."""
    if not isinstance(alpha, Real) or not 0 < float(alpha) < 1:
        raise ValueError(f"{name} must be a number strictly between 0 and 1, not {alpha!r}")
    return float(alpha)


def as_positive(value: float, name: str) -> float:
    """Return a finite number above 0."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise ValueError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def as_floats(
    values: ArrayLike,
    name: str,
    *,
    shape: tuple[int, ...] | None = None,
    mask: Bools | None = None,
    finite: bool = True,
) -> Floats:
    """Return a C-ordered float array without NaN, and without infinities if `finite`.

    Sites where `mask` is false may hold anything. The result can be the caller's own
    array, so never write to it.
    """
    array = as_numbers(values, name)
    if shape is not None and array.shape != shape:
        raise ValueError(f"{name} has shape {array.shape}, but the tests have shape {shape}")
    if not np.isfinite(array).all():
        _refuse(np.isnan(array), mask, array, f"{name} must not be NaN")
        if finite:
            _refuse(np.isinf(array), mask, array, f"{name} must be finite")
    return array


def as_probabilities(
    values: ArrayLike,
    name: str = "p",
    *,
    shape: tuple[int, ...] | None = None,
    mask: Bools | None = None,
) -> Floats:
    """Return a float array with values in [0, 1] wherever `mask` is true."""
    array = as_floats(values, name, shape=shape, mask=mask, finite=False)
    _refuse((array < 0) | (array > 1), mask, array, f"{name} must lie in [0, 1]")
    return array


def as_mask(mask: ArrayLike | None, like: ArrayLike) -> Bools:
    """Return which sites of `like` are tested: all of them if `mask` is None."""
    shape = as_numbers(like, "the first argument").shape
    if mask is None:
        return np.ones(shape, dtype=bool)
    boolean = isinstance(mask, bool) or (type(mask) is np.ndarray and mask.dtype == bool)
    array = np.asarray(mask) if boolean else as_numbers(mask, "mask")
    if array.shape != shape:
        raise ValueError(f"mask has shape {array.shape}, but the tests have shape {shape}")
    if not boolean:
        _refuse((array != 0) & (array != 1), None, array, "mask must hold only 0 and 1")
    return np.ascontiguousarray(array, dtype=bool)


def as_tested_p(p: ArrayLike, mask: ArrayLike | None) -> tuple[Floats, Bools]:
    """Return the p-values, with NaN at untested sites, and which sites are tested."""
    values = as_numbers(p, "p")
    tested = as_mask(mask, values)
    as_probabilities(values, mask=tested)
    return (values if mask is None else np.where(tested, values, np.nan)), tested


def as_numbers(values: ArrayLike, name: str) -> Floats:
    """Return a C-ordered float array, in which missing and masked values are NaN."""
    if values is None:
        raise ValueError(f"{name} must be an array, not None")
    if np.ma.is_masked(values):
        values = np.ma.filled(np.ma.asarray(values).astype(float), np.nan)
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"it holds values of type {array.dtype}")
        array = np.asarray(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None
    if array.ndim == 0:
        raise ValueError(f"{name} must be an array; write a single test as [{values}]")
    return array


def _refuse(bad: Bools, mask: Bools | None, array: Floats, rule: str) -> None:
    if mask is not None:
        bad = bad & mask
    if bad.any():
        first = tuple(int(i) for i in np.unravel_index(np.argmax(bad), bad.shape))
        place = first[0] if len(first) == 1 else first
        raise ValueError(
            f"{rule}: found {array[first]} at index {place} ({bad.sum()} of {bad.size} values)"
        )
