"""What Snakemake was asked to do, which it has no documented way to tell a workflow.

This is the only file that looks inside Snakemake. ``tests/workflow/test_invocation.py`` fails,
naming what moved, if a new version no longer has what is used here.
"""

import re
import sys
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError


def is_main_process(workflow: Any) -> bool:
    """Tell the run itself from the Snakemake that a cluster starts for each job."""
    return bool(workflow.is_main_process)


def will_run_jobs(workflow: Any) -> bool:
    """Tell a real run from a dry run, ``--dag`` and the like, once the jobs are being planned."""
    return workflow.executor_plugin is not None and not workflow.dryrun


def forced_outputs(workflow: Any) -> list[str]:
    """Return the output patterns of the rules named by ``--forcerun``, or of all of them."""
    asked = workflow.dag_settings
    rules = [rule for rule in workflow.rules if asked.forceall or rule.name in asked.forcerun]
    return [str(pattern) for rule in rules for pattern in rule.output]


def deletes_all_output() -> bool:
    """Tell whether the command is ``--delete-all-output``, which may be abbreviated."""
    return any(len(word) > 9 and "--delete-all-output".startswith(word) for word in sys.argv)


def is_dry_run(workflow: Any) -> bool:
    """Tell whether ``--dry-run`` was given, with any command."""
    return bool(workflow.output_settings.dryrun)


def drop_default_rate_limit(workflow: Any) -> None:
    """Turn off the default of ``--max-jobs-per-timespan``, which no flag or profile can do.

    Each finished job leaves the limiter a timer that wakes the scheduler every second, for good.
    After some hundred jobs that takes a whole core. We never start 100 jobs a second anyway.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduling_settings.max_jobs_per_timespan = None


def with_typed_options(config: Mapping[str, Any]) -> dict[str, Any]:
    """Read ``--config methods={...}`` again as YAML: Snakemake makes text of all that is nested."""
    typed = dict(config)
    for word in sys.argv:
        if "methods" in typed and (given := re.match(r"(?s)(?:--config=|-C)?methods=(.*)", word)):
            try:
                typed["methods"] = _retyped(typed["methods"], YAML(typ="safe").load(given[1]))
            except YAMLError:  # the check of the settings says what is wrong with it
                continue
    return typed


def _retyped(text: Any, value: Any, keys: tuple[str, ...] = ()) -> Any:
    if isinstance(text, Mapping) and isinstance(value, Mapping):
        return {k: _retyped(v, value[k], (*keys, k)) if k in value else v for k, v in text.items()}
    # Other keys have types of their own, and a label of 1 is text.
    return value if keys[1:2] in (("options",), ("only",)) else text
