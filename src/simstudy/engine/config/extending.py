"""Lay a study over those that it extends, and remember which file holds each key."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from simstudy.engine.config.schema import OUTPUT_KEYS, Inheritance
from simstudy.engine.config.settings import study_files
from simstudy.engine.config.yaml_files import read_yaml
from simstudy.engine.errors import ConfigError, config_error, short_path, unknown, validate
from simstudy.engine.files import CONFIG

_DRAWINGS = ("figures", "tables")
_ENTRIES = ("methods", "measures", "summaries")
_VARIABLE = re.compile(r"\$\{(\w+)\}")

Keys = tuple[str, ...]


@dataclass
class _Value:
    """A value with the file and the key that hold it. A mapping or list holds further values."""

    content: Any
    file: Path
    key: str


@dataclass(frozen=True)
class Origins:
    """For each dotted key of the study in `path`, the file that holds it and its key there."""

    path: Path
    places: Mapping[str, tuple[Path, str]] = field(default_factory=dict)

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """Make an error about an inherited key name the file in which to mend it."""
        try:
            yield
        except ConfigError as error:
            held = [key for key in self.places if f"{error.key}.".startswith(f"{key}.")]
            if error.file != self.path or not held:
                raise
            nearest = max(held, key=len)
            file, key = self.places[nearest]
            problem = error.problem
            if file != self.path:
                problem += f" (inherited by {short_path(self.path)})"
            raise config_error(file, key + error.key.removeprefix(nearest), problem) from None


def with_bases(raw: Mapping[str, Any], path: Path) -> tuple[dict[str, Any], Origins]:
    """Return all the keys of the study whose file `path` holds `raw`, and where they are from."""
    keys, variables = _inherit(raw, path, ())
    places: dict[str, tuple[Path, str]] = {}
    whole = {key: _plain(value, key, variables, places) for key, value in keys.items()}
    return whole, Origins(path, places)


def _inherit(
    raw: Mapping[str, Any], path: Path, heirs: tuple[Path, ...]
) -> tuple[dict[str, _Value], dict[str, Any]]:
    """Return a file's keys laid over those of its bases, and its variables over theirs."""
    own = {key: value for key, value in raw.items() if key not in Inheritance.model_fields}
    spec = validate(Inheritance, {key: raw[key] for key in raw.keys() - own.keys()}, path)
    keys: dict[str, _Value] = {}
    variables: dict[str, Any] = {}
    for name in spec.extends:
        base = _find_base(name, path)
        if base in (*heirs, path):
            circle = " → ".join(file.stem for file in (*heirs, path, base))
            raise config_error(path, "extends", f"the studies extend each other: {circle}")
        inherited, its_variables = _inherit(read_yaml(base), base, (*heirs, path))
        if base.stem != path.stem and base in study_files().values():
            _make_outputs_its_own(inherited, path.stem)
        keys = _overlay(keys, inherited, ())
        variables |= its_variables
    variables |= spec.variables
    for key in spec.without:
        _remove(keys, key, path, variables)
    layer = _located(own, path, "").content
    for key in _DRAWINGS:
        replaced = {_name(entry, variables) for entry in _entries(layer.get(key))} - {None}
        if replaced and key in keys:
            keys[key].content = [
                e for e in _entries(keys[key]) if _name(e, variables) not in replaced
            ]
    return _overlay(keys, layer, ()), variables


def _find_base(name: str, path: Path) -> Path:
    if name.endswith((".yaml", ".yml")):
        # A copy of a built-in study still finds the built-in bases.
        for file in (path.parent / name, CONFIG / "studies" / name):
            if file.is_file():
                return file.resolve()
        raise config_error(path, "extends", f"there is no file {short_path(path.parent / name)}")
    studies = study_files()
    built_in = CONFIG / "studies" / f"{name}.yaml"
    if studies.get(name) == path and built_in.is_file():
        return built_in
    if name not in studies:
        raise config_error(path, "extends", unknown("study", name, studies))
    return studies[name]


def _make_outputs_its_own(keys: dict[str, _Value], heir: str) -> None:
    """Keep an heir from overwriting a study's drawings, or from being scored on its claims."""
    for key in OUTPUT_KEYS:
        if key not in _DRAWINGS:
            keys.pop(key, None)
            continue
        for entry in _entries(keys.get(key)):
            if name := _field(entry, "name"):
                entry.content["name"].content = f"{heir}_{name}"


def _remove(keys: dict[str, _Value], dotted: str, path: Path, variables: Mapping[str, Any]) -> None:
    """Remove an inherited key, or a figure or table by its name. Names may hold dots."""
    within, rest = keys, dotted
    while rest not in within:
        first, _, rest = rest.partition(".")
        inner = within.get(first)
        if inner and isinstance(inner.content, dict):
            within = inner.content
            continue
        names = (rest, f"{path.stem}_{rest}")
        named = [entry for entry in _entries(inner) if _name(entry, variables) in names]
        if not inner or not named:
            raise config_error(path, "without", f"no key {dotted!r} is inherited")
        inner.content = [entry for entry in _entries(inner) if entry not in named]
        return
    del within[rest]


def _overlay(base: dict[str, _Value], layer: dict[str, _Value], at: Keys) -> dict[str, _Value]:
    merged = dict(base)
    for key, value in layer.items():
        merged[key] = _combine(base[key], value, (*at, key)) if key in base else value
    return merged


def _combine(old: _Value, new: _Value, at: Keys) -> _Value:
    is_entry = len(at) == 2 and at[0] in _ENTRIES
    if new.content is None and at[0] in _ENTRIES and len(at) <= 2:
        return old
    if len(at) == 1 and at[0] in OUTPUT_KEYS and new.content:
        names = {_field(entry, "name") for entry in _entries(new)} - {None}
        kept = [entry for entry in _entries(old) if _field(entry, "name") not in names]
        return _Value(kept + _entries(new), new.file, new.key)
    if not (isinstance(old.content, dict) and isinstance(new.content, dict)):
        return new
    if (is_entry or at == ("generator",)) and new.content.keys() & {"use", "function", "kind"}:
        return new  # another function has no use for the old one's options
    return _Value(_overlay(old.content, new.content, at), new.file, new.key)


def _entries(value: _Value | None) -> list[_Value]:
    if value is None or value.content is None:
        return []
    return value.content if isinstance(value.content, list) else [value]


def _field(entry: _Value, key: str) -> str | None:
    value = entry.content.get(key) if isinstance(entry.content, dict) else None
    return value.content if value and isinstance(value.content, str) else None


def _name(entry: _Value, variables: Mapping[str, Any]) -> str | None:
    """Return a figure's or a table's name, with the variables that are known so far."""
    name = _field(entry, "name")
    return name and _VARIABLE.sub(lambda found: str(variables.get(found[1], found[0])), name)


def _located(content: Any, file: Path, key: str) -> _Value:
    prefix = f"{key}." if key else ""
    if isinstance(content, Mapping):
        content = {name: _located(v, file, f"{prefix}{name}") for name, v in content.items()}
    elif isinstance(content, list):
        content = [_located(v, file, f"{prefix}{number}") for number, v in enumerate(content)]
    return _Value(content, file, key)


def _plain(
    value: _Value, key: str, variables: Mapping[str, Any], places: dict[str, tuple[Path, str]]
) -> Any:
    """Return a value as YAML would give it, with its variables filled in; note its places."""
    places[key] = (value.file, value.key)
    content = value.content
    if isinstance(content, dict):
        return {k: _plain(v, f"{key}.{k}", variables, places) for k, v in content.items()}
    if isinstance(content, list):
        return [_plain(v, f"{key}.{n}", variables, places) for n, v in enumerate(content)]
    if not isinstance(content, str) or not variables:
        return content
    for name in _VARIABLE.findall(content):
        if name not in variables:
            raise config_error(value.file, value.key, unknown("variable", name, variables))
    if whole := _VARIABLE.fullmatch(content):
        return variables[whole[1]]
    return _VARIABLE.sub(lambda found: str(variables[found[1]]), content)
