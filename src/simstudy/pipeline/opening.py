"""Load a study outside the workflow, in a process that may outlive edits of its files."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from simstudy.engine.config.functions import forget_edited_code
from simstudy.engine.config.live import GIVEN, as_config
from simstudy.engine.config.loading import load_study, study_from_keys
from simstudy.engine.config.schema import Settings, check_name
from simstudy.engine.config.settings import load_settings, study_files
from simstudy.engine.config.study import Study
from simstudy.engine.errors import UserError, config_error
from simstudy.pipeline.method_rules import declared_in_files

_UNNAMED = "notebook"


@contextmanager
def opened(
    study: str | Mapping[str, Any], overrides: Mapping[str, Any]
) -> Iterator[tuple[Study, Settings]]:
    """Yield a study, from its name or its keys, and its settings. It can be run meanwhile."""
    if not isinstance(study, str | Mapping):
        raise UserError(f"give a study's name or a mapping with its keys, not {study!r:.60}")
    forget_edited_code()
    with as_config(overrides, "settings") as given:
        given = {key: value for key, value in given.items() if value is not None}
        for entry in given["methods"].values() if isinstance(given.get("methods"), dict) else ():
            if isinstance(entry, dict) and entry.keys() & {"function", "use"}:
                entry.setdefault("studies", ["*"])
        settings = load_settings(given, declared_in_files(), "settings")
        with as_config({} if isinstance(study, str) else study) as keys:
            if isinstance(study, str):
                loaded = load_study(study, settings)
            else:
                loaded = _load(keys, settings)
            if loaded.skipped:
                raise UserError(f"study {loaded.name} {loaded.skipped}")
            yield loaded, settings


def _load(keys: dict[str, Any], settings: Settings) -> Study:
    """Load a mapping. Without a `name` it shares the stored rows of the study that it extends."""
    name = keys.pop("name", None)
    if name is not None:
        try:
            return study_from_keys(check_name(str(name)), keys, settings)
        except ValueError as error:
            raise config_error(GIVEN, "name", str(error)) from None
    study, base = study_from_keys(_UNNAMED, keys, settings), keys.get("extends")
    return replace(study, name=base) if base in list(study_files()) else study
