"""Record what the user's code loads while it runs, however it gets there.

Reading import statements misses ``sys.path``, ``importlib``, ``runpy`` and data files. So Python's
audit events are heard, and each import is noted even if the module is loaded already. Built-in
code is never watched: its digest is complete, and it pays nothing.
"""

import builtins
import importlib
import importlib.util
import json
import os
import shlex
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import FrameType
from typing import IO, Any

from simstudy.engine.store import footprints
from simstudy.engine.store.footprints import PROGRAM, SCRATCH, Use
from simstudy.engine.store.scripts import is_script, reached_from

_ENGINE = str(Path(__file__).parents[1])
_import, _import_module = builtins.__import__, importlib.import_module


class _Recorder:
    """All uses heard of in this process, each with the version first seen."""

    def __init__(self) -> None:
        self.uses: dict[tuple[str, str, bool], Use] = {}
        self.versions: dict[str, str] = {}
        self.reloaded: set[str] = set()
        self.journal: IO[bytes] | None = None
        self.reference = ""  # of the function that is being imported or called
        self.since = 0.0
        self.busy = False

    def note(self, user: str, used: str, version: str = "", *, on_import: bool = False) -> None:
        key = (user, used, on_import)
        if user == used or (key in self.uses and version in ("", self.uses[key].version)):
            return
        if not version and used not in self.versions:
            self.versions[used] = footprints.version_of(used)
        use = self.uses[key] = Use(user, used, version or self.versions[used], on_import)
        if self.journal:
            self.journal.write(json.dumps(use).encode() + b"\n")


_recorder = _Recorder()


@contextmanager
def watching(reference: str) -> Iterator[None]:
    """Record what is loaded meanwhile as used by the function that `reference` names."""
    _listen()
    before = _recorder.reference, builtins.__import__, importlib.import_module
    _recorder.reference, _recorder.since = reference, time.time()
    builtins.__import__, importlib.import_module = _noted_import, _noted_import_module
    # Bytecode is matched by size and whole seconds, so it can hide a quick edit.
    writes_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        _recorder.reference, builtins.__import__, importlib.import_module = before
        sys.dont_write_bytecode = writes_none


def note_home(reference: str, file: str | None) -> None:
    """Record the file that holds a function."""
    if file and (node := footprints.node_of(file)):
        _recorder.note(reference, node, on_import=True)


def uses() -> list[Use]:
    """Return what this process has recorded."""
    return list(_recorder.uses.values())


def copy_to(journal: IO[bytes]) -> None:
    """From now on also append each use to an unbuffered file, which outlives a crash."""
    _recorder.journal = journal


def read_journal(journal: IO[bytes]) -> list[Use]:
    """Return the uses that other processes appended."""
    journal.seek(0)
    return [Use(*json.loads(line)) for line in journal.read().split(b"\n")[:-1]]


def forget() -> None:
    """Start afresh, so that the user's modules are imported again when next wanted."""
    _recorder.uses.clear()
    _recorder.reloaded.clear()
    # What Python cannot import twice stays as it was first loaded.
    _recorder.versions = {n: v for n, v in _recorder.versions.items() if footprints.stays_loaded(n)}


def _noted_import(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> Any:
    package = (globals or {}).get("__package__") if level else None
    if not _is_of_interest(package or name):
        return _import(name, globals, locals, fromlist, level)
    if not level:
        _drop_unwatched(name)
    module = _import(name, globals, locals, fromlist, level)
    whole = importlib.util.resolve_name("." * level + name, package) if package else name
    _note_modules(whole, fromlist or (), sys._getframe(1))
    return module


def _noted_import_module(name: str, package: str | None = None) -> Any:
    whole = importlib.util.resolve_name(name, package)
    if not _is_of_interest(whole):
        return _import_module(name, package)
    if whole == name:
        _drop_unwatched(name)
    module = _import_module(name, package)
    _note_modules(whole, (), sys._getframe(1))
    return module


def _is_of_interest(name: str) -> bool:
    settled = name.partition(".")[0] in footprints.SETTLED_MODULES
    return bool(_recorder.reference) and not _recorder.busy and not settled


def _drop_unwatched(name: str) -> None:
    """Unload a module of the user's that was imported earlier: its file may have changed since."""
    top = name.partition(".")[0]
    if top not in _recorder.reloaded:
        _recorder.reloaded.add(top)
        for loaded in [key for key in sys.modules if key.partition(".")[0] == top]:
            node = _node_of_module(loaded)
            if node and not footprints.stays_loaded(node):
                del sys.modules[loaded]


def _note_modules(name: str, members: Any, frame: FrameType) -> None:
    user, direct = _user_at(frame)
    parts = name.split(".")
    names = [".".join(parts[:end]) for end in range(1, len(parts) + 1)]
    on_import = frame.f_code.co_name == "<module>" and not footprints.is_package(user)
    with _unheard():
        for each in [*names, *(f"{name}.{member}" for member in members)]:
            node = _node_of_module(each)
            if node and (direct or not footprints.is_package(node)):
                _recorder.note(user, node, on_import=on_import and direct)


def _node_of_module(name: str) -> str | None:
    file = getattr(sys.modules.get(name), "__file__", None)
    return footprints.node_of(file) if isinstance(file, str) else None


def _user_at(frame: FrameType | None) -> tuple[str, bool]:
    """Return the nearest caller that is the user's, and whether no library stands between."""
    direct = True
    while frame:
        file = frame.f_code.co_filename
        if file.startswith(_ENGINE):
            if file != __file__:
                break
        elif node := footprints.node_of(file):
            return node, direct
        elif footprints.is_library(file):
            direct = False
        frame = frame.f_back
    return _recorder.reference, direct


@contextmanager
def _unheard() -> Iterator[None]:
    _recorder.busy = True
    try:
        yield
    finally:
        _recorder.busy = False


@cache
def _listen() -> None:
    sys.addaudithook(_hear)


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    if event in _HANDLERS and _recorder.reference and not _recorder.busy:
        with _unheard(), suppress(OSError):
            _HANDLERS[event](*_user_at(sys._getframe(1)), *arguments)


def _on_code(user: str, direct: bool, code: Any) -> None:
    file = getattr(code, "co_filename", code)
    node = footprints.node_of(file) if isinstance(file, str) else None
    if node and not footprints.is_package(node) and Path(node).is_file():
        _recorder.note(user, node)


def _on_open(user: str, direct: bool, file: Any, mode: Any, flags: int) -> None:
    if isinstance(file, int) or not footprints.may_hold_data(path := _absolute(file)):
        return
    if flags & (os.O_WRONLY | os.O_RDWR):
        _recorder.note(user, str(path), SCRATCH)
    elif path.is_file():
        # A file's clock may lag by a tick. What is this new was written by the function itself.
        is_new = path.stat().st_mtime > _recorder.since - 0.01 and path.suffix != ".py"
        _recorder.note(user, str(path), SCRATCH if is_new else "")


def _on_rename(user: str, direct: bool, source: Any, target: Any, *folders: Any) -> None:
    _on_open(user, direct, target, None, os.O_WRONLY)


def _on_command(user: str, direct: bool, command: Any) -> None:
    """Note a program that was started, and the scripts that its command line names."""
    given = [command] if isinstance(command, str | bytes | os.PathLike) else command
    words = [os.fsdecode(word) for word in given]
    if words[1:2] == ["-c"] and words[0].endswith("sh"):
        words = words[2:3]
    if len(words) == 1:
        with suppress(ValueError):
            words = shlex.split(words[0])
    if not direct or not words:
        return
    _recorder.note(user, PROGRAM + Path(words[0]).name, "unknown")
    program = _absolute(shutil.which(words[0]) or words[0])
    named = [program, *(_absolute(word) for word in words[1:] if is_script(word))]
    scripts = [file for file in named if footprints.may_hold_data(file) and file.is_file()]
    for file in reached_from(scripts).files:
        _on_open(user, direct, file, None, os.O_RDONLY)


def _absolute(file: Any) -> Path:
    return Path(os.path.abspath(os.fsdecode(file)))  # noqa: PTH100 (a link may be pointed elsewhere)


_HANDLERS: dict[str, Any] = {
    "exec": _on_code,
    "ctypes.dlopen": _on_code,
    "open": _on_open,
    "os.rename": _on_rename,
    "os.system": _on_command,
    "subprocess.Popen": lambda user, direct, _, words, *rest: _on_command(user, direct, words),
}
