"""Find the function that a config names, and check values against its signature."""

import importlib
import importlib.util
import inspect
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial, wraps
from numbers import Real
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any, TypeVar, get_type_hints

from pydantic import TypeAdapter, ValidationError

from simstudy.engine.errors import describe, unknown
from simstudy.engine.run.seeding import seeded_globals
from simstudy.engine.store import watching
from simstudy.engine.store.code_digest import forget_sources
from simstudy.engine.store.digests import canonical, digest
from simstudy.engine.store.footprints import SCRATCH, changed, footprint, short_name

Function = Callable[..., Any]
Answer = TypeVar("Answer")

_folders: set[Path] = set()  # the working folders in which the user's code was loaded
_added_to_path: set[str] = set()


def is_own(reference: str) -> bool:
    """Tell a reference to the user's function from one to simstudy's, or from a rule's none."""
    location = reference.rpartition(":")[0]
    return location.endswith(".py") or location.split(".")[0] not in ("", "simstudy")


@cache
def load_function(reference: str) -> Function:
    """Import ``file.py:name`` or ``package.module:name``; a ValueError says why that fails."""
    location, _, name = reference.rpartition(":")
    if not location or not name:
        raise ValueError(f"write 'file.py:name' or 'package.module:name', not {reference!r}")
    if location.endswith(".py") and not Path(location).is_file():
        raise ValueError(f"there is no file {location!r} in {Path.cwd()}")
    try:
        if is_own(reference):
            with watching.watching(reference), seeded_globals(0):
                module = _import(location)
                function = getattr(module, name, None)
            watching.note_home(reference, getattr(module, "__file__", None))
        else:
            module = importlib.import_module(location)
            function = getattr(module, name, None)
    except (Exception, SystemExit) as error:
        raise ValueError(f"importing {location} raised {type(error).__name__}: {error}") from error
    if not callable(function):
        names = [n for n in dir(module) if not n.startswith("_")]
        raise ValueError(f"in {location}: {unknown('function', name, names)}")
    if is_own(reference):
        _check_neighbours(location)
        _drop_old_kernels(reference)
    return function


def forget_edited_code(*, always: bool = False) -> None:
    """Load the user's code afresh if it or the working folder changed, as a notebook must."""
    loaded = {use.used: use.version for use in watching.uses() if use.version != SCRATCH}
    if always or _folders - {Path.cwd()} or changed(loaded, {}):
        load_function.cache_clear()
        _import.cache_clear()
        _folders.clear()
        forget_sources()
        watching.forget()
        sys.path[:] = [folder for folder in sys.path if folder not in _added_to_path]
        _added_to_path.clear()
        importlib.invalidate_caches()


def _per_function(look_up: Callable[..., Answer]) -> Callable[..., Answer]:
    """Cache by identity, since a callable object need not be hashable."""
    known: dict[Any, tuple[Function, Answer]] = {}

    @wraps(look_up)
    def cached(function: Function, *rest: str) -> Answer:
        key = (id(function), *rest)
        if key not in known:
            known[key] = function, look_up(function, *rest)
        return known[key][1]

    return cached


@_per_function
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
        if name in parameters_of(function):
            _check_like_default(value, parameters_of(function)[name].default)
        return value
    try:  # through JSON, where strict mode still lets a list be a tuple
        return adapter.validate_json(json.dumps(canonical(value), default=str), strict=True)
    except ValidationError as failure:
        raise ValueError(describe(failure.errors()[0])) from None


@_per_function
def _adapter(function: Function, name: str) -> TypeAdapter[Any] | None:
    parameter = parameters_of(function).get(name)
    if parameter is None or parameter.annotation is parameter.empty:
        return None
    while isinstance(function, partial):
        function = function.func
    module = sys.modules.get(getattr(function, "__module__", ""))
    names = getattr(inspect.unwrap(function), "__globals__", vars(module) if module else {})
    try:  # by itself, so that another argument's annotation cannot spoil it
        alone = SimpleNamespace(__annotations__={name: parameter.annotation})
        return TypeAdapter(get_type_hints(alone, names, include_extras=True)[name])
    except Exception:  # such as an array, which pydantic cannot check
        return None


def _check_like_default(value: Any, default: Any) -> None:
    """Refuse a value that would pass silently for another: the text 'no' is true, and True is 1."""

    def is_numeric(each: Any) -> bool:
        if isinstance(each, list | tuple):
            return all(map(is_numeric, each))
        return isinstance(each, Real) and not isinstance(each, bool)

    if isinstance(default, bool):
        kind, is_fit = "true or false", value in (0, 1)
    elif isinstance(default, Real):
        kind, is_fit = "a number", is_numeric(value)
    elif isinstance(default, str):  # as in bandwidth="auto", a number may stand in for a word
        kind, is_fit = "text", isinstance(value, str | Real) and not isinstance(value, bool)
    elif isinstance(default, list | tuple):
        kind, is_fit = "a list", isinstance(value, list | tuple) or is_numeric(value)
    elif isinstance(default, dict):
        kind, is_fit = "a mapping", isinstance(value, dict)
    else:
        return
    if not is_fit and value is not None:
        raise ValueError(
            f"should be {kind}, like its default {default!r:.40}, not {value!r:.60} "
            "(an annotation can allow more)"
        )


@cache
def _import(location: str) -> ModuleType:
    _folders.add(Path.cwd())
    file = Path(location).resolve()
    for folder in map(str, [Path.cwd(), file.parent] if location.endswith(".py") else [Path.cwd()]):
        if folder not in sys.path:
            sys.path.append(folder)
            _added_to_path.add(folder)
    if not location.endswith(".py"):
        return importlib.import_module(location)
    spec = importlib.util.spec_from_file_location(f"{file.stem}_{digest(str(file))}", file)
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _check_neighbours(location: str) -> None:
    """Python has one module of a name, so two files that each import their own `util` get one."""
    file = Path(location).resolve()
    for use in watching.uses():
        used, beside = Path(use.used), file.with_name(Path(use.used).name)
        is_shadowed = str(used.parent) in _added_to_path and beside not in (used, file)
        if use.user != str(file) or not (use.on_import and is_shadowed and beside.is_file()):
            continue
        raise ValueError(
            f"{location} gets {short_name(use.used)} in place of the {beside.name} beside it, "
            "since Python keeps one module of a name; rename one of them"
        )


def _drop_old_kernels(reference: str) -> None:
    """Clear numba's cache of the user's kernels after an edit; it misses those of other files."""
    files = [Path(name) for name in footprint(watching.uses(), [reference]) if name.endswith(".py")]
    edited = max((file.stat().st_mtime for file in files if file.is_file()), default=0.0)
    for file in files:
        for index in file.parent.glob(f"__pycache__/{file.stem}.*.nbi"):
            with suppress(OSError):
                if index.stat().st_mtime < edited:
                    index.unlink()
