import codecs

import pytest

from simstudy.engine.config.settings import load_settings
from simstudy.engine.errors import ConfigError
from simstudy.pipeline.method_rules import declared_in_files

MINE = {"function": "mine.py:bonferroni"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"replicats": 3}, ["replicats", "did you mean 'replicates'"]),
        ({"replicates": "many"}, ["replicates", "integer", "'many'"]),
        ({"replicates": 0}, ["replicates", "greater than or equal to 1"]),
        ({"replicates": True}, ["replicates", "whole number"]),
        ({"replicates": {"smoke": 1, "quik": 2, "paper": 3}}, ["replicates.quik", "'quick'"]),
        ({"replicates": 10**7, "grid": {"mu": [1, 2, 3]}}, ["30,000,000", "20,000,000"]),
        ({"alpha": 1.5}, ["alpha", "less than 1"]),
        ({"hypothesis": "globl"}, ["hypothesis", "did you mean 'global'"]),
        ({"paper": "../up"}, ["paper", "no valid name"]),
        ({"generator": "lattice_signal"}, ["generator", "did you mean 'lattice_signals'"]),
        ({"methods": ["bh"]}, ["methods", "mapping"]),
        ({"methods": {"lws": None}}, ["methods.lws", "did you mean 'laws'"]),
        ({"methods": {"bh": {"lable": "B"}}}, ["methods.bh.lable", "did you mean 'label'"]),
        ({"methods": {"napa": None}}, ["methods.napa", "needs 'aux'", "provides p, z"]),
        ({"methods": {"bh": {"only": {"mu": 7}}}}, ["methods.bh.only.mu", "7"]),
        ({"methods": {"m": MINE | {"options": {"factr": 2}}}}, ["factr", "did you mean 'factor'"]),
        ({"methods": {"m": MINE | {"options": {"factor": "x"}}}}, ["options.factor", "number"]),
        ({"methods": {"m": MINE | {"options": {"factor": "$nu"}}}}, ["'nu'", "did you mean 'mu'"]),
        ({"methods": {"m": MINE | {"needs": ["z"]}}}, ["no argument 'z'"]),
        ({"methods": {"m": {"function": "mine.py:bonferoni"}}}, ["did you mean 'bonferroni'"]),
        ({"methods": {"m": {"function": "gone.py:f"}}}, ["methods.m.function", "no file"]),
        ({"grid": {"mew": [1]}}, ["grid.mew", "unknown parameter"]),
        ({"grid": {"m": [10, -1]}}, ["grid.m", "greater than 0"]),
        ({"grid": {"m": [2.5]}}, ["grid.m", "integer"]),
        ({"grid": {"kind": ["tnt"]}}, ["grid.kind", "did you mean 'tent'"]),
        ({"grid": {"mu": []}}, ["grid.mu", "at least one value"]),
        ({"grid": {"mu": [{"a": 1}]}}, ["grid.mu", "not a number"]),
        ({"grid": {"mu": [1, 1.0]}}, ["mu=1", "twice"]),
        ({"grid": {"alpha": [5]}}, ["grid.alpha", "between 0 and 1"]),
        ({"grid": {"mu": [float("nan")]}}, ["grid.mu", "NaN"]),
        ({"grid": {"power": [1]}, "labels": ["power"]}, ["'power'", "result column"]),
        ({"grid": {k: list(range(100)) for k in "abcde"}}, ["10,000,000,000", "limit is 10,000"]),
        ({"parameters": {"mu": "big"}}, ["parameters.mu", "number"]),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(project, change, words):
    project.study(**change)
    with pytest.raises(ConfigError) as caught:
        project.load()
    for word in ["config/studies/toy.yaml", *words]:
        assert word in str(caught.value)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"scal": "smoke"}, ["did you mean 'scale'"]),
        ({"scale": "papre"}, ["did you mean 'paper'"]),
        ({"studies": ["tay"]}, ["did you mean 'toy'"]),
        ({"seed": -1}, ["seed"]),
        ({"data_dir": "nowhere"}, ["'nowhere' is not a folder"]),
    ],
)
def test_a_mistake_on_the_command_line_is_named(project, overrides, words):
    with pytest.raises(ConfigError) as caught:
        load_settings(overrides)
    for word in ["--config", *words]:
        assert word in str(caught.value)


@pytest.mark.parametrize("default", ["{1: 2}", "np.sqrt"])
def test_a_grid_column_cannot_fall_back_on_what_a_grid_cannot_hold(project, default):
    project.edit("model.py", "rng, mu", f"rng, widths: object = {default}, mu")
    project.study(grid=[{"widths": 3}, {"mu": 2}])
    with pytest.raises(ConfigError, match=r"grid\.1: needs a value for 'widths'"):
        project.load()


def test_a_function_is_not_mistaken_for_the_rule_of_its_name(project):
    project.settings(methods={"qvalue": MINE | {"studies": ["toy"]}})
    entry = load_settings(rules=declared_in_files()).methods["qvalue"]
    assert (entry.rule, entry.label, entry.function) == (None, None, MINE["function"])


TEXT = """paper: toy
title: Größe
generator: {function: model.py:toy}
alpha: 1e-4
grid: {m: [1e2]}
replicates: 2e1
methods: {bh: }
"""


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        codecs.BOM_UTF8 + TEXT.replace("\n", "\r\n").encode(),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    ],
)
def test_a_study_reads_the_same_however_it_was_saved(project, content):
    (project.folder / "config/studies/toy.yaml").write_bytes(content)
    study = project.load()
    assert (study.title, study.alpha, study.methods["bh"].replicates) == ("Größe", 0.0001, 20)
    assert study.grid[0].values == {"m": 100}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.encode("cp1252"), "line 2: not Unicode"),
        (TEXT.encode() + b"alpha: 0.1\n", "line 8: .*duplicate key"),
        (b"paper: [toy\n", "not valid YAML"),
        (b"- toy\n", "should hold a mapping"),
        (b"a: &a [*a]\n", "more than 200,000 values"),
    ],
)
def test_unreadable_yaml_names_the_cause(project, content, message):
    (project.folder / "config/studies/toy.yaml").write_bytes(content)
    with pytest.raises(ConfigError, match=message):
        project.load()
