"""Short, stable names for content."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any


def digest(*parts: Any) -> str:
    """Return 16 hexadecimal digits that depend on the values, not on how they were written."""
    text = json.dumps(canonical(parts), sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def canonical(value: Any) -> Any:
    """Make 2.0 the same as 2, and a tuple the same as a list."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, list | tuple):
        return [canonical(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): canonical(item) for key, item in value.items()}
    return value


def files_digest(paths: Iterable[Path]) -> str:
    """Return the digest of the bytes of some files and folders, wherever they lie."""
    total = hashlib.sha256()
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.is_file() and "__pycache__" not in file.parts:
                total.update(hashlib.sha256(file.read_bytes()).digest())
    return total.hexdigest()[:16]
