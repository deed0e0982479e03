"""Methods, studies and workflows of the user's, through the real Snakemake."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from simstudy.engine.files import WORKFLOW

RULE_FILE = "workflow/rules/methods/cutoff.smk"
RULE = """
CUTOFF = external_method(
    "cutoff", needs=["p", "coords", "samples"], studies=["toy"], label="p < 1%"
)

rule cutoff:
    input: CUTOFF.tests
    output: CUTOFF.decisions
    log: CUTOFF.log
    shell:
        "head -n 1 {input:q} > header;"
        "awk -F, 'NR == 1 {{print \\"rejected\\"}} NR > 1 {{print ($3 < 0.01)}}'"
        " {input:q} > {output:q}"
"""
SAME_IN_PYTHON = {"function": "mine.py:bonferroni", "options": {"factor": 20}}


def outcomes(rows, method):
    columns = ["mu", "replicate", "rejections", "false_rejections", "fdp", "power"]
    return rows.loc[rows["method"] == method, columns].reset_index(drop=True)


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (WORKFLOW / page).read_text(), re.S)


def shell(script, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-euc", script],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_list_gives_what_a_method_needs_in_all_its_studies(project):
    project.write("mine.py", "def small(p, alpha, z=None):\n    return p <= alpha\n")
    method = {"function": "mine.py:small"}
    project.study(methods={"small": method})
    project.study("toy2", methods={"small": method | {"needs": ["p", "z"]}})
    assert re.search(r"^small +small +p$", project.cli("list"), re.M)


def test_a_rule_sees_the_same_data_without_the_truth_and_runs_alone(project):
    figure = {"name": "fig1", "caption": "Power.", "x": "mu", "y": "power"}
    project.study(methods={"bh": None, "python": SAME_IN_PYTHON}, figures=[figure])
    before = project.simulate()
    project.write(RULE_FILE, RULE)
    assert "Simulating" not in project.run(cores=2)
    rows = project.replicates()
    assert_frame_equal(outcomes(rows, "cutoff"), outcomes(before, "python"))
    header = (project.folder / "header").read_text().replace('"', "").strip()
    assert header == "replicate,alpha,p,s1,x1,x2,y1,y2,y3"
    assert "p &lt; 1%" in (project.folder / "results/report.html").read_text()
    assert "Nothing to be done" in project.run()
    assert re.search(r"cutoff +p < 1% +p, coords, samples", project.cli("list"))

    project.edit(RULE_FILE, "0.01)", "0.5)")
    edited = outcomes(project.simulate(), "cutoff")
    assert (edited["rejections"] > outcomes(rows, "cutoff")["rejections"]).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NR > 1", "NR > 2", "method 'cutoff' wrote 399 rows of decisions for 400"),
        ("head -n 1", "kill -9 $$;", "Error in rule cutoff"),
        ("($3 < 0.01)", "$3", "method 'cutoff' failed on every replicate"),
        ('"coords"', '"aux"', "'cutoff' needs 'aux'"),
    ],
)
def test_a_rule_that_goes_wrong_is_named(project, old, new, message):
    project.study(grid={"mu": 3}, methods={})
    project.write(RULE_FILE, RULE)
    project.edit(RULE_FILE, old, new)
    assert message in project.run(succeeds=False)


def test_the_r_example_is_off_until_named_and_then_beats_bh(project):
    has_qvalue = shutil.which("Rscript") and not subprocess.call(
        ["Rscript", "-e", "library(qvalue)"], stderr=subprocess.DEVNULL
    )
    if not has_qvalue:
        pytest.skip("needs R with Bioconductor's qvalue (Debian: r-bioc-qvalue)")
    assert list(project.load().methods) == ["bh"]
    project.study(grid={"mu": 3}, parameters={"m": 400})
    project.settings(methods={"qvalue": {"studies": ["toy"]}})
    rows = project.simulate()
    assert rows["error"].isna().all() and rows["seconds"].notna().all()
    gain = outcomes(rows, "qvalue")["rejections"] - outcomes(rows, "bh")["rejections"]
    assert gain.between(0, 10).all()  # q-values are BH's times a null share of at most 1


def test_the_documented_module_runs(project):
    (snakefile,) = (b for b in code_blocks("docs/own-methods.md", "python") if "module " in b)
    (rule,) = (b for b in code_blocks("docs/own-methods.md", "python") if "rule cutoff" in b)
    project.write("Snakefile", snakefile.replace("laws_fig2", "toy"))
    project.write(RULE_FILE, rule.replace("laws_fig2", "toy"))
    project.study(methods={"bh": None, "mine": SAME_IN_PYTHON})
    shell("snakemake --cores 2", project.folder)
    assert project.replicates()["method"].value_counts().to_dict() == dict.fromkeys(
        ["bh", "mine", "cutoff"], 4
    )
    assert (project.folder / "results/report.html").exists()


def test_init_overwrites_nothing(project):
    before = (project.folder / "config/config.yaml").read_text()
    assert "exists already" in project.cli("init", ".", succeeds=False)
    assert (project.folder / "config/config.yaml").read_text() == before
    assert not (project.folder / "my_method.py").exists()
