import pytest
from typer.testing import CliRunner

from simstudy.cli import app
from simstudy.engine.errors import UserError
from simstudy.testing import check_method

CODE = """
import numpy as np

def regression(rng, n: int = 30, d: int = 6):
    X, truth = rng.normal(size=(n, d)), np.arange(d) < 2
    return {"truth": truth, "X": X, "y": rng.normal(X @ (3 * truth))}

def bh(p, alpha):
    ordered = np.sort(p)
    passed = ordered <= alpha * np.arange(1, len(p) + 1) / len(p)
    return p <= ordered[passed].max(initial=-1)

def inverted(p, alpha):
    return ~bh(p, alpha)

def marginal(X, y, cut=3):
    return abs(X.T @ y) > cut

def per_subject(X, y):
    return y > 0

def scaling(X, y):
    X *= 2
    return marginal(X, y)

def unseeded(X, y):
    return np.random.default_rng().random(X.shape[1]) < 0.5
"""


@pytest.fixture(autouse=True)
def _study(project):
    project.write("m.py", CODE)
    project.study(
        "design",
        generator={"function": "m.py:regression", "provides": ["X", "y"]},
        grid={"d": [30, 40], "cut": 1e9},
        parameters={"n": 50},
        methods={"never": {"function": "m.py:marginal", "options": {"cut": "$cut"}}},
    )


def check(*arguments):
    result = CliRunner().invoke(app, ["check", *arguments], catch_exceptions=False)
    return result.exit_code, result.output


def test_a_method_on_vectors_passes_and_is_told_so():
    status, output = check("m.py:bh")
    assert status == 0
    assert "needs vectors" in output
    assert check("m.py:bh", "--strict")[0] == 1


def test_a_wrong_method_on_vectors_still_fails():
    status, output = check("m.py:inverted")
    assert status == 1
    assert "find overwhelming signals" in output


@pytest.mark.parametrize(
    "arguments",
    [["m.py:marginal"], ["./m.py:marginal", "--study", "design"], ["never", "--study", "design"]],
)
def test_other_inputs_and_the_options_come_from_a_study(arguments):
    status, output = check(*arguments)
    assert status == 0
    assert "design (d=40, cut=1000000000.0), replicate 0: 0 rejected" in output


@pytest.mark.parametrize(
    ("name", "message"),
    [("per_subject", "shape (50,)"), ("scaling", "it changed X"), ("unseeded", "from 'rng'")],
)
def test_a_breach_shows_on_a_study_s_data(name, message):
    status, output = check(f"m.py:{name}", "--study", "design")
    assert status == 1
    assert message in output


def test_an_input_that_no_study_has_is_named(project):
    project.write("other.py", "def f(W): return W > 0")
    with pytest.raises(UserError, match=r"needs 'W'.*--study"):
        check("other.py:f")


def test_check_method_takes_a_study():
    check_method(lambda X, y, cut: X.T @ y > cut, options={"cut": 3}, study="design")
    with pytest.raises(AssertionError, match="answer for p = 0"):
        check_method(lambda p: p < 1 / float(p.min()), study="toy")
