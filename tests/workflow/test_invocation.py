"""What `simstudy.pipeline.invocation` uses of Snakemake's insides is still there."""

import subprocess
import sys

import pytest

from simstudy.pipeline import invocation

SNAKEFILE = """
from simstudy.pipeline import invocation

def probe(wildcards):
    assert invocation.is_main_process(workflow)
    assert invocation.will_run_jobs(workflow) and not invocation.is_dry_run(workflow)
    assert invocation.forced_outputs(workflow) == ["{name}.b"]
    invocation.drop_default_rate_limit(workflow)
    return []

rule a:
    input: probe, "x.b"
    output: touch("a")

rule b:
    output: touch("{name}.b")

onstart:
    assert workflow.scheduler.job_rate_limiter is None, "the rate limiter is still on"
"""


def test_snakemake_still_tells_what_it_was_asked(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--forcerun", "b"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, f"Snakemake changed; mend pipeline/invocation.py:\n{done.stderr}"


@pytest.mark.parametrize("prefix", ["", "--config="])
def test_nested_options_of_the_command_line_keep_their_types(monkeypatch, prefix):
    given = "methods={m: {label: 1, only: {mu: [2]}, options: {a: false, b: 1e-3, c: '1', d: no}}}"
    monkeypatch.setattr(sys, "argv", ["snakemake", prefix + given])
    options = {"a": "false", "b": "1e-3", "c": "1", "d": "no", "from_a_file": "7"}
    text = {"label": "1", "only": {"mu": ["2"]}, "options": options}
    typed = invocation.with_typed_options({"methods": {"m": text}})["methods"]["m"]
    assert typed == text | {"only": {"mu": [2]}, "options": options | {"a": False, "b": 0.001}}
