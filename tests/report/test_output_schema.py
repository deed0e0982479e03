import re
import subprocess
import sys

import pytest

from simstudy.engine.errors import ConfigError
from simstudy.report.schema import read_outputs

LINES = {"name": "fig1", "caption": "A figure.", "x": "mu", "y": "fdr"}
MAP = {"name": "fig1", "caption": "A map.", "kind": "map", "show": "z", "rows": "mu"}
TABLE = {"name": "table1", "caption": "A table.", "metrics": "fdr", "rows": ["mu", "method"]}
CLAIM = {"item": "Fig. 1", "text": "It holds", "metric": "fdr", "at_most": "alpha"}


@pytest.mark.parametrize(
    ("section", "entry", "message"),
    [
        ("figures", LINES | {"colums": []}, "figures.0.colums: unknown key 'colums'; did you mean"),
        ("figures", LINES | {"rows": [{"titel": "a"}]}, "did you mean 'title'"),
        ("figures", LINES | {"kind": "line"}, "did you mean 'lines'"),
        ("figures", LINES | {"y": "powr"}, "figures.0.y: unknown metric 'powr'"),
        ("figures", LINES | {"x": "nu"}, "did you mean 'mu'"),
        ("figures", LINES | {"methods": ["hb"]}, "unknown method 'hb'"),
        ("figures", LINES | {"where": {"mu": [2, 7]}}, "where.mu: unknown value 7"),
        ("figures", LINES | {"name": "../fig"}, "no valid name"),
        ("figures", LINES | {"bins": 3}, "no meaning in a panel of kind 'lines'"),
        ("figures", LINES | {"limits": [1, 0]}, "should be [low, high]"),
        ("figures", LINES | {"x": None}, "needs this key"),
        ("figures", LINES | {"where": {"mu": 2}, "rows": [{"where": {"mu": 3}}]}, "matches none"),
        ("figures", MAP | {"rows": []}, "has 2 scenarios; fix 'mu'"),
        ("figures", MAP | {"show": "truht"}, "did you mean 'truth'"),
        ("figures", MAP | {"show": "laws.prior"}, "unknown method 'laws'"),
        ("figures", "fig1", "figures.0: should be a mapping"),
        ("tables", TABLE | {"rows": ["mu"]}, "must hold 'method'"),
        ("tables", TABLE | {"metrics": ["fdr", "power"]}, "must hold 'metric'"),
        ("tables", TABLE | {"formats": {"fdr": "{0}"}}, "tables.0.formats.fdr"),
        ("claims", CLAIM | {"at_most": None}, "needs bounds, or just one test"),
        ("claims", CLAIM | {"equals": 1}, "needs bounds, or just one test"),
        ("claims", CLAIM | {"at_most": "alpah"}, "claims.0.at_most"),
        ("claims", CLAIM | {"minus": "laws"}, "claims.0.minus: unknown method"),
        ("claims", CLAIM | {"change": {"mu": [2, 5]}}, "no scenario of the claim has mu=5"),
        ("claims", CLAIM | {"tolerance": 0.1}, "goes with 'equals' only"),
        ("published", {"file": "none.csv", "item": "A"}, "no config/published/none.csv"),
    ],
)
def test_mistakes_are_named(project, section, entry, message):
    project.study(**{section: [entry]})
    with pytest.raises(ConfigError, match=rf"toy\.yaml: .*{re.escape(message)}"):
        read_outputs(project.load())


def test_a_mistake_in_the_users_styles_is_found_before_the_run(project):
    project.write("config/styles.yaml", "own: {colour: reddish}")
    with pytest.raises(ConfigError, match=r"styles\.yaml: own\.colour"):
        read_outputs(project.load())


def test_checking_needs_no_heavy_import():
    code = "import sys, simstudy.report.schema; print({'pandas', 'matplotlib'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
