"""Find the function that a config names, and check values against its signature."""

import importlib
import importlib.util
import inspect
import json
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, get_type_hints

from pydantic import TypeAdapter, ValidationError

from simstudy.engine.errors import describe, unknown
from simstudy.engine.store.digests import canonical, digest

Function = Callable[..., Any]


@cache
def load_function(reference: str) -> Function:
    """Import ``file.py:name`` or ``package.module:name``; a ValueError says why that fails."""
    location, _, name = reference.rpartition(":")
    if not location or not name:
        raise ValueError(f"write 'file.py:name' or 'package.module:name', not {reference!r}")
    if location.endswith(".py") and not Path(location).is_file():
        raise ValueError(f"there is no file {location!r} in {Path.cwd()}")
    try:
        module = _import(location)
        function = getattr(module, name, None)
    except (Exception, SystemExit) as error:
        raise ValueError(f"importing {location} raised {type(error).__name__}: {error}") from error
    if not callable(function):
        names = [n for n in dir(module) if not n.startswith("_")]
        raise ValueError(f"in {location}: {unknown('function', name, names)}")
    return function


@cache
def parameters_of(function: Function) -> dict[str, inspect.Parameter]:
    """Return the parameters that can be passed by name."""
    return {
        name: parameter
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    }


def accepts(function: Function, name: str) -> bool:
    """Tell whether `function` takes an argument called `name`."""
    return name in parameters_of(function) or any(
        p.kind is p.VAR_KEYWORD for p in inspect.signature(function).parameters.values()
    )


def checked_argument(function: Function, name: str, value: Any) -> Any:
    """Return `value` as the annotation of `name` wants it; a ValueError says why it is unfit."""
    if not accepts(function, name):
        raise ValueError(unknown("argument", name, parameters_of(function).keys() - {"rng"}))
    adapter = _adapter(function, name)
    if adapter is None:
        return value
    try:  # through JSON, where strict mode still lets a list be a tuple
        return adapter.validate_json(json.dumps(canonical(value), default=str), strict=True)
    except ValidationError as failure:
        raise ValueError(describe(failure.errors()[0])) from None


@cache
def _adapter(function: Function, name: str) -> TypeAdapter[Any] | None:
    try:
        return TypeAdapter(get_type_hints(function, include_extras=True)[name])
    except Exception:  # no annotation, or one such as an array that pydantic cannot check
        return None


@cache
def _import(location: str) -> ModuleType:
    if location.split(".")[0] == "simstudy" and not location.endswith(".py"):
        return importlib.import_module(location)
    # Bytecode is matched by size and whole seconds, so it can hide a quick edit.
    writes_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        sys.path.append(str(Path.cwd()))
        if not location.endswith(".py"):
            return importlib.import_module(location)
        file = Path(location).resolve()
        sys.path.append(str(file.parent))
        spec = importlib.util.spec_from_file_location(f"{file.stem}_{digest(str(file))}", file)
        assert spec and spec.loader
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module
    finally:
        sys.dont_write_bytecode = writes_none
