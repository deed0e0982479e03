import ast
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import simstudy
from simstudy.engine.store import code_digest as digests

SOURCE = Path(simstudy.__file__).parent


def fresh(reference):
    for remembered in (digests.code_digest, digests._module, digests._source_at):
        remembered.cache_clear()
    return digests.code_digest(reference)


@pytest.fixture
def library(project, monkeypatch):
    """A copy of the package to edit."""
    shutil.copytree(SOURCE, project.folder / "src/simstudy", ignore=lambda *_: ["__pycache__"])
    monkeypatch.setattr(digests, "_SOURCE_ROOT", project.folder / "src")
    yield project
    digests.code_digest.cache_clear()


@pytest.mark.parametrize(
    ("file", "old", "new", "changed"),
    [
        ("methods/_bh.py", "as_level(alpha)", "as_level(alpha / 2)", {"bh"}),
        ("methods/_bh.py", "    return ", "    # a comment\n    return ", set()),
        ("methods/_bh.py", "Reject the k", "Discard the k", set()),
        ("methods/_bh.py", "alpha: float", "alpha: complex", set()),
        ("numerics/checks.py", "< float(alpha) < 1", "< float(alpha) < 2", {"bh", "adaptive_z"}),
        ("methods/_shared/thresholds.py", "np.cumsum(", "np.nancumsum(", {"adaptive_z"}),
    ],
)
def test_an_edit_changes_the_digests_of_just_the_methods_that_reach_it(
    library, file, old, new, changed
):
    before = {name: fresh(f"simstudy.methods:{name}") for name in ("bh", "adaptive_z")}
    library.edit(f"src/simstudy/{file}", old, new)
    assert {name for name in before if fresh(f"simstudy.methods:{name}") != before[name]} == changed


@pytest.mark.parametrize(
    ("importing", "use"),
    [
        ("import helper", "helper.cut"),
        ("from helper import cut", "cut"),
        ("from helper import *", "cut"),
        ("import helper as h", "getattr(h, 'cut')"),
    ],
)
def test_a_users_method_is_followed_into_the_files_beside_it(project, importing, use):
    project.write("code/helper.py", "cut = 0.01")
    project.write("code/method.py", f"{importing}\ndef f(p):\n    return p < {use}")
    before = fresh("code/method.py:f")
    project.write("code/helper.py", "cut = 0.02")
    assert fresh("code/method.py:f") != before


def test_a_users_method_is_followed_into_the_library(library):
    library.write("mine.py", "from simstudy import methods\ndef f(p):\n    return methods.bh(p)")
    before = fresh("mine.py:f")
    library.edit("src/simstudy/methods/_bh.py", "as_level(alpha)", "as_level(alpha / 2)")
    assert fresh("mine.py:f") != before


def test_no_compiled_function_calls_one_in_another_file():
    """numba's cache would miss an edit of the other file, and keep returning old results."""
    trees = {path: ast.parse(path.read_text()) for path in SOURCE.rglob("*.py")}
    kernels = [
        (path, node)
        for path, tree in trees.items()
        for node in tree.body
        if isinstance(node, ast.FunctionDef)
        and any("jit" in ast.unparse(decorator) for decorator in node.decorator_list)
    ]
    assert kernels
    for path, kernel in kernels:
        imported = {
            alias.asname or alias.name
            for node in trees[path].body
            if isinstance(node, ast.ImportFrom) and node.module.startswith("simstudy")
            for alias in node.names
        } - {"Floats", "Bools", "Ints"}
        used = {n.id for s in kernel.body for n in ast.walk(s) if isinstance(n, ast.Name)}
        assert not used & imported, f"{path.name}: {kernel.name}"


@pytest.mark.parametrize("module", ["mine.py", "mine"])
def test_two_functions_of_one_file_have_different_digests(project, module, monkeypatch):
    project.write("mine.py", "def f(p):\n    return p < 0.1\ndef g(p):\n    return p < 0.2")
    monkeypatch.setitem(
        sys.modules, "mine", SimpleNamespace(__file__=str(project.folder / "mine.py"))
    )
    assert fresh(f"{module}:f") != fresh(f"{module}:g")
