import functools
import importlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import simstudy
from simstudy.engine.errors import UserError
from simstudy.pipeline.lock import holding_results
from tests.project import numbers

OWN = {"function": "mine.py:bonferroni"}


def blocks():
    return sorted(Path("results").glob("*/blocks/*/*.parquet"))


def rejections(study, method="own", **settings):
    rows = simstudy.run(study, **settings).replicates
    return rows.loc[rows["method"] == method, "rejections"].tolist()


def test_the_notebook_and_the_workflow_share_their_rows(project):
    project.study(methods={"bh": None, "own": OWN})
    early = simstudy.run("toy", replicates=3, seed=5)
    made = blocks()
    stored = project.simulate("replicates=3", "seed=5")
    assert blocks() == made
    assert_frame_equal(early.replicates, stored)
    for name in ("summary", "paired"):
        written = pd.read_csv(f"results/toy/{name}.csv")
        assert list(getattr(early, name)) == list(written)
        numeric = written.select_dtypes("number").dropna(axis=1)
        assert_frame_equal(getattr(early, name)[list(numeric)], numeric, check_dtype=False)

    data = simstudy.draw("toy", replicate=2, mu=3)  # with the workflow's seed
    row = stored.query("mu == 3 and replicate == 2 and method == 'own'").iloc[0]
    assert (data["p"] <= 0.05 / 100).sum() == row["rejections"]
    assert np.array_equal(data["p"], simstudy.draw("toy", replicate=2, mu=3, seed=5)["p"])

    simstudy.run("toy", replicates=2)
    assert_frame_equal(project.replicates(), stored)


def test_edits_between_calls_are_followed(project):
    project.write("helper.py", "CUT = 0.01")
    project.write("mine.py", "import helper\ndef f(p): return p <= helper.CUT")
    project.study(methods={"own": {"function": "mine.py:f"}})
    assert max(rejections("toy")) < 100
    project.edit("helper.py", "0.01", "1.00")
    assert set(rejections("toy")) == {100}
    project.edit("mine.py", "<=", "> ")
    assert set(rejections("toy")) == {0}
    project.edit("config/studies/toy.yaml", "quick: 4", "quick: 1")
    assert rejections("toy") == [0, 0]


def test_a_function_object_is_run_afresh_beside_stored_rows(project):
    state = {"cut": 1.0}
    study = {"extends": "toy", "methods": {"own": lambda p: p <= state["cut"]}}
    simstudy.run("toy")
    made = blocks()
    assert set(rejections(study)) == {100}
    state["cut"] = -1.0
    assert set(rejections(study)) == {0}
    assert blocks() == made
    assert set(project.replicates()["method"]) == {"bh"}


def test_function_objects_give_the_numbers_of_their_files(project):
    project.write("mine.py", "def coin(p, rng, rate): return rng.random(p.size) < rate")
    project.study(methods={"own": {"function": "mine.py:coin", "options": {"rate": 0.5}}})
    session = {}
    exec(Path("model.py").read_text() + Path("mine.py").read_text(), session)
    study = {
        "generator": session["toy"],
        "grid": {"mu": np.arange(2, 4)},
        "methods": {"own": functools.partial(session["coin"], rate=0.5)},
        "measures": {"twice": lambda result: 2 * result.count},
    }
    live = simstudy.run(study, replicates=4).replicates
    assert not blocks()
    assert (live.pop("twice") == 2 * live["rejections"]).all()
    assert_frame_equal(numbers(live), numbers(simstudy.run("toy").replicates))


def test_an_imported_function_whose_file_was_edited_is_named(project, monkeypatch):
    project.write("imported.py", "CUT = 1\ndef f(p): return p <= CUT")
    monkeypatch.syspath_prepend(project.folder)
    monkeypatch.delitem(sys.modules, "imported", raising=False)
    module = importlib.import_module("imported")
    settings = {"methods": {"own": module.f}, "replicates": 1}
    assert rejections("toy", **settings) == [100, 100]
    project.edit("imported.py", "CUT = 1", "CUT = -1")
    with pytest.warns(UserWarning, match="imported.py was edited"):
        rejections("toy", **settings)
    importlib.reload(module)
    assert rejections("toy", **settings | {"methods": {"own": module.f}}) == [0, 0]


def test_failures_give_a_warning(project):
    def fragile(p):
        assert p[-1] < 0.5, "unlucky"
        return p < 0.01

    with pytest.warns(UserWarning, match=r"method 'own' failed on \d+ of 20 .*unlucky"):
        simstudy.run({"extends": "toy", "methods": {"own": fragile}}, replicates=10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simstudy.run("tyo"), "did you mean 'toy'"),
        (lambda: simstudy.run("toy", replicate=3), "settings: .* did you mean 'replicates'"),
        (lambda: simstudy.run({"extends": "toy", "gird": {}}), "study: gird: .* 'grid'"),
        (lambda: simstudy.run({"extends": "toy", "name": "../x"}), "no valid name"),
        (lambda: simstudy.run({"parameters": {"m": np.ones(3)}}), "parameters.m: .* ndarray"),
        (lambda: simstudy.draw("toy"), "give a value for 'mu'"),
        (lambda: simstudy.draw("toy", mu=7), "mu is one of 2, 3"),
        (lambda: simstudy.draw("toy", mu=2, replicate=-1), "whole number"),
        (lambda: simstudy.draw("toy", mu=2, seed=-1), "seed"),
    ],
)
def test_a_mistake_is_named(project, call, message):
    with pytest.raises(UserError, match=message):
        call()


def test_it_keeps_to_the_lock_and_gives_it_back(project):
    simstudy.run("toy")
    with holding_results(), pytest.raises(UserError, match="another run"):
        simstudy.run("toy")


def test_a_rule_cannot_join_a_mapping(project):
    declaration = 'R = external_method("r", needs=["p"], studies=["*"])'
    project.write("workflow/rules/methods/r.smk", declaration)
    with pytest.raises(UserError, match="'r' is a rule"):
        simstudy.run({"extends": "toy"})
    assert rejections({"extends": "toy"}, "bh", methods={"r": {"studies": []}})


def test_importing_simstudy_loads_no_library():
    script = "import sys, simstudy; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
