"""The files that a rule reaches count as its code, and what cannot be followed is named."""

import pytest

from simstudy.engine.config.loading import load_study
from simstudy.engine.config.settings import load_settings
from simstudy.pipeline.method_rules import declared_in_files

FOLDER = "workflow/rules/methods"
RULE = """
R = external_method("r", needs=["p"], studies=["toy"])
{top}
rule r:
    output: R.decisions
    {body}
"""
RUNS_R = 'shell: "Rscript workflow/rules/methods/r.R"'
RUNS_PYTHON = 'shell: "python run.py"'


def call_of(project, body, files, top=""):
    project.write(f"{FOLDER}/r.smk", RULE.format(top=top, body=body))
    for name, text in files.items():
        project.write(name, text)
    return load_study("toy", load_settings({}, declared_in_files())).methods["r"].call


@pytest.mark.parametrize(
    ("top", "body", "files"),
    [
        ("", RUNS_R, {f"{FOLDER}/r.R": 'source("lib/a.R")', "lib/a.R": "source('b.R')", "b.R": ""}),
        ("", RUNS_R, {f"{FOLDER}/r.R": 'source(file.path("my lib", "a.R"))', "my lib/a.R": ""}),
        ("", RUNS_R, {f"{FOLDER}/r.R": 'lapply(list.files("R"), source)', "R/a.R": ""}),
        ("", RUNS_R, {f"{FOLDER}/r.R": 'w <- read.csv("w.csv")', "w.csv": ""}),
        ("", RUNS_R, {f"{FOLDER}/r.R": 'Rcpp::sourceCpp("a.cpp")', "a.cpp": ""}),
        ("", 'script: "../../scripts/fit.R"', {"workflow/scripts/fit.R": ""}),
        ("", 'shell: "sh {R.folder}/other.sh"', {f"{FOLDER}/other.sh": ""}),
        ("", 'params:\n        table="weights.tsv",', {"weights.tsv": ""}),
        ("", 'input: R.tests, "weights.tsv"', {"weights.tsv": ""}),
        ("", 'conda:\n        "../../envs/r.yaml"', {"workflow/envs/r.yaml": ""}),
        (
            "",
            RUNS_PYTHON,
            {"run.py": "from lab import cut", "lab/__init__.py": "", "lab/cut.py": ""},
        ),
        ("", RUNS_PYTHON, {"run.py": "sys.path.append('lib')\nimport a", "lib/a.py": ""}),
        ("", 'shell: "python -m lab.cli"', {"lab/cli.py": ""}),
        ("from tuning import CUT", "params: cut=CUT", {"tuning.py": ""}),
        ('include: "shared/more.smk"', "", {f"{FOLDER}/shared/more.smk": ""}),
        ("", "params: cut=CUT", {f"{FOLDER}/common.smk": "CUT = 1"}),
    ],
)
def test_an_edit_of_the_last_file_changes_the_rule_s_code(project, top, body, files):
    before = call_of(project, body, files, top)
    last = list(files)[-1]
    assert call_of(project, body, {last: files[last] + "\n1"}, top).code != before.code
    assert not [thing for thing in before.untracked if "package" not in thing]


def test_what_a_rule_writes_and_other_rules_are_not_its_code(project):
    body = 'shell: "Rscript workflow/rules/methods/r.R > debug.txt 2> {log}"'
    files = {f"{FOLDER}/r.R": 'write.csv(read.csv(a[1]), "seen.csv")\n# source("old.R")'}
    before = call_of(project, body, files)
    others = dict.fromkeys(["debug.txt", "seen.csv", "old.R"], "1")
    others[f"{FOLDER}/s.smk"] = 'S = external_method("s", needs=["p"])'
    assert call_of(project, body, others).code == before.code


def test_what_cannot_be_followed_is_named(project):
    script = 'library(glmnet)\nsource(Sys.getenv("HELPER"))\nstats::sd(1); knockoff::stat(1)'
    assert call_of(project, RUNS_R, {f"{FOLDER}/r.R": script}).untracked == (
        '`source(Sys.getenv("HELPER"))` in r.R',
        "the R package glmnet",
        "the R package knockoff",
    )
