"""The settings of a run, and the studies that it can draw on."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from simstudy.engine.config.schema import Settings, check_name
from simstudy.engine.config.yaml_files import read_yaml, yaml_files_in
from simstudy.engine.errors import config_error, unknown, validate
from simstudy.engine.files import CONFIG, find_config


def load_settings(
    overrides: Mapping[str, Any] | None = None,
    rules: Mapping[str, Any] | None = None,
    origin: str = "--config",
) -> Settings:
    """Lay the rule files' methods, ``config/config.yaml`` and `overrides` over the defaults."""
    own = find_config("config.yaml")
    layers: list[tuple[Path | str, Mapping[str, Any]]] = [
        (entry["rule"], {"methods": {name: entry}}) for name, entry in (rules or {}).items()
    ]
    layers += [(path, read_yaml(path)) for path in dict.fromkeys([CONFIG / "config.yaml", own])]
    layers.append((origin, overrides or {}))

    merged: dict[str, Any] = {}
    for source, layer in layers:  # checked one by one, so that the error names the right file
        merged = _overlay(merged, layer)
        settings = validate(Settings, merged, source)
        select_studies(settings.studies, source, "studies")
        for name, entry in settings.methods.items():
            select_studies(entry.studies, source, f"methods.{name}.studies")
        if settings.data_dir is not None and not Path(settings.data_dir).expanduser().is_dir():
            raise config_error(source, "data_dir", f"{settings.data_dir!r} is not a folder")
    return settings


def study_files() -> dict[str, Path]:
    """Return every study's file by name; the working folder's replace the built-in ones."""
    files = {}
    for folder in (CONFIG / "studies", Path.cwd() / "config" / "studies"):
        for path in yaml_files_in(folder):
            try:
                files[check_name(path.stem)] = path
            except ValueError as error:
                raise config_error(path, "", str(error)) from None
    return dict(sorted(files.items()))


def select_studies(patterns: Iterable[str], source: Path | str, key: str) -> list[str]:
    """Return the studies that the patterns name; a pattern that names none is a mistake."""
    names = list(study_files())
    chosen = set()
    for pattern in patterns:
        found = [name for name in names if fnmatchcase(name, pattern)]
        if not found and pattern != "*":
            raise config_error(source, key, unknown("study", pattern, names))
        chosen.update(found)
    return sorted(chosen)


def _overlay(base: Mapping[str, Any], layer: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in layer.items():
        both_mappings = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        # A user's function that shares a rule's name replaces that rule's entry whole.
        replaces = both_mappings and "rule" in base[key] and value.keys() & {"function", "use"}
        merged[key] = _overlay(base[key], value) if both_mappings and not replaces else value
    return merged
