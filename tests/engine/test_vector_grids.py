import pandas as pd
import pytest

from simstudy.engine.errors import ConfigError
from tests.report.running import judged, simulate

CODE = """
import numpy as np
from simstudy.generators import provides

@provides("z")
def groups(rng, means: tuple[float, ...] = (1, 1), size: int = 5):
    mean = np.repeat(means, size)
    return {"truth": mean > 0, "z": mean + 0.01 * rng.normal(size=mean.size)}

def between(z, ends=(0.5, 9)):
    return (z > ends[0]) & (z < ends[1])
"""
STUDY = {
    "generator": {"function": "groups.py:groups"},
    "methods": {"between": {"function": "groups.py:between"}},
}


@pytest.fixture(autouse=True)
def _code(project):
    project.write("groups.py", CODE)


def test_vectors_reach_the_generator_and_options_and_name_their_scenarios(project):
    method = {"function": "groups.py:between", "options": {"ends": "$ends"}}
    claim = {"item": "A", "text": "B", "metric": "rejections", "equals": 10}
    study = simulate(
        project,
        generator=STUDY["generator"],
        methods={"between": method},
        grid={"means": [[0, 2.0], [1, 2.5, 4]], "ends": [[0.5, 3]]},
        claims=[claim | {"where": {"means": [[1.0, 2.5, 4]]}}],
    )
    summary = pd.read_csv("results/toy/summary.csv")
    assert summary[["means", "ends", "rejections"]].to_numpy().tolist() == [
        ["[0, 2]", "[0.5, 3]", 5],
        ["[1, 2.5, 4]", "[0.5, 3]", 10],
    ]
    assert judged(study)[0].ours == 10


def test_a_vector_gives_the_same_data_on_the_grid_as_off_it(project):
    project.study(**STUDY, grid=[{"means": [[0, 2]]}, {"size": 6}])
    project.study("fixed", **STUDY, grid={}, parameters={"means": [0, 2]})
    (varied, default), (fixed,) = project.load().grid, project.load("fixed").grid
    assert varied.arguments == fixed.arguments
    assert default.values == {"means": "[1, 1]", "size": 6}


def test_a_default_may_be_an_array(project):
    project.edit("groups.py", "means: tuple[float, ...] = (1, 1)", "means=np.ones(2)")
    project.study(**STUDY, grid={"means": [[1, 1], [0, 2]]})
    assert [s.arguments for s in project.load().grid] == [{}, {"means": [0, 2]}]


def test_a_flat_list_is_still_several_scenarios(project):
    project.study(**STUDY, grid={"size": [3, 4]})
    assert len(project.load().grid) == 2
    project.study(**STUDY, grid={"means": [0, 2]})
    with pytest.raises(ConfigError, match=r"one vector is written \[\[0, 2\]\]"):
        project.load()
