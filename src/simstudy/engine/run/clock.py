"""CPU time that leaves out compiling and loading numba kernels, which happens once a job."""

import resource
import sys
import time
from contextlib import suppress
from functools import cache
from typing import Any

from simstudy.engine.run.isolation import has_children

_paused = 0.0


def work_seconds() -> float:
    """Return the CPU seconds of this process and its children, less those of numba's compiler."""
    if "numba" in sys.modules:
        _watch_compiler()
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    children = ended.ru_utime + ended.ru_stime + (_running_children() if has_children() else 0.0)
    return time.process_time() + children - _paused


def _running_children() -> float:
    """Return the time of children that live on between calls, such as a pool of workers."""
    import psutil

    seconds = 0.0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            seconds += sum(child.cpu_times()[:4])
    return seconds


@cache
def _watch_compiler() -> None:
    from numba.core import event

    class Pause(event.Listener):
        depth, since = 0, 0.0

        def on_start(self, _: Any) -> None:
            if self.depth == 0:
                self.since = time.process_time()
            self.depth += 1

        def on_end(self, _: Any) -> None:
            global _paused
            self.depth -= 1
            if self.depth == 0:
                _paused += time.process_time() - self.since

    event.register("numba:compiler_lock", Pause())
