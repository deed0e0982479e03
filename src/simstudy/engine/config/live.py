"""Studies that are given as Python objects, with functions that exist only in this process."""

import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from simstudy.engine.errors import config_error, short_path
from simstudy.engine.store.footprints import is_package, node_of, version_of

GIVEN = Path("study")  # stands for the file in error messages
_PREFIX = "<live "
_FUNCTION_KEYS = ("generator", "methods", "measures")

_functions: dict[str, Callable[..., Any]] = {}
_first_seen: dict[int, tuple[object, str]] = {}


def is_live(reference: str) -> bool:
    """Tell a reference to a function object from one to a file or module."""
    return reference.startswith(_PREFIX)


def live_function(reference: str) -> Callable[..., Any]:
    """Return the function object that `as_config` gave this reference."""
    return _functions[reference]


@contextmanager
def as_config(keys: Mapping[str, Any], source: Path | str = GIVEN) -> Iterator[dict[str, Any]]:
    """Yield the keys as YAML would give them, with a passing reference for each function.

    No reference is given twice, so no stored row is ever taken for one of such a function.
    """
    before = set(_functions)
    try:
        yield _plain(keys, (), source)
    finally:
        for reference in _functions.keys() - before:
            del _functions[reference]


def _plain(value: Any, at: tuple[str, ...], source: Path | str) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item, (*at, str(key)), source) for key, item in value.items()}
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and at[0] == "grid"):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item, (*at, str(i)), source) for i, item in enumerate(value)]
    if isinstance(value, Path):
        return str(value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    inside = at[1:] if at[0] == "generator" else at[2:]
    is_entry = at[0] == "generator" or len(at) > 1
    if callable(value) and at[0] in _FUNCTION_KEYS and is_entry and inside in ((), ("function",)):
        return _reference(value) if inside else {"function": _reference(value)}
    raise config_error(
        source,
        ".".join(at),
        f"a study holds numbers, text and lists, not a value of type {type(value).__name__}; "
        "write it as a list, or bind it to its function with functools.partial",
    )


def _reference(function: Callable[..., Any]) -> str:
    inner = getattr(function, "func", function)  # of a partial
    for file in sorted(set(_edited_files(inner, set()))):
        warnings.warn(
            f"{short_path(Path(file))} was edited after Python loaded it, so the function that you "
            "passed still runs the old code. Reload and import it again, or name the function as "
            "'file.py:name', which always takes the file as it is",
            stacklevel=2,
        )
    # The name enters the seeds, as it would from a file.
    reference = f"{_PREFIX}{uuid.uuid4().hex}>:{getattr(inner, '__name__', type(inner).__name__)}"
    _functions[reference] = function
    return reference


def _edited_files(thing: Any, visited: set[int]) -> Iterator[str]:
    """Yield the user's files that changed since a function, or what it names, was first seen."""
    if id(thing) in visited or not isinstance(thing, FunctionType | ModuleType):
        return
    visited.add(id(thing))
    loaded: object
    if isinstance(thing, FunctionType):
        loaded, file = thing.__code__, thing.__code__.co_filename
        named = [thing.__globals__.get(name) for name in _names_in(thing.__code__)]
    else:  # reloading gives a module a new spec
        loaded, file = thing.__spec__, getattr(thing, "__file__", None) or "<built in>"
        named = list(vars(thing).values())
    node = node_of(file)
    if node is None or is_package(node):
        if not file.startswith("<") or isinstance(thing, ModuleType):
            return
    elif Path(node).is_file():
        version = version_of(node)
        if _first_seen.setdefault(id(loaded), (loaded, version))[1] != version:
            yield node
    for other in named:
        yield from _edited_files(other, visited)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
