"""Load a package's public names on first use, so that a job imports only what it runs."""

from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from typing import Any


def on_first_use(
    package: str, names: Collection[str], homes: Mapping[str, str]
) -> Callable[[str], Any]:
    """Return a module ``__getattr__`` that finds `name` in ``_name.py``, or in ``homes[name]``."""

    def load(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes.get(name, '_' + name)}"), name)

    return load
