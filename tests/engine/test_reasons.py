"""A run that must compute stored rows again says why."""

import pytest

from simstudy.engine.store.block_files import all_blocks
from simstudy.engine.store.parquet import read_metadata, read_table, write_table
from simstudy.engine.store.reasons import reasons
from tests.engine.running import RESULTS, of, plan, planned, simulate, summary

MINE = {"function": "mine.py:bonferroni"}
SINCE_FORMAT_2 = ["_data", "_warnings", "_notes", "_measure_errors", "true_acceptances"]


def said(project, **overrides):
    blocks, study = plan(project, **overrides), project.load(**overrides)
    return reasons(study, all_blocks(study, RESULTS), blocks, RESULTS)


@pytest.mark.parametrize(
    ("change", "line"),
    [
        (
            lambda project: project.edit("mine.py", "p <=", "p <"),
            "mine in toy: its code changed",
        ),
        (
            lambda project: project.study(methods={"mine": MINE | {"options": {"factor": 2}}}),
            "mine in toy: its options or inputs changed",
        ),
        (
            lambda project: project.edit("model.py", "< 20", "< 21"),
            "bh, mine in toy: the generator's code or data changed",
        ),
        (
            lambda project: project.study(parameters={"m": 50}),
            "bh in toy: the generator's parameters or the level changed",
        ),
        (lambda project: project.settings(seed=2), "bh, mine in toy: the seed changed"),
        (lambda project: project.study(grid={"mu": [1, 2]}, replicates=9), None),
        (lambda project: project.study(methods={"laws": None}), None),
    ],
)
def test_the_cause_is_named_and_new_rows_need_none(project, change, line):
    project.study(methods={"bh": None, "mine": MINE})
    simulate(project)
    change(project)
    assert planned(project) and said(project) == ([f"Recomputing {line}."] if line else [])


def as_format_1():
    """Rewrite the results as the first release stored them."""
    kept = ("tasks", "replicates", "packages", "seed", "config")
    for path in RESULTS.rglob("*.parquet"):
        table, metadata = read_table(path), read_metadata(path)
        table = table.drop_columns([name for name in SINCE_FORMAT_2 if name in table.column_names])
        metadata = {key: metadata[key] for key in kept if key in metadata}
        write_table(table, path, metadata | {"format_version": 1})


def test_format_1_rows_serve_where_only_built_in_code_made_them(project):
    study = {"generator": "lattice_signals", "parameters": {"shape": "blocks"}}
    project.study(**study, methods={"bh": None, "mine": MINE})
    before = simulate(project)[0]
    as_format_1()
    stored = {path: path.read_bytes() for path in RESULTS.glob("toy/blocks/*/*")}
    assert planned(project) == {"mine"}
    (line,) = said(project)
    assert line.startswith("Recomputing mine in toy: the rows have format 1")
    assert said(project, seed=2)[0] == "Recomputing bh in toy: the seed changed."

    after = simulate(project)[0]
    assert of(after, "bh")["seconds"].equals(of(before, "bh")["seconds"])
    assert after["fdp"].equals(before["fdp"])
    assert {path: path.read_bytes() for path in stored} == stored
    assert summary()["warnings"].isna().tolist() == [True, False, True, False]
