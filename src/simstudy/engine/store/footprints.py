"""A footprint: the files and packages that the user's code used, each with its version.

A block stores the footprint of its rows, which count only while every version still holds.
"""

import importlib.util
import os
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from simstudy.engine.store.code_digest import file_digest
from simstudy.engine.store.digests import files_digest

PACKAGE = "package "  # before the name of an installed package
PROGRAM = "program "  # before that of another program, whose own code cannot be followed
SCRATCH = "scratch"  # the version of a file that the code writes itself

# Built-in methods rest on these too. Results record their versions.
_LIBRARIES = frozenset({"numpy", "scipy", "numba", "llvmlite", "igraph", "pyarrow", "simstudy"})
SETTLED_MODULES = _LIBRARIES | sys.stdlib_module_names | {"__main__"}

_SIMSTUDY = Path(__file__).parents[2]
_STANDARD = Path(sysconfig.get_path("stdlib"))
_SYSTEM = ("/proc", "/sys", "/dev", "/etc", "/usr", "/bin", "/lib", "/run", "/System")
_COMPILED = (".so", ".pyd", ".dylib")

Footprint = dict[str, str]


class Use(NamedTuple):
    """That a function's reference, a file or a package used another file or package."""

    user: str
    used: str
    version: str
    on_import: bool  # by an import at a module's top level, so in every process


def footprint(
    uses: Iterable[Use], references: Iterable[str], *, on_import: bool = False
) -> Footprint:
    """Return all that some functions reached, with paths relative to the project if within it."""
    by_user: dict[str, list[Use]] = defaultdict(list)
    scratch = set()
    for use in uses:
        if use.version == SCRATCH:
            scratch.add(use.used)
        elif use.on_import or not on_import:
            by_user[use.user].append(use)
    found: Footprint = {}
    pending = list(references)
    while pending:
        for use in by_user.pop(pending.pop(), []):
            is_same = found.setdefault(use.used, use.version) == use.version
            if not is_same:
                found[use.used] = "several"
            pending.append(use.used)
    return {short_name(node): found[node] for node in sorted(found.keys() - scratch)}


def changed(stored: Mapping[str, str], current: dict[str, str]) -> list[str]:
    """Return what is no longer as a footprint has it. `current` remembers the look-ups."""
    tracked = [name for name in stored if not name.startswith(PROGRAM)]
    for name in tracked:
        if name not in current:
            current[name] = version_of(name)
    return [name for name in tracked if current[name] != stored[name]]


def version_of(node: str) -> str:
    """Return the digest of a package or file. In Python files, comments and layout do not count."""
    if is_package(node):
        return _package_digest(node.removeprefix(PACKAGE))
    file = Path(node)
    try:
        if file.suffix == ".py":
            return file_digest(file)
    except (SyntaxError, ValueError, OSError, RecursionError):
        pass
    return files_digest([file]) if file.is_file() else "missing"


def node_of(file: str) -> str | None:
    """Return the name under which a file of code is tracked, or None if it is not the user's."""
    return None if file.startswith("<") else _node_of(os.path.abspath(file))  # noqa: PTH100


@cache
def _node_of(file: str) -> str | None:
    path = Path(file)
    if package := _installed_as(path):
        is_tracked = package.isidentifier() and not package.startswith("_")
        return PACKAGE + package if is_tracked and package not in _LIBRARIES else None
    if path.is_relative_to(_SIMSTUDY) or path.is_relative_to(_STANDARD):
        return None
    archives = (folder for folder in path.parents if folder.suffix in (".zip", ".egg", ".whl"))
    return str(next(filter(Path.is_file, archives), path))


@cache
def is_library(file: str) -> bool:
    """Tell whether a file is simstudy's, or of a library that simstudy rests on."""
    return Path(file).is_relative_to(_SIMSTUDY) or _installed_as(Path(file)) in _LIBRARIES


def is_package(node: str) -> bool:
    """Tell an installed package from a file."""
    return node.startswith(PACKAGE)


def stays_loaded(node: str) -> bool:
    """Tell whether a process keeps the version that it first loaded."""
    return is_package(node) or node.endswith(_COMPILED)


def may_hold_data(path: Path) -> bool:
    """Tell a file of the user's from a cache, or a part of Python or of the system."""
    if _installed_as(path) or path.is_relative_to(_SIMSTUDY) or path.is_relative_to(_STANDARD):
        return False
    inside = Path(short_name(str(path)))
    if inside.is_absolute() and any(map(path.is_relative_to, (*_SYSTEM, f"{sys.prefix}/bin"))):
        return False
    return not any(part.startswith(".") or part == "__pycache__" for part in inside.parent.parts)


def short_name(node: str) -> str:
    """Return a path as seen from the project, which may then be moved with its results."""
    return node.removeprefix(f"{Path.cwd()}{os.sep}")


def _installed_as(path: Path) -> str | None:
    for position, part in enumerate(path.parts[:-1]):
        if part in ("site-packages", "dist-packages"):
            return path.parts[position + 1].partition(".")[0]
    return None


def _package_digest(name: str) -> str:
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        spec = None
    if spec is None:
        return "missing"
    places = spec.submodule_search_locations or [str(spec.origin)]
    files = [
        file
        for place in map(Path, places)
        for file in (sorted(place.rglob("*")) if place.is_dir() else [place])
        if not {"__pycache__", "tests"} & set(file.relative_to(place).parts)
    ]
    return _contents_digest(tuple((f, f.stat().st_ctime_ns) for f in files if f.is_file()))


@cache
def _contents_digest(files: tuple[tuple[Path, int], ...]) -> str:
    """Huge binaries are left out: they take seconds to read, and never change alone."""
    return files_digest(file for file, _ in files if file.stat().st_size < 20e6)
