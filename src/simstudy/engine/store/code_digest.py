"""A digest of the code that a function can reach, read from the syntax trees.

Within simstudy it follows names, so editing one method leaves the digests of the others alone.
A user's modules count whole. Comments, docstrings, annotations and layout never count.
"""

import ast
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from simstudy.engine.store.digests import digest
from simstudy.methods._declarations import HOMES

_SOURCE_ROOT = Path(__file__).resolve().parents[3]
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)

Dotted = tuple[str, ...]


@cache
def code_digest(reference: str) -> str:
    """Return the digest for ``module:name`` or ``file.py:name``, which must be imported."""
    location, _, name = reference.rpartition(":")
    if location.endswith(".py"):
        file = Path(location).resolve()
        trace = _Trace([file.parent, Path.cwd()])
        trace.visit(file, name.split("."))
    else:
        trace = _Trace([Path.cwd()], package=location.split(".")[0])
        trace.follow((*location.split("."), *name.split(".")))
    texts = list(trace.texts.values())
    # A user's module counts whole, so only the name tells its functions apart.
    return digest(texts) if trace.package == "simstudy" else digest(texts, name)


def file_digest(file: Path) -> str:
    """Return the digest of one Python file as it is now, with what it uses of simstudy."""
    module, trace, texts = _Module(file), _Trace([], package="simstudy"), []
    for statement in module.body:
        text, uses = _read.__wrapped__(statement)
        texts.append(text)
        for name, *attributes in [*uses, ("*",)]:
            for target in module.imports.get(name, []):
                if isinstance(target, tuple) and target[0] == "simstudy":
                    trace.follow((*(part for part in target if part != "*"), *attributes))
    return digest(texts, list(trace.texts.values()))


def forget_sources() -> None:
    """Read the files again when next asked, in a process that outlives an edit."""
    for remembered in (code_digest, _module, _source_at, _read):
        remembered.cache_clear()


class _Module:
    """A source file's top-level statements and imports, by the names that they bind."""

    def __init__(self, file: Path) -> None:
        self.body = [s for s in ast.parse(file.read_bytes()).body if not _is_docstring(s)]
        self.imports: dict[str, list[Dotted | Path]] = defaultdict(list)
        self.bindings: dict[str, list[ast.stmt]] = defaultdict(list)
        self.side_effects: list[ast.stmt] = []
        for statement in self.body:
            self._note_imports(statement, file)
            names = list(_bound_names(statement))
            for name in names:
                self.bindings[name].append(statement)
            if not names and not isinstance(statement, ast.Import | ast.ImportFrom | ast.If):
                self.side_effects.append(statement)
        if file == _SOURCE_ROOT / "simstudy/methods/__init__.py":  # it imports on first use
            for name, home in HOMES.items():
                self.imports[name].append(("simstudy", "methods", *home.split("."), name))

    def _note_imports(self, statement: ast.AST, file: Path) -> None:
        if isinstance(statement, ast.Import):
            for alias in statement.names:
                parts = tuple(alias.name.split("."))
                self.imports[alias.asname or parts[0]].append(parts if alias.asname else parts[:1])
        elif isinstance(statement, ast.ImportFrom):
            parts = tuple(statement.module.split(".")) if statement.module else ()
            for alias in statement.names:
                targets = self.imports[alias.asname or alias.name]
                if statement.level == 0:
                    targets.append((*parts, alias.name))
                    continue
                base = file.parents[statement.level - 1].joinpath(*parts)
                targets += filter(None, [_source_at(base / alias.name), _source_at(base)])
        else:
            for child in ast.iter_child_nodes(statement):
                if not isinstance(child, ast.expr):
                    self._note_imports(child, file)


_module = cache(_Module)


class _Trace:
    """The statements reached so far, in the order of a depth-first walk."""

    def __init__(self, folders: list[Path], package: str = "") -> None:
        self.folders, self.package = folders, package
        self.texts: dict[object, str] = {}
        self.seen: set[tuple[Path, Dotted]] = set()

    def follow(self, dotted: Dotted) -> None:
        """Visit what an absolute dotted name stands for, if it is simstudy's or the user's."""
        for root in self._roots(dotted[0]):
            for length in range(len(dotted), 0, -1):
                if file := _source_at(root.joinpath(*dotted[:length])):
                    return self.visit(file, list(dotted[length:]))
        self.texts[dotted] = ".".join(dotted)

    def visit(self, file: Path, attributes: list[str]) -> None:
        """Visit one name of a module, or all of it if it is the user's or no name is given."""
        if (file, tuple(attributes)) in self.seen:
            return
        self.seen.add((file, tuple(attributes)))
        module = _module(file)
        whole = not attributes or not file.is_relative_to(_SOURCE_ROOT / "simstudy")
        statements = module.body if whole else module.side_effects + module.bindings[attributes[0]]
        for statement in statements:
            if statement not in self.texts:
                self.texts[statement], uses = _read(statement)
                for use in uses:
                    if module.bindings.get(use[0]) or use[0] in module.imports:
                        self.visit(file, list(use))
        if attributes:
            imported = [(t, attributes[1:]) for t in module.imports.get(attributes[0], [])]
        else:  # a module that is passed around whole may be used for anything it imports
            imported = [(t, []) for targets in module.imports.values() for t in targets]
        for target, rest in imported + [(t, []) for t in module.imports.get("*", [])]:
            if isinstance(target, Path):
                self.visit(target, rest)
            else:
                self.follow((*(part for part in target if part != "*"), *rest))

    def _roots(self, top: str) -> list[Path]:
        if top == "simstudy":
            return [_SOURCE_ROOT]
        if top == self.package and (origin := getattr(sys.modules[top], "__file__", None)):
            return [Path(origin).parents[Path(origin).stem == "__init__"]]
        return self.folders if self.package != "simstudy" else []


@cache
def _source_at(stem: Path) -> Path | None:
    candidates = (stem / "__init__.py", stem.parent / f"{stem.name}.py")
    return next((file for file in candidates if file.is_file()), None)


@cache
def _read(statement: ast.stmt) -> tuple[str, list[Dotted]]:
    """Return a statement's text without its documentation, and the dotted names that it uses."""
    for node in ast.walk(statement):
        if isinstance(node, _DEFINITIONS) and _is_docstring(node.body[0]):
            node.body = node.body[1:] or [ast.Pass()]
        if isinstance(node, ast.FunctionDef):
            node.returns = None
        elif isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.AnnAssign):
            node.annotation = ast.Constant(None)
    return ast.unparse(statement), list(dict.fromkeys(_dotted_names(statement)))


def _dotted_names(node: ast.AST) -> Iterator[Dotted]:
    attributes: list[str] = []
    while isinstance(node, ast.Attribute):
        attributes.insert(0, node.attr)
        node = node.value
    if isinstance(node, ast.Name):
        yield (node.id, *attributes)
    else:
        for child in ast.iter_child_nodes(node):
            yield from _dotted_names(child)


def _bound_names(node: ast.AST) -> Iterator[str]:
    if isinstance(node, _DEFINITIONS):
        yield node.name
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    else:
        for child in ast.iter_child_nodes(node):
            yield from _bound_names(child)


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
