"""Give a procedure that ignores location the argument `mask`."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from simstudy.methods._discoveries import Discoveries
from simstudy.numerics.arrays import Bools
from simstudy.numerics.checks import as_mask, as_numbers

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def within_mask(
    *names: str, subjects_first: bool = False
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Run a function on the sites in its `mask` alone, and put its discoveries on the lattice.

    `names` are the arguments with a value, or a row of values, for each site; the first has the
    lattice's shape. The function itself never sees a mask, and gets flat arrays if there was one.
    """

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        signature = inspect.signature(function)

        @wraps(function)
        def masked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Any:
            call = signature.bind(*args, **kwargs)
            given = call.arguments
            if given.get("mask") is None:
                return function(*args, **kwargs)
            like = as_numbers(given[names[0]], names[0]) if names else given["mask"]
            mask = as_mask(given["mask"], like.sum(axis=0) if subjects_first else like)
            given["mask"] = None
            for name in names:
                if name in given and np.ndim(given[name]) > 0:  # not None or one value for all
                    given[name] = _at_sites(given[name], name, mask, subjects_first)
            try:
                result = function(*call.args, **call.kwargs)
            except ValueError as error:
                if "at index" not in str(error):
                    raise
                raise ValueError(f"{error}, counting only the sites in the mask") from None
            return on_lattice(result, mask) if isinstance(result, Discoveries) else result

        return masked

    return decorate


def _at_sites(values: ArrayLike, name: str, mask: Bools, subjects_first: bool) -> np.ndarray:
    array = as_numbers(values, name)
    sites = array.shape[1:] if subjects_first else array.shape[: mask.ndim]
    if sites != mask.shape:
        raise ValueError(f"{name} has shape {array.shape}, but the tests have shape {mask.shape}")
    return array[:, mask] if subjects_first else array[mask]


def on_lattice(result: Discoveries, mask: Bools) -> Discoveries:
    """Put the arrays of a result on the lattice, with NaN or False at untested sites."""
    if result.rejected.ndim == 0:  # a global test
        return result

    def spread(values: Any) -> Any:
        if not isinstance(values, np.ndarray) or values.shape != result.rejected.shape:
            return values
        whole = np.zeros_like(mask) if values.dtype == bool else np.full(mask.shape, np.nan)
        whole[mask] = values
        return whole

    arrays = ("rejected", "statistic", "weights", "prior")
    return replace(
        result,
        fitted={name: spread(values) for name, values in result.fitted.items()},
        **{name: spread(getattr(result, name)) for name in arrays},
    )
