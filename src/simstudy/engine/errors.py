"""Errors that a user can mend, each one message with the file, the key and the cause."""

import difflib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

Model = TypeVar("Model", bound=BaseModel)


class UserError(Exception):
    """A mistake whose message says it all, so it is shown without a traceback."""


class ConfigError(UserError):
    """A mistake in a config file."""

    file: Path | str = ""
    key = ""
    problem = ""


def config_error(file: Path | str, key: str, problem: str) -> ConfigError:
    """Return the error for `problem` at a dotted `key` of `file`."""
    shown = short_path(file)
    error = ConfigError(f"{shown}: {key}: {problem}" if key else f"{shown}: {problem}")
    error.file, error.key, error.problem = file, key, problem
    return error


def short_path(file: Path | str) -> Path | str:
    """Return a file's path from the working folder, if it lies there."""
    if isinstance(file, Path) and file.is_relative_to(Path.cwd()):
        return file.relative_to(Path.cwd())
    return file


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    """Say that `name` is no known `kind`, and which valid name is nearest."""
    names = sorted(valid)
    close = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    if close:
        return f"unknown {kind} {name!r}; did you mean {close[0]!r}?"
    return f"unknown {kind} {name!r}; " + (
        f"the valid ones are {', '.join(names)}" if names else "there are none here"
    )


def validate(
    model: type[Model], raw: Any, file: Path | str, key: str = "", *, strict: bool | None = None
) -> Model:
    """Build `model` from parsed YAML, or raise a ConfigError about its first mistake."""
    try:
        return model.model_validate(raw, strict=strict)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one; the misspelling is the cause.
        error = min(
            failure.errors(), key=lambda e: (e["type"] != "extra_forbidden", -len(e["loc"]))
        )
        place = ".".join(filter(None, [key, *_keys_along(raw, error["loc"], error["type"])]))
        if error["type"] == "extra_forbidden":
            problem = unknown("key", error["loc"][-1], _sibling_keys(model, error["loc"]))
        else:
            problem = describe(error)
        raise config_error(file, place, problem) from None


def describe(error: Any) -> str:
    """Put one of pydantic's error records in plain words."""
    if error["type"] == "missing":
        return "this key is required"
    if error["type"] == "literal_error" and isinstance(error["input"], str):
        choices = error["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return unknown("value", error["input"], choices)
    if error["type"] in ("model_type", "dict_type"):
        return f"should be a mapping of keys to values, not {error['input']!r:.60}"
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    return f"{error['msg'].removeprefix('Input ')}, not {error['input']!r:.60}"


def _keys_along(raw: Any, location: Sequence[int | str], kind: str) -> Iterator[str]:
    """Yield the parts of pydantic's location that are in the file, not its names for types."""
    for part in location:
        in_list = isinstance(raw, list) and isinstance(part, int) and part < len(raw)
        if in_list or (isinstance(raw, dict) and part in raw):
            raw = raw[part]
            yield str(part)
        elif kind == "missing" and part == location[-1]:
            yield str(part)


def _sibling_keys(model: type[BaseModel], location: Sequence[int | str]) -> set[str]:
    models = [model]
    for part in location[:-1]:
        fields = [m.model_fields[part] for m in models if part in m.model_fields]
        models = [inner for f in fields for inner in _models_in(f.annotation)] or models
    return {field.alias or name for m in models for name, field in m.model_fields.items()}


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
