"""Read YAML as editors save it."""

import math
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from simstudy.engine.encodings import marked_encoding
from simstudy.engine.errors import config_error

MOST_VALUES = 200_000


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the mapping in a YAML 1.2 file, where ``1e-4`` is a number and ``no`` is text."""
    try:
        content = YAML(typ="safe").load(_decode(path))
    except MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise config_error(path, line, f"not valid YAML: {error.problem}") from None
    except (YAMLError, ValueError, RecursionError) as error:
        raise config_error(path, "", f"not valid YAML: {error}") from None
    if content is not None and not isinstance(content, dict):
        raise config_error(path, "", "should hold a mapping of keys to values")
    _check_values(content, path)
    return content or {}


def _decode(path: Path) -> str:
    data = path.read_bytes()
    try:
        text = data.decode(marked_encoding(data) or "utf-8").removeprefix("\ufeff")
        return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise config_error(path, f"line {line}", "not Unicode; save the file as UTF-8") from None


def _check_values(content: Any, path: Path) -> None:
    """Refuse NaN, and aliases that make a small file enormous or endless."""
    pending = [("", content)]
    for _ in range(MOST_VALUES):
        if not pending:
            return
        key, value = pending.pop()
        if isinstance(value, dict | list):
            items = value.items() if isinstance(value, dict) else enumerate(value)
            pending += [(f"{key}.{name}"[-200:], item) for name, item in items]
        elif isinstance(value, float) and math.isnan(value):
            raise config_error(path, key[1:], "NaN is no valid setting")
    raise config_error(path, "", f"holds more than {MOST_VALUES:,} values")


def yaml_files_in(folder: Path) -> list[Path]:
    """Return a folder's YAML files, without the hidden ones that editors leave."""
    return sorted([*folder.glob("[!.]*.yaml"), *folder.glob("[!.]*.yml")])
