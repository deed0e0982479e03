"""A Snakemake logger that shows one progress bar, and ends with the jobs that failed.

Snakemake finds it by the package's name, and imports it in every run of any workflow. So it
imports nothing of simstudy. Snakemake's own log is still written whole, to ``.snakemake/log``.
"""

import logging
import os
import re
import sys
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_simstudy.progress import Progress

EXPECTED_SECONDS: dict[str, float] = {}
"""What making a file will cost, where the workflow knows. It makes the time left a fair guess."""

SHOWS_ERRORS = "SIMSTUDY_LOGGER"
"""Set for the jobs, which need not repeat the end of their log on the terminal."""

_CHATTER = re.compile(
    r"Assuming unrestricted|Using shell|Building DAG|host: |.*: (ignored|inactive)"
)
# Snakemake's ways of saying again that a job failed.
_ECHOES = re.compile(r"CalledProcessError|job execution failed|did not complete successfully")
_MOST_FAILURES = 5
_LOG_LINES = 12


class LogHandler(LogHandlerBase):
    """Shows a real run briefly. A dry run, ``--verbose`` or ``-p`` gets Snakemake's own words."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        settings = self.common_settings
        self.is_brief = not (
            settings.dryrun or settings.verbose or settings.printshellcmds or settings.debug_dag
        )
        self.stream = sys.stdout if settings.stdout else sys.stderr
        self.progress: Progress | None = None
        self.outputs: dict[int, list[str]] = {}
        self.failed: dict[int, Any] = {}
        if self.is_brief:
            os.environ[SHOWS_ERRORS] = "1"

    def emit(self, record: Any) -> None:
        """Move the bar, or print a message that the user should see."""
        try:
            if self.is_brief:
                self._briefly(record, getattr(record, "event", None))
            else:
                self._print(record)
        except Exception:
            self.handleError(record)

    def close(self) -> None:
        """Stop the bar, and show how each job failed."""
        if self.progress:
            self.progress.stop()
            self.progress = None
        reports = list(dict.fromkeys(map(_failure, self.failed.values())))
        for report in reports[:_MOST_FAILURES]:
            print(f"\n{report}", file=self.stream, flush=True)
        if self.failed:
            count = len(self.failed)
            jobs = "1 job" if count == 1 else f"{count} jobs"
            print(f"\n{jobs} failed. Snakemake's log is in .snakemake/log/.", file=self.stream)
        self.failed = {}
        super().close()

    def _briefly(self, record: Any, event: LogEvent | None) -> None:
        if event == LogEvent.RUN_INFO and hasattr(record, "stats") and not self.progress:
            self.progress = Progress(record.stats, sum(EXPECTED_SECONDS.values()), self.stream)
        elif event == LogEvent.JOB_INFO:
            self.outputs[record.jobid] = record.output
        elif event == LogEvent.JOB_FINISHED and self.progress:
            self.failed.pop(record.job_id, None)  # it was tried again
            files = self.outputs.pop(record.job_id, [])
            self.progress.advance(sum(EXPECTED_SECONDS.get(file, 0.0) for file in files))
        elif event == LogEvent.JOB_ERROR:
            self.failed[record.jobid] = record
            if self.progress:
                self.progress.note_failures(len(self.failed))
        elif record.levelno >= logging.WARNING:
            if not (self.progress and _ECHOES.search(record.getMessage())):
                self._print(record)
        elif event is None and not self.progress and not _CHATTER.match(record.getMessage()):
            self._print(record)

    def _print(self, record: logging.LogRecord) -> None:
        text = self.format(record)
        if text and text != "None":
            if self.progress:
                self.progress.print(text)
            else:
                print(text, file=self.stream, flush=True)


def _failure(record: Any) -> str:
    """Return a failed job's name and the end of its log."""
    lines = [f"Error in rule {record.rule_name}: {record.rule_msg or ', '.join(record.output)}"]
    for log in record.log:
        if Path(log).is_file():
            with Path(log).open("rb") as file:
                file.seek(max(Path(log).stat().st_size - 20_000, 0))
                end = file.read().decode(errors="replace").splitlines()[-_LOG_LINES:]
            lines += [f"    {line}" for line in end]
        lines.append(f"  The log is {log}")
    return "\n".join(lines)
