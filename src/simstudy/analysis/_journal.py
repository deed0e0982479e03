"""What an analysis tells its user: progress while it runs, notes and warnings afterwards."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Self, TypeVar

from rich.console import Console
from rich.markup import escape
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from simstudy.analysis._errors import InputError, count

Item = TypeVar("Item")

QUIET_SECONDS = 5  # a log file hears nothing of a run that is shorter


class Journal:
    """Collects how the input was read (`notes`) and what needs attention (`warnings`)."""

    def __init__(self, progress: bool = False) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.set_aside: dict[str, int] = {}
        self.inputs: list[Path] = []
        self._progress = progress
        self._start = time.monotonic()
        self._bar: Progress | None = None

    def __enter__(self) -> Self:
        if self._progress and sys.stderr.isatty():
            self._bar = Progress(
                TextColumn("{task.description}"),
                BarColumn(),
                TimeElapsedColumn(),
                console=Console(stderr=True),
                transient=True,
            )
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def open(self, file: Path | str) -> Path:
        """Record an input, which must exist."""
        path = Path(file)
        try:
            path.stat()
        except FileNotFoundError:
            raise InputError(path, "no such file or folder") from None
        except OSError as error:
            raise InputError(path, f"cannot be opened: {error.strerror}") from None
        self.inputs.append(path)
        return path

    def leave_out(self, number: int, noun: str, reason: str, examples: str = "") -> None:
        """Count things that were set aside, if there are any."""
        if number:
            self.set_aside[f"{noun}s {reason}"] = int(number)
            where = f" ({examples})" if examples else ""
            self.warnings.append(f"Set aside {count(number, noun)} {reason}{where}.")

    def step(self, doing: str, total: int | None = None) -> None:
        """Show what is being done now."""
        if self._bar:
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._bar.add_task(escape(doing), total=total)
        elif self._progress and (seconds := time.monotonic() - self._start) > QUIET_SECONDS:
            print(f"[{seconds:.0f} s] {doing}", file=sys.stderr, flush=True)

    def meter(self, doing: str) -> Callable[[float], None]:
        """Start a step, and return a function that is told what share of it is done."""
        self.step(doing, 100)
        shown = 0

        def update(share: float) -> None:
            nonlocal shown
            if self._bar:
                self._bar.update(self._bar.task_ids[0], completed=100 * share)
            elif int(4 * share) > shown:
                shown = int(4 * share)
                self.step(f"{doing}: {share:.0%}")

        return update

    def track(self, items: Iterable[Item], doing: str, total: int) -> Iterator[Item]:
        """Yield the items, showing how many are done."""
        self.step(doing, total)
        for done, item in enumerate(items, 1):
            yield item
            if self._bar:
                self._bar.advance(self._bar.task_ids[0])
            elif done % max(1, total // 4) == 0:
                self.step(f"{doing}: {done:,} of {total:,}")
