"""The same replicate gives the same numbers in every job, or the run stops."""

import shutil

import numpy as np
import pytest

from simstudy.engine.errors import UserError
from simstudy.engine.run import fingerprints
from simstudy.engine.run.replicate import Replicate
from tests.engine.running import RESULTS, of, simulate, with_method
from tests.project import numbers

AS_BH = "from simstudy import methods\ndef f(p, alpha): return methods.bh(p, alpha)"
NOISE = "rng.normal(mu * truth)"


@pytest.mark.parametrize(
    "draw",
    [
        "np.random.normal(mu * truth)",
        "np.array([__import__('random').gauss(mean, 1) for mean in mu * truth])",
    ],
)
def test_a_generator_that_draws_on_a_global_state_still_pairs_the_methods(project, draw):
    project.edit("model.py", NOISE, draw)
    with_method(project, AS_BH, replicates=6)
    rows = simulate(project)[0]
    assert of(rows, "bh")["rejections"].nunique() > 1
    assert of(rows, "bh")[["rejections", "fdp"]].equals(of(rows, "mine")[["rejections", "fdp"]])


@pytest.mark.parametrize(
    "draw", ["np.random.rand()", "random.random()", "ON_IMPORT * np.random.rand()"]
)
def test_a_method_that_draws_on_a_global_state_repeats(project, draw):
    code = f"import random, numpy as np\nON_IMPORT = random.random()\ndef f(p): return p < {draw}"
    with_method(project, code, replicates=6)
    whole = simulate(project)[0]
    shutil.rmtree(RESULTS)
    assert numbers(simulate(project, block_size=2)[0]).equals(numbers(whole))
    study, stored = project.load(), of(whole, "mine")["rejections"]
    assert Replicate(study, study.grid[0], 4).result("mine").count == stored[4]
    assert stored.nunique() > 3


def test_a_method_s_global_numbers_are_not_the_generator_s_and_the_caller_keeps_its_state(project):
    project.edit("model.py", "2 * ndtr(-abs(z))", "np.random.rand(m)")
    with_method(project, "import numpy as np\ndef f(p): return p == np.random.rand(p.size)")
    study, state = project.load(), np.random.get_state()  # noqa: NPY002
    assert Replicate(study, study.grid[0], 0).result("mine").count == 0
    np.testing.assert_equal(np.random.get_state(), state)  # noqa: NPY002


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        ("np.random.default_rng().normal(mu * truth)", "from the same seed"),
        ("SHARED.normal(mu * truth)", "from the same seed"),
        ("np.random.default_rng(__import__('os').getpid()).normal(mu * truth)", "of two jobs"),
    ],
)
def test_data_that_do_not_repeat_stop_the_run(project, draw, message):
    project.edit("model.py", NOISE, draw)
    project.edit("model.py", "@provides", "SHARED = np.random.default_rng(1)\n@provides")
    with_method(project, AS_BH)
    with pytest.raises(UserError, match=f"replicate 0: the generator 'toy' gave .*'p'.*{message}"):
        simulate(project)


def test_lazy_inputs_that_share_a_stream_stop_the_run(project):
    project.edit("model.py", '"z": z', '"z": lambda: rng.normal(size=m)')
    project.edit("model.py", "np.tile(z, (2, 1))", "rng.normal(size=(2, m))")
    with_method(project, "def f(z, samples): return z > samples[0][0]")
    with pytest.raises(UserError, match="gave another 'z'"):
        simulate(project)


def test_marks_ignore_the_last_bits_and_never_change():
    values = np.linspace(-1e-9, 3e-9, 1000) ** 3
    mark = fingerprints.mark(values, whole=True)
    assert mark == fingerprints.mark(np.nextafter(values, 1), whole=True)
    assert mark != fingerprints.mark(np.where(np.arange(1000) == 701, 0, values), whole=True)
    assert (mark, fingerprints.mark(values, whole=False)) == (2772318307, 1520969043)


def test_a_seed_for_another_language_differs_by_replicate_and_method(project):
    study = project.load()
    seeds = [Replicate(study, study.grid[0], n).seed_for(name) for n in (0, 1, 0) for name in "ab"]
    assert len(set(seeds)) == 4 and seeds[:2] == seeds[4:] and max(seeds) < 2**31
