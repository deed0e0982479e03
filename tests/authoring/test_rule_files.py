"""What a rule reads and writes, with this process in the part of the rule."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from simstudy.engine.config.loading import load_study
from simstudy.engine.config.settings import load_settings
from simstudy.engine.errors import UserError
from simstudy.engine.run.blocks import Block
from simstudy.engine.run.decisions import score_decisions
from simstudy.engine.run.exchange import write_tests
from simstudy.engine.run.replicate import Replicate

TESTS, DECISIONS = Path("block.tests.csv"), Path("block.decisions.csv")
MODEL = """
import numpy as np
from simstudy.generators import provides

@provides("X", "y", "p", "beta", "scale", "cube")
def regression(rng, n: int = 7, d: int = 4):
    X, beta = rng.normal(size=(n, d)), 2.0 * (np.arange(d) < 2)
    data = {"X": X, "y": rng.normal(X @ beta), "p": rng.random(d), "beta": beta, "scale": 1.5}
    return data | {"truth": beta > 0, "cube": rng.random((2, 3, 2))}
"""


def exported(project, needs, replicates=range(2), options=None, **keys):
    project.write("regression.py", MODEL)
    project.study(**{"generator": {"function": "regression.py:regression"}, "grid": {}} | keys)
    rule = {"rule": str(project.write("own.smk", "")), "needs": needs, "studies": ["toy"]}
    study = load_study("toy", load_settings({}, {"own": rule | {"options": options or {}}}))
    block = Block(study, study.grid, (study.methods["own"],), replicates)
    write_tests(block, TESTS)
    return block, pd.read_csv(TESTS)


def scored(block, decisions):
    decisions.to_csv(DECISIONS, index=False)
    return pd.DataFrame(score_decisions(block, DECISIONS))


@pytest.mark.parametrize("n", [7, 4], ids=["tall", "square"])
def test_a_rule_receives_a_design_matrix_and_a_response_exactly(project, n):
    block, tests = exported(project, ["X", "y", "scale", "cube"], parameters={"n": n})
    assert tests["replicate"].tolist() == [0] * 4 + [1] * 4
    row, drawn = tests.iloc[-1], Replicate(block.study, block.scenarios[0], 1)
    assert np.array_equal(np.loadtxt(row["X"], delimiter=","), drawn.input("X"))
    assert np.array_equal(np.loadtxt(row["y"]), drawn.input("y"))
    cube = np.loadtxt(row["cube"], delimiter=",").reshape([*map(int, row["cube_shape"].split())])
    assert np.array_equal(cube, drawn.input("cube"))
    assert row["scale"] == 1.5
    rows = scored(block, pd.DataFrame({"rejected": [1, 1, 0, 0, 1, 0, 1, 0]}))
    assert rows[["fdp", "power"]].to_numpy().tolist() == [[0, 1], [0.5, 0.5]]


def test_a_seed_comes_on_request_and_belongs_to_its_replicate(project):
    assert list(exported(project, ["p"])[1]) == ["replicate", "alpha", "p"]
    both = exported(project, ["seed", "p"])[1].groupby("replicate")["seed"].first()
    second = exported(project, ["seed", "p"], range(1, 2))[1]["seed"]
    assert both[0] != both[1]
    assert set(second) == {both[1]}


def test_a_list_option_is_one_cell(project):
    _, tests = exported(project, ["p"], options={"cuts": [0.1, 0.5]})
    assert set(tests["cuts"]) == {"0.1 0.5"}


def test_measures_see_a_rule_s_estimates(project):
    project.write(
        "mine.py", "def on_signals(result, truth): return result.fitted['b'][truth].sum()"
    )
    target = {"inputs": {"target": "beta"}}
    measures = {
        "share": {"use": "fitted", "options": {"name": "Share"}},
        "no_number": {"use": "fitted", "options": {"name": "b"}},
        "on_signals": {"function": "mine.py:on_signals"},
        "bias": {"use": "mean_error", "options": {"name": "b"}, **target},
        "rms": {"use": "rms_error", "options": {"name": "b"}, **target},
        "covered": {"use": "share_covered", **target},
    }
    block, _ = exported(project, ["X", "y"], measures=measures)
    b = np.array([3, 2, 0, 0, 0, 0, 0, 0])
    columns = {"Rejected": b > 0, "b": b, "Share": 0.25, "lower": b - 0.5, "upper": b + 0.5}
    rows = scored(block, pd.DataFrame(columns | {"remark": "text"}))
    assert rows["share"].tolist() == [0.25, 0.25]
    assert rows["on_signals"].tolist() == [5, 0]
    assert rows["bias"].tolist() == [0.25, -1]
    assert rows["rms"].tolist() == [0.5, np.sqrt(2)]
    assert rows["covered"].tolist() == [0.75, 0.5]
    assert "no single number" in rows["_measure_errors"][0]


@pytest.mark.parametrize("key", ["p", "replicate"])
def test_decisions_in_another_order_are_refused(project, key):
    block, tests = exported(project, ["p"])
    decisions = tests.assign(rejected=tests["p"] < 0.5)[[key, "rejected"]]
    assert len(scored(block, decisions)) == 2
    with pytest.raises(UserError, match=f"another order .* {key!r}"):
        scored(block, decisions.sort_values(key, ascending=False))
