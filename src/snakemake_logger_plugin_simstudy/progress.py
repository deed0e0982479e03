"""A run's progress: a bar on a terminal, and elsewhere a line now and then."""

import re
import time
from collections.abc import Mapping
from typing import Any, TextIO

_JOB_SECONDS = 1.5  # of starting any job
_SECONDS_BETWEEN_LINES = 30


class Progress:
    """Counts expected seconds rather than jobs, since jobs differ a hundredfold."""

    def __init__(self, jobs: Mapping[str, int], seconds: float, stream: TextIO) -> None:
        self.jobs, self.jobs_done, self.failures = jobs["total"], 0, 0
        self.work, self.work_done = seconds + _JOB_SECONDS * self.jobs, 0.0
        self.start = self.last_line = time.monotonic()
        self.end: float | None = None  # as last estimated
        self.tenths_shown = 0
        self.stream = stream
        simulates = any(re.search(r"(^|_)simulate(_|$)", rule) for rule in jobs)
        self.title = "Simulating" if simulates else "Updating"
        self.bar = self._live_bar()
        if not self.bar:
            self.print(f"{self.title}: {self.jobs:,} jobs")

    def advance(self, seconds: float) -> None:
        """Count a finished job, with the seconds expected of it beyond its start."""
        now = time.monotonic()
        self.jobs_done += 1
        self.work_done += seconds + _JOB_SECONDS
        if self.jobs_done >= self.jobs:
            self.work_done = self.work
        share = min(self.work_done / self.work, 1.0)
        self.end = self.start + (now - self.start) / share
        is_due = int(10 * share) > self.tenths_shown and share < 1
        if not self.bar and is_due and now - self.last_line >= _SECONDS_BETWEEN_LINES:
            self.tenths_shown, self.last_line = int(10 * share), now
            self.print(str(self))

    def note_failures(self, count: int) -> None:
        """Show how many jobs have failed so far."""
        self.failures = count

    def print(self, text: str) -> None:
        """Print a message, above the bar if there is one."""
        if self.bar:
            self.bar.console.print(text, markup=False, highlight=False, emoji=False, soft_wrap=True)
        else:
            print(text, file=self.stream, flush=True)

    def stop(self) -> None:
        """Take the bar away, and say how far the run came."""
        if self.bar:
            self.bar.stop()
            self.bar = None
        took = duration(time.monotonic() - self.start)
        self.print(f"Finished {self.jobs_done:,} of {self.jobs:,} jobs in {took}.")

    def __str__(self) -> str:
        parts = [
            f"{min(self.work_done / self.work, 1):.0%}",
            f"{self.jobs_done:,}/{self.jobs:,} jobs",
        ]
        if self.failures:
            parts.append(f"{self.failures} failed")
        if self.end is not None:
            parts.append(f"about {duration(max(self.end - time.monotonic(), 1))} left")
        return ", ".join(parts)

    def _live_bar(self) -> Any:
        if not self.stream.isatty():
            return None
        from rich.console import Console
        from rich.live import Live

        console = Console(file=self.stream)
        if console.is_dumb_terminal:
            return None
        bar = Live(console=console, get_renderable=self._row, refresh_per_second=2, transient=True)
        bar.start()
        return bar

    def _row(self) -> Any:
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        row = Table.grid(padding=(0, 1))
        row.add_row(self.title, ProgressBar(self.work, self.work_done, width=24), str(self))
        return row


def duration(seconds: float) -> str:
    """Write a time as ``45 s``, ``12 min`` or ``2 h 05 min``."""
    minutes = round(seconds / 60)
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 60 else f"{minutes // 60} h {minutes % 60:02} min"
