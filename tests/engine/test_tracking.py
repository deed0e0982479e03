"""Whatever code or data a function loads, an edit of it reruns that function's rows."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from simstudy.engine.config.functions import forget_edited_code
from simstudy.engine.errors import UserError
from simstudy.engine.run.blocks import run_block
from simstudy.engine.store.collect import collect
from simstudy.engine.store.inventory import write_block
from simstudy.engine.store.parquet import read_metadata
from tests.engine.running import RESULTS, of, plan, planned, simulate, with_method

CUT = "CUT = 0.001"
LAB = {
    "labpkg/__init__.py": "",
    "labpkg/core.py": "from .cut import CUT\ndef rule(p): return p < CUT",
    "labpkg/cut.py": CUT,
}
USES_LAB = "from labpkg.core import rule\ndef f(p): return rule(p)"
USES_DYNK = "import importlib\ndef f(p): return p < importlib.import_module('dyn' + 'k').CUT"

# The method's file, and further files, of which the one that holds 0.001 is then edited.
FORMS = {
    "editable": (USES_LAB, {f"../checkout/{name}": text for name, text in LAB.items()}),
    "installed": (USES_LAB, {f"../site-packages/{name}": text for name, text in LAB.items()}),
    "sys.path": (
        "import sys\nsys.path.insert(0, 'lib')\nimport util\ndef f(p): return p < util.CUT",
        {"lib/util.py": CUT},
    ),
    "side effect": (
        "import rules\nfrom registry import RULES\ndef f(p): return RULES['cut'](p)",
        {
            "registry.py": "RULES = {}",
            "rules.py": "from registry import RULES\nRULES['cut'] = lambda p: p < 0.001",
        },
    ),
    "importlib": (USES_DYNK, {"dynk.py": CUT}),
    "chosen by the data": (
        "def f(p): return p < (__import__('rare').CUT if p[0] < 0.05 else 0)",
        {"rare.py": CUT},
    ),
    "lazy": (
        "def f(p):\n    from labpkg import cut\n    return p < cut.CUT",
        {f"../checkout/{name}": text for name, text in LAB.items() if "core" not in name},
    ),
    "runpy": (
        "import runpy\ndef f(p): return p < runpy.run_path('a/b.py')['CUT']",
        {"a/b.py": CUT},
    ),
    "exec": ("exec(open('more.txt').read())\ndef f(p): return p < CUT", {"more.txt": CUT}),
    "json": ("import json\ndef f(p): return p < json.load(open('t.json'))", {"t.json": "0.001"}),
    "numpy": ("import numpy\ndef f(p): return p < numpy.loadtxt('t.txt')", {"t.txt": "0.001"}),
    "partial": (
        "import functools, labpkg.core\nf = functools.partial(labpkg.core.rule)",
        {f"../checkout/{name}": text for name, text in LAB.items()},
    ),
    "dataclass": (
        "import dataclasses, importlib\n@dataclasses.dataclass\nclass Cut:\n    cut: float\n"
        "    def __call__(self, p): return p < self.cut\n"
        "f = Cut(importlib.import_module('dynk').CUT)",
        {"dynk.py": CUT},
    ),
    "script of a child process": (
        "import subprocess\ndef f(p): return p < float(subprocess.check_output(['sh', 'a.sh']))",
        {"a.sh": ". ./b.sh", "b.sh": "echo 0.001"},
    ),
}


@pytest.fixture
def project(project):
    sys.path += [str(project.folder.parent / name) for name in ("checkout", "site-packages")]
    yield project
    for name in [name for name in sys.modules if name.startswith("labpkg")]:
        del sys.modules[name]


def age(project):
    """Make the files older than any call, as a user's are."""
    for file in project.folder.parent.rglob("*"):
        os.utime(file, (file.stat().st_mtime - 5,) * 2)


@pytest.mark.parametrize("form", FORMS)
def test_an_edit_reruns_the_method_that_loads_the_file(project, form):
    code, files = FORMS[form]
    for name, text in files.items():
        project.write(name, text)
    project.write("other.py", "def f(p): return p < 0.01")
    methods = {name: {"function": f"{name}.py:f"} for name in ("mine", "other")}
    with_method(project, code, methods={"bh": None, **methods})
    age(project)
    before, failures = simulate(project)
    assert not failures and not planned(project)

    (edited,) = (name for name, text in files.items() if "0.001" in text)
    project.edit(edited, "0.001", "0.900")
    age(project)
    assert planned(project) == {"mine"}
    if form != "installed":  # which this process cannot load again
        after = of(simulate(project, replicates=6)[0], "mine")["rejections"]
        assert (after[:4] > 50).any() and not (after.between(1, 50)).any()  # no mix of versions

    project.edit(edited, "0.900", "0.001")
    age(project)
    assert not planned(project) and simulate(project)[0].equals(before)


def test_a_module_that_two_methods_load_counts_for_both_but_its_comments_do_not(project):
    project.write("dynk.py", CUT)
    for name in "ab":
        project.write(f"{name}.py", f"{USES_DYNK}\nNAME = '{name}'")
    project.study(methods={name: {"function": f"{name}.py:f"} for name in "ab"})
    simulate(project)
    project.write("dynk.py", f"# a remark\n{CUT}")
    assert not planned(project)
    project.write("dynk.py", "CUT = 0.5")
    assert planned(project) == {"a", "b"}


@pytest.mark.parametrize(("user", "rerun"), [("generator", {"bh", "mine"}), ("measure", {"mine"})])
def test_generators_and_measures_are_tracked_too(project, user, rerun):
    project.write("dynk.py", CUT)
    project.write("measure.py", "def g(result): return __import__('dynk').CUT")
    measures = {"g": {"function": "measure.py:g", "methods": ["mine"]}}
    with_method(project, "def f(p): return p < 0.01", measures=measures)
    if user == "generator":
        project.edit("model.py", "mu * truth", "mu * truth + __import__('dynk').CUT")
    simulate(project)
    project.write("dynk.py", "CUT = 0.5")
    assert planned(project) == rerun


def test_another_copy_of_a_package_on_the_path_is_a_change(project):
    for folder in ("checkout", "other"):
        for name, text in LAB.items():
            project.write(f"../{folder}/{name}", text.replace("0.001", f"0.0{len(folder)}"))
    with_method(project, USES_LAB)
    simulate(project)
    sys.path.insert(0, str(project.folder.parent / "other"))
    assert planned(project) == {"mine"}


def test_a_zipped_module_is_tracked(project):
    def pack(text):
        with zipfile.ZipFile("lib.zip", "w") as archive:
            archive.writestr("zipped.py", text)

    pack(CUT)
    code = "import sys\nsys.path.append('lib.zip')\nimport zipped\ndef f(p): return p < zipped.CUT"
    with_method(project, code)
    age(project)
    simulate(project)
    assert not planned(project)
    pack("CUT = 0.002")
    assert planned(project) == {"mine"}


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_compiled_library_is_tracked(project):
    def build(cut):
        project.write("cut.c", f"double cut = {cut};")
        subprocess.run(["cc", "-shared", "-fPIC", "-o", "cut.so", "cut.c"], check=True)

    build(0.001)
    load = "ctypes.c_double.in_dll(ctypes.CDLL('./cut.so'), 'cut').value"
    with_method(project, f"import ctypes\ndef f(p): return p < {load}")
    simulate(project)
    assert not planned(project)
    build(0.9)
    assert (of(simulate(project)[0], "mine")["rejections"] > 50).all()


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_an_extension_module_is_tracked(project):
    def build(level):
        project.write(
            "ext.c",
            f"""
            #include <Python.h>
            static PyModuleDef ext = {{PyModuleDef_HEAD_INIT, "ext"}};
            PyObject *PyInit_ext(void) {{
                PyObject *module = PyModule_Create(&ext);
                PyModule_AddIntConstant(module, "PERCENT", {level});
                return module;
            }}
            """,
        )
        command = ["cc", "-shared", "-fPIC", "-I", sysconfig.get_path("include"), "ext.c"]
        if subprocess.call([*command, "-o", "ext.so"]):
            pytest.skip("needs Python's header files")

    build(1)
    with_method(project, "def f(p): return p < __import__('ext').PERCENT / 100")
    assert not simulate(project)[1] and not planned(project)
    build(90)
    assert (of(simulate(project)[0], "mine")["rejections"] > 50).all()


def test_numba_s_cache_does_not_hide_an_edit_of_another_file(project):
    project.write("inner.py", "import numba\n@numba.njit\ndef cut(): return 0.0")
    code = """
        import numba
        from inner import cut
        @numba.njit(cache=True)
        def kernel(): return cut()
        def f(p): return p < kernel()
        """
    with_method(project, code, replicates=1)
    assert of(simulate(project)[0], "mine")["rejections"][0] == 0
    project.edit("inner.py", "0.0", "2.0")
    assert of(simulate(project)[0], "mine")["rejections"][0] == 100


def test_rows_of_code_that_was_edited_during_the_run_are_not_used(project):
    project.write("dynk.py", CUT)
    with_method(project, USES_DYNK)
    *firsts, last = plan(project, block_size=2)
    for block in firsts:
        write_block(block, run_block(block), RESULTS)
    project.write("dynk.py", "CUT = 0.9")
    write_block(last, run_block(last), RESULTS)
    with pytest.raises(UserError, match=r"changed after this run began.*dynk\.py"):
        collect(project.load(), RESULTS)
    assert (of(simulate(project)[0], "mine")["rejections"] > 50).all()


def test_a_long_lived_process_does_not_run_what_it_imported_before_an_edit(project, monkeypatch):
    project.write("dynk.py", CUT)
    sys.path.append(str(project.folder))
    sys.modules.pop("dynk", None)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    __import__("dynk")
    project.write("dynk.py", "CUT = 2")
    with_method(project, "import dynk\ndef f(p): return p < dynk.CUT")
    assert (of(simulate(project)[0], "mine")["rejections"] == 100).all()
    function = project.load().methods["mine"].call.function
    forget_edited_code()
    assert project.load().methods["mine"].call.function is function
    project.write("dynk.py", "CUT = 0")
    forget_edited_code()
    assert not project.load().methods["mine"].call.function(0.5)


def test_a_method_s_scratch_files_are_not_its_inputs_and_its_programs_are_named(project):
    code = """
        import os, numpy as np
        def f(p):
            np.savetxt("in.txt", p)
            os.system("cat in.txt > out.txt")
            return np.loadtxt("out.txt") < 0.01
        """
    with_method(project, code)
    assert not simulate(project)[1]
    project.write("out.txt", "")
    assert not planned(project)
    (line,) = read_metadata(RESULTS / "toy/replicates.parquet")["untracked"]
    assert "'mine'" in line and "program cat" in line


def test_a_project_can_be_moved_with_its_results(project, monkeypatch):
    project.write("dynk.py", CUT)
    with_method(project, USES_DYNK)
    simulate(project)
    monkeypatch.chdir(project.folder.rename(project.folder.with_name("moved")))
    assert not planned(project)


def test_two_helpers_of_one_name_are_not_mistaken_for_each_other(project):
    for name, cut in (("a", 0.1), ("b", 0.2)):
        project.write(f"{name}/util.py", f"CUT = {cut}")
        project.write(f"{name}/m.py", "import util\ndef f(p): return p < util.CUT")
    project.study(methods={name: {"function": f"{name}/m.py:f"} for name in "ab"})
    with pytest.raises(UserError, match=r"b/m\.py gets a/util\.py in place of"):
        project.load()
