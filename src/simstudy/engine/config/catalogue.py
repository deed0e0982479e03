"""The generators, methods, fits and measures that a study can name."""

from functools import cache
from pathlib import Path
from typing import Any

from simstudy.engine.config.schema import Catalogue, MethodEntry
from simstudy.engine.config.yaml_files import read_yaml, yaml_files_in
from simstudy.engine.errors import config_error, validate
from simstudy.engine.files import CONFIG
from simstudy.methods._declarations import DECLARATIONS, Declaration

Sections = dict[str, dict[str, Any]]


def catalogue() -> Catalogue:
    """Return the built-in entries, joined or replaced by those of the working folder."""
    own = yaml_files_in(Path.cwd() / "config" / "catalogue")
    return _catalogue(
        tuple((path, path.read_bytes()) for path in own if CONFIG not in path.parents)
    )


@cache
def _catalogue(own: tuple[tuple[Path, bytes], ...]) -> Catalogue:
    """Read the entries. The files' bytes are in the key, since a notebook outlives an edit."""
    merged = _read(yaml_files_in(CONFIG / "catalogue"))
    declared = {name: _entry_of(method) for name, method in DECLARATIONS.items()}
    merged["methods"] = declared | merged["methods"]
    for section, entries in _read([path for path, _ in own]).items():
        merged[section] |= entries
    return Catalogue(**merged)


def _entry_of(method: Declaration) -> MethodEntry:
    return MethodEntry(
        function=f"simstudy.methods.{method.in_studies or method.function}",
        label=method.label,
        inputs=dict(method.study_inputs),
        added=method.added,
    )


def _read(files: list[Path]) -> Sections:
    merged: Sections = {section: {} for section in Catalogue.model_fields}
    for path in files:
        for section, entries in validate(Catalogue, read_yaml(path), path):
            for name, entry in entries.items():
                key = f"{section}.{name}"
                if name in merged[section]:
                    raise config_error(path, key, "another file has this name too")
                if entry.use or not entry.function:
                    raise config_error(path, key, "a catalogue entry needs 'function', not 'use'")
                merged[section][name] = entry
    return merged
