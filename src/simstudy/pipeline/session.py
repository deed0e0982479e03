"""One invocation of the workflow: its plan, and what happens before and after its jobs."""

import atexit
import contextlib
import io
import json
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from simstudy.engine.config.schema import Settings
from simstudy.engine.config.settings import load_settings
from simstudy.engine.errors import UserError
from simstudy.engine.run.blocks import group_of
from simstudy.pipeline import invocation, stamps
from simstudy.pipeline.closing import closing_lines
from simstudy.pipeline.layout import FORCED_VARIABLE, RESULTS, SETTINGS_VARIABLE
from simstudy.pipeline.lock import hold_results
from simstudy.pipeline.plan import Plan
from snakemake_logger_plugin_simstudy import EXPECTED_SECONDS


class Session:
    """Stands between the rule files and the plan.

    Snakemake ignores the `onstart` of a module, so the run begins when a rule's input is first
    asked for.
    """

    def __init__(
        self,
        workflow: Any,
        config: Mapping[str, Any],
        rules: Mapping[str, Any],
        warn: Callable[[str], None],
    ) -> None:
        self.workflow, self.warn = workflow, warn
        self.is_main = invocation.is_main_process(workflow)
        self.deletes = self.is_main and invocation.deletes_all_output()
        self._has_begun = False
        self._inputs: dict[str, list[str]] = {}
        # What the user's code prints when it is imported goes to the log of each job.
        with _user_errors_end_the_run(), contextlib.redirect_stdout(io.StringIO()):
            if not self.is_main and SETTINGS_VARIABLE in os.environ:
                settings = Settings.model_validate_json(os.environ[SETTINGS_VARIABLE])
            else:
                settings = load_settings(invocation.with_typed_options(config), rules)
            self.plan = Plan(settings, reads_results=self.is_main)
        self.plan.export()
        if self.is_main:
            for study in self.plan.studies.values():
                if study.skipped:
                    warn(f"Skipping {study.name}: it {study.skipped}")

    def begin(self, wildcards: Any = None) -> list[str]:
        """Take the lock, and see what is forced. It is an input function that adds no input."""
        if self._has_begun or not self.is_main:
            return []
        self._has_begun = True
        runs = invocation.will_run_jobs(self.workflow)
        if runs or (self.deletes and not invocation.is_dry_run(self.workflow)):
            with _user_errors_end_the_run():
                hold_results()
        self.plan.forced = forced = self._forced_groups()
        if runs:
            os.environ[FORCED_VARIABLE] = json.dumps(dict.fromkeys(forced, time.time()))
            invocation.drop_default_rate_limit(self.workflow)
            stamps.remove_old_drawings(self.plan.studies, self.plan.figures, self.plan.tables)
            atexit.register(self._close)
        return []

    def blocks(self, wildcards: Any) -> list[str]:
        """Return the blocks of a study, and say once why any of its rows are computed again."""
        self.begin()
        name = wildcards.study
        if name not in self._inputs:
            self._inputs[name] = self.plan.blocks(name)
            if self.deletes:
                self._inputs[name] += self.plan.other_files(name)
            elif self.is_main:
                for line in self.plan.reasons(name):
                    self.warn(line)
                planned = self.plan.missing(name)
                EXPECTED_SECONDS.update({str(RESULTS / b.path): b.seconds for b in planned})
        return self._inputs[name]

    def start_mark(self, wildcards: Any) -> list[str]:
        """Return an input that is newer than every output."""
        return [stamps.mark_start()] if self.is_main else []

    def _forced_groups(self) -> set[str]:
        patterns = invocation.forced_outputs(self.workflow)
        forced = set()
        for study in self.plan.active.values():
            for method in study.methods.values():
                names = [group_of(method), "{method}"] if method.external else [group_of(method)]
                folders = [f"/{kind}/{name}/" for kind in ("blocks", "exchange") for name in names]
                if any(folder in pattern for folder in folders for pattern in patterns):
                    forced.add(group_of(method))
        return forced

    def _close(self) -> None:
        for line in closing_lines(self.plan, list(self._inputs)):
            print(line, file=sys.stderr, flush=True)


@contextlib.contextmanager
def _user_errors_end_the_run() -> Iterator[None]:
    """Show a user's mistake as one message, without a traceback."""
    try:
        yield
    except UserError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
