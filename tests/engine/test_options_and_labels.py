"""An option of the wrong type, or a result in another order, never passes silently."""

import numpy as np
import pytest

from simstudy.engine.errors import UserError
from simstudy.engine.run.replicate import Replicate
from tests.engine.running import with_method

SIGNATURES = """
from __future__ import annotations
import dataclasses, functools
def plain(p, liberal=False, cut=1, kind="auto", sizes=(1, 2), other=None): ...
def typed(p: NotImported, level: float | None = None, cut: float | str = 0.1): ...
bound = functools.partial(typed, cut=0.2)
@dataclasses.dataclass
class Rule:
    def __call__(self, p, level: int = 1): ...
instance = Rule()
"""


def options_of(project, function, **options):
    method = {"function": f"mine.py:{function}", "options": options}
    with_method(project, SIGNATURES, methods={"mine": method})
    return project.load().methods["mine"].call.options_at({})


@pytest.mark.parametrize(
    ("function", "name", "value"),
    [
        ("plain", "liberal", "no"),
        ("plain", "liberal", "false"),
        ("plain", "liberal", 0.5),
        ("plain", "cut", "1,5"),
        ("plain", "cut", True),
        ("plain", "kind", False),
        ("plain", "sizes", "12"),
        ("typed", "level", "high"),
        ("bound", "level", "high"),
        ("instance", "level", 1.5),
    ],
)
def test_an_option_of_another_type_is_refused(project, function, name, value):
    with pytest.raises(UserError, match=rf"methods\.mine\.options\.{name}: should be"):
        options_of(project, function, **{name: value})


def test_options_that_mean_what_they_say_pass(project):
    options = {"liberal": 1, "cut": 0.5, "kind": 38.5, "sizes": None, "other": "no"}
    assert options_of(project, "plain", **options) == options
    assert options_of(project, "typed", cut="auto") == {"cut": "auto"}


def test_a_grid_value_is_checked_against_the_generator_s_default(project):
    project.edit("model.py", "rng, mu", "rng, paired=False, mu")
    project.study(grid={"paired": ["no", "yes"]})
    with pytest.raises(UserError, match=r"grid\.paired: should be true or false"):
        project.load()


def decided(project, result, index=None):
    """Return a method's decisions, and those in the tests' order. `index` labels the inputs."""
    if index:
        project.edit("model.py", "2 * ndtr(-abs(z))", f"pd.Series(2 * ndtr(-abs(z)), {index})")
        project.edit("model.py", "import numpy", "import pandas as pd\nimport numpy")
    imports = "import numpy as np, pandas as pd\nfrom simstudy.methods import Discoveries"
    with_method(project, f"{imports}\ndef f(p): return {result}")
    study = project.load()
    replicate = Replicate(study, study.grid[0], 0)
    return replicate.result("mine").rejected, np.asarray(replicate.input("p")) < 0.01


GENES = "[f'g{i * 7 % m}' for i in range(m)]"


@pytest.mark.parametrize(
    ("result", "index"),
    [
        ("p.sort_values() < 0.01", GENES),
        ("Discoveries(p.sort_index() < 0.01)", GENES),
        ("p.reset_index(drop=True) < 0.01", GENES),
        ("p.sort_values(inplace=True) or p < 0.01", GENES),
        ("p.sort_values() < 0.01", "range(m)"),
        ("pd.Series(p) < 0.01", None),
        ("pd.Series(p, [f'x{i}' for i in range(p.size)]) < 0.01", None),
        ("np.ma.array(p < 0.5, mask=p >= 0.01)", None),
    ],
)
def test_a_labelled_result_is_put_in_the_order_of_the_tests(project, result, index):
    np.testing.assert_array_equal(*decided(project, result, index))


@pytest.mark.parametrize(
    ("result", "index"),
    [
        ("pd.Series(p).sort_values() < 0.01", None),
        ("pd.Series(p, [f'x{i}' for i in range(p.size)]).sort_index() < 0.01", None),
        ("p.sort_index() < 0.01", "np.arange(m)[::-1]"),
        ("p.sort_index().rename({'g0': 'a'}) < 0.01", GENES),
    ],
)
def test_a_result_whose_order_is_in_doubt_is_refused(project, result, index):
    with pytest.raises(ValueError, match=r"returned decisions (labelled|numbered)"):
        decided(project, result, index)


def test_a_truth_in_another_order_than_the_inputs_is_refused(project):
    project.edit("model.py", '"truth": truth', '"truth": pd.Series(truth).sort_values()')
    with pytest.raises(UserError, match="'p' and 'truth' in different orders"):
        decided(project, "p < 0.01", "range(m)")
