"""Every public function has an example, and every example prints what it shows."""

import doctest
import inspect
from importlib import import_module
from pathlib import Path

import pytest

import simstudy
from scripts.site.api import MODULES, public_objects

PUBLIC = {f"{m}.{name}": value for m in MODULES for name, value in public_objects(m).items()}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
SOURCE = Path(simstudy.__file__).parent
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(SOURCE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in SOURCE.rglob("*.py")
    if ">>> " in path.read_text()
)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_an_example_that_calls_it(name):
    _, _, section = inspect.getdoc(PUBLIC[name]).partition("\nExamples\n--------\n")
    code = "".join(example.source for example in doctest.DocTestParser().get_examples(section))
    assert f"{name.rpartition('.')[2]}(" in code


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_of_a_module_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module, report = import_module(name), []
    public = {inspect.getdoc(value) for value in PUBLIC.values()}
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for test in doctest.DocTestFinder().find(module):
        if inspect.cleandoc(test.docstring) in public:
            test.globs = {}  # as when a reader pastes it into a new session
        runner.run(test, out=report.append)
    assert runner.tries
    assert not runner.failures, "".join(report)
