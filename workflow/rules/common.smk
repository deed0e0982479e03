# Settings, the plan, and what a method's rule file may call.

from pathlib import Path
from types import SimpleNamespace

from simstudy.engine.files import WORKFLOW
from simstudy.engine.run.blocks import BUILT_IN
from simstudy.pipeline.method_rules import method_rule_files
from simstudy.pipeline.plan import one_of
from simstudy.pipeline.session import Session

ENVIRONMENT = str(WORKFLOW / "environment.yml")
RULE_METHODS = {}


def external_method(name, *, studies=(), **keys):
    """Declare the method of a rule file, and return the paths for its rule."""
    RULE_METHODS[name] = {"rule": method_rule, "studies": studies, **keys}
    stem = f"{{study}}/exchange/{name}/{{block}}"
    return SimpleNamespace(
        tests=f"results/{stem}.tests.csv",
        decisions=temp(f"results/{stem}.decisions.csv"),
        log=f"logs/{stem}.log",
        folder=Path(method_rule).parent,
    )


def simstudy_job(arguments):
    """Return the command of a job. If it fails, either our logger or the job shows its log."""
    return (
        'NUMBA_NUM_THREADS={threads} "$SIMSTUDY_PYTHON" -P -m simstudy.pipeline '
        + arguments
        + ' > {log:q} 2>&1 || {{ [ "${{SIMSTUDY_LOGGER:-}}" ] || tail -n 20 {log:q} >&2; exit 1; }}'
    )


def per_attempt(amount):
    """Return a resource that grows when a job is retried."""
    return lambda wildcards, attempt: amount * attempt


def block_minutes(wildcards, attempt):
    return PLAN.minutes(wildcards.study, wildcards.block) * attempt
