import numpy as np
import pandas as pd
import pytest

from simstudy.engine.errors import UserError
from simstudy.engine.run.blocks import Block
from simstudy.engine.run.replicate import Replicate
from simstudy.engine.store.parquet import FORMAT_VERSION, read_metadata, read_table, write_table
from tests.engine.running import RESULTS, plan, simulate


def z_of(study, scenario=0, number=0):
    return Replicate(study, study.grid[scenario], number).input("z")


def test_data_depend_on_seed_arguments_and_replicate_only(project):
    first = z_of(project.load(), scenario=1)
    assert not np.array_equal(first, z_of(project.load(), scenario=1, number=1))
    assert not np.array_equal(first, z_of(project.load(seed=2), scenario=1))
    assert not np.array_equal(first[20:], z_of(project.load(), scenario=0)[20:])
    project.study(
        "other",
        grid={"tag": ["a"], "alpha": [0.1], "mu": [3.0]},
        labels=["tag"],
        parameters={"m": 100},
        methods={"laws": None},
    )
    assert np.array_equal(first, z_of(project.load("other")))


def test_a_randomised_method_has_its_own_stream_and_cannot_spoil_the_data(project):
    project.write(
        "mine.py",
        """
        def coin(p, rng):
            p[:] = 0
            return rng.random(p.shape) < 0.5
        """,
    )
    coin = {"function": "mine.py:coin"}
    project.study(methods={"a": coin, "b": coin, "bh": None})
    study = project.load()
    together, alone = (Replicate(study, study.grid[0], 0) for _ in range(2))
    a, b, bh = (together.result(name).rejected for name in ("a", "b", "bh"))
    assert not np.array_equal(a, b)
    assert np.array_equal(bh, alone.result("bh").rejected)
    assert np.array_equal(b, alone.result("b").rejected)


def test_scores_match_a_count_by_hand(project):
    project.write("mine.py", "def first(p, count):\n    return [i < count for i in range(p.size)]")
    method = {"function": "mine.py:first", "options": {"count": "$count"}}
    project.study(grid={"mu": [0, 3], "count": [0, 25]}, replicates=1, methods={"first": method})
    rows = simulate(project)[0]
    assert rows["rejections"].tolist() == [0, 25, 0, 25]
    assert rows["false_rejections"].tolist() == [0, 25, 0, 5]
    assert rows["fdp"].tolist() == [0, 1, 0, 0.2]
    np.testing.assert_array_equal(rows["power"], [np.nan, np.nan, 0, 1])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return None", "returned None"),
        ("return p", "type float64"),
        ("return (p < 0.01).nonzero()[0] + 2", "type int64"),
        ("return p[1:] < 0.01", r"shape \(99,\) for tests of shape \(100,\)"),
        ("raise SystemExit('enough')", "SystemExit: enough"),
    ],
)
def test_a_malformed_result_on_every_replicate_fails_and_is_tried_afresh(project, body, message):
    project.write("mine.py", f"def odd(p):\n    {body}")
    project.study(methods={"bh": None, "odd": {"function": "mine.py:odd"}})
    with pytest.raises(UserError, match=f"'odd' failed on every replicate.*{message}"):
        simulate(project)
    assert {block.methods[0].name for block in plan(project)} == {"odd"}


def test_a_generator_that_raises_stops_the_job_and_says_where(project):
    project.edit("model.py", "    z = rng", "    assert mu < 3, 'too strong'\n    z = rng")
    with pytest.raises(UserError, match=r"toy \(mu=3\), replicate 0.*too strong"):
        simulate(project)


def test_blocks_hold_each_missing_row_once(project):
    rng = np.random.default_rng(0)
    have = set()
    for _ in range(12):
        slow = {"use": "bh", "options": {"mask": None}, "replicates": int(rng.integers(1, 9))}
        grid = {"mu": rng.choice(6, size=3, replace=False).tolist()}
        project.study(grid=grid, replicates=int(rng.integers(2, 12)), methods={"bh": {}, "s": slow})
        overrides = {"block_size": [None, 1, 3][rng.integers(3)]}
        blocks, study = plan(project, **overrides), project.load()
        planned = [(task, r) for b in blocks for task in b.tasks for r in b.replicates]
        wanted = {
            (study.task(scenario, method), r)
            for scenario in study.scenarios
            for method in study.methods.values()
            for r in range(method.replicates)
        }
        assert sorted(planned) == sorted(wanted - have)
        assert all(Block.named(block.study, block.name) == block for block in blocks)
        assert len(simulate(project, **overrides)[0]) == len(wanted)
        have |= wanted


def test_smoke_thins_the_grid_and_caps_apply(project):
    project.study(grid={"mu": [1, 2, 3], "kind": ["flat", "tent"]})
    study = project.load(scale="smoke")
    assert [tuple(s.values.values()) for s in study.scenarios] == [
        (1, "flat"),
        (1, "tent"),
        (3, "flat"),
        (3, "tent"),
    ]
    assert project.load(replicates=50, max_replicates={"bh": 7}).methods["bh"].replicates == 7
    caps = {"toy": 2, "toy/bh": 9}
    assert project.load(replicates=50, max_replicates=caps).methods["bh"].replicates == 9


def test_results_carry_their_provenance_and_a_newer_format_is_refused(project):
    simulate(project, seed=5)
    path = RESULTS / "toy/replicates.parquet"
    metadata = read_metadata(path)
    assert (metadata["format_version"], metadata["seed"]) == (FORMAT_VERSION, 5)
    assert metadata["config"]["grid"] == [{"mu": [2, 3]}]
    assert metadata["packages"]["numpy"] == np.__version__
    write_table(read_table(path), path, {"format_version": FORMAT_VERSION + 1})
    with pytest.raises(UserError, match="upgrade simstudy"):
        read_table(path)


def test_a_label_that_looks_like_a_formula_stays_text(project):
    project.study(grid={"tag": ["=1+1"], "mu": [-2]}, labels=["tag"])
    assert simulate(project)[0]["tag"][0] == "=1+1"
    summary = pd.read_csv(RESULTS / "toy/summary.csv")
    assert (summary["tag"][0], summary["mu"][0]) == ("'=1+1", -2)


def test_real_data_are_skipped_when_absent_and_tracked_by_content(project):
    project.write(
        "real.py",
        """
        import numpy as np
        def read(data_dir):
            return {"truth": None, "p": np.loadtxt(data_dir / "p.txt")}
        """,
    )
    project.study(
        generator={"function": "real.py:read", "provides": ["p"]},
        grid={},
        replicates=1,
        data={"files": ["p.txt"], "source": "the archive"},
    )
    assert "p.txt" in project.load().skipped and "the archive" in project.load().skipped
    for text, count in (("0.001 0.9", 1), ("0.001 0.002", 2)):
        project.write("data/p.txt", text)
        rows = simulate(project, data_dir="data", replicates=9)[0]
        assert rows["rejections"].tolist() == [count] and rows["fdp"].isna().all()


def test_a_costly_scenario_gets_smaller_blocks(project):
    costs = [{"where": {"mu": 3}, "times": 4}]
    project.study(replicates=120, seconds_per_replicate=1, relative_cost=costs)
    blocks = plan(project, block_seconds=60)
    assert {(b.scenarios[0].values["mu"], len(b.replicates)) for b in blocks} == {(2, 60), (3, 15)}
    assert {block.seconds for block in blocks} == {60}
    project.study(relative_cost=[{"where": {"nu": 3}, "times": 4}])
    with pytest.raises(UserError, match=r"relative_cost\.0\.where.*'nu'"):
        project.load()
