# Settings, the plan, and what a method's rule file may call.

import sys
from pathlib import Path
from types import SimpleNamespace

from simstudy.engine.run.blocks import BUILT_IN
from simstudy.engine.errors import UserError
from simstudy.engine.files import WORKFLOW
from simstudy.engine.config.settings import load_settings
from simstudy.pipeline.lock import hold_results
from simstudy.pipeline.method_rules import method_rule_files
from simstudy.pipeline.plan import Plan, one_of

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


def exit_on_user_error(function):
    """Call a function, and show a user's mistake as one message without a traceback."""
    try:
        return function()
    except UserError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def make_plan():
    plan = exit_on_user_error(lambda: Plan(load_settings(config, RULE_METHODS)))
    plan.export()
    for study in plan.studies.values():
        if study.skipped and workflow.is_main_process:
            logger.warning(f"Skipping {study.name}: it {study.skipped}")
    return plan


def force_missing_stamps(wildcards):
    """Left alone, Snakemake would not make a missing input of an output that exists."""
    workflow.dag.forcefiles.update(PLAN.missing_stamps())
    return []


def drop_default_rate_limit():
    """Each finished job leaves the limiter a timer that wakes the scheduler every second, for good.

    After some hundred jobs that takes a whole core. We never start 100 jobs a second anyway.
    """
    limiter = workflow.scheduler.job_rate_limiter
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def per_attempt(amount):
    """Return a resource that grows when a job is retried."""
    return lambda wildcards, attempt: amount * attempt


def block_minutes(wildcards, attempt):
    return PLAN.minutes(wildcards.study, wildcards.block) * attempt
