"""The contract that every method keeps, as a test that you can run on your own."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from simstudy.testing._made_up import check_on_made_up_data

__all__ = ["check_method"]


def check_method(
    method: Callable[..., Any],
    *,
    needs: Iterable[str] = (),
    inputs: Mapping[str, str] | None = None,
    options: Mapping[str, Any] | None = None,
    global_test: bool = False,
    strict: bool = False,
    study: str | Mapping[str, Any] | None = None,
) -> None:
    """Call a method as a study would, and assert that it keeps the contract.

    A method returns one decision a test, gives the same answer twice, leaves its inputs alone
    and answers for ties, p = 0 and p = 1. On made-up data it must also find overwhelming signals
    without rejecting most nulls. A method that does so for a vector, but not for a lattice,
    passes with a warning. None of this shows that it controls the false discovery rate; a study
    does.

    Parameters
    ----------
    method : callable
        Its arguments without a default are taken from ``p``, ``z``, ``aux``, ``se``, ``coords``,
        ``samples``, ``x`` and ``y`` (the two samples), ``prior``, ``alpha`` and ``rng``.
    needs, inputs, options : optional
        As in a study's config: further inputs, inputs under other names, and fixed arguments.
    global_test : bool
        The method makes one decision about all tests together.
    strict : bool
        Also ask what the library's methods promise: answers for a lattice, one test, no test,
        lists and integers, and a ValueError for NaN, p outside [0, 1] and mismatched shapes.
    study : str or mapping, optional
        Take the data from the generator of this study, given as for :func:`simstudy.run`. The
        method may then need any input that the generator provides.

    Raises
    ------
    AssertionError
        With a line for each part of the contract that the method breaks.

    Examples
    --------
    >>> from simstudy.testing import check_method
    >>> check_method(lambda p, alpha: p <= alpha / p.size)
    >>> check_method(lambda p, true_prior: p <= 0.01 * true_prior, study="laws_fig2")
    """
    keys: dict[str, Any] = {
        "needs": list(needs),
        "inputs": dict(inputs or {}),
        "options": dict(options or {}),
    }
    if study is None:
        for remark in check_on_made_up_data(method, global_test=global_test, strict=strict, **keys):
            warnings.warn(remark, stacklevel=2)
        return
    if strict:
        raise ValueError("the strict checks use made-up data, so they do not go with a study")
    from simstudy.testing._on_study import check_function

    check_function(method, keys, study)
