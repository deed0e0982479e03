"""The reference of the Python interface: a page for each public module and name."""

import inspect
from importlib import import_module
from typing import Any

MODULES = (
    "simstudy.methods",
    "simstudy.statistics",
    "simstudy.analysis",
    "simstudy",
    "simstudy.generators",
    "simstudy.testing",
)


def public_objects(module: str) -> dict[str, Any]:
    """Return a module's public functions, and then its classes."""
    loaded = import_module(module)
    found = {name: getattr(loaded, name) for name in sorted(loaded.__all__)}
    return {
        name: value
        for is_kind in (inspect.isfunction, inspect.isclass)
        for name, value in found.items()
        if is_kind(value)
    }


def pages() -> dict[str, str]:
    """Return the text of each page, by its file's name."""
    written = {}
    for module in MODULES:
        objects = public_objects(module)
        names = "".join(f"   {name}\n" for name in objects)
        entries = "".join(f"   {name} <{module}.{name}>\n" for name in objects)
        written[f"{module}.rst"] = (
            f"{_heading(module)}.. automodule:: {module}\n\n"
            f".. autosummary::\n   :signatures: none\n\n{names}\n"
            f".. toctree::\n   :hidden:\n\n{entries}"
        )
        for name, value in objects.items():
            directive = f"autofunction:: {name}"
            if inspect.isclass(value):
                directive = f"autoclass:: {name}()\n   :members:"
            written[f"{module}.{name}.rst"] = (
                f"{_heading(f'{module}.{name}'.removeprefix('simstudy.'))}"
                f".. currentmodule:: {module}\n\n.. {directive}\n"
            )
    return written


def _heading(text: str) -> str:
    return f"{text}\n{'=' * len(text)}\n\n"
