"""CPU time that leaves out compiling and loading numba kernels, which happens once a job."""

import sys
import time
from functools import cache
from typing import Any

_paused = 0.0


def work_seconds() -> float:
    """Return this process's CPU seconds so far, less those spent in numba's compiler."""
    if "numba" in sys.modules:
        _watch_compiler()
    return time.process_time() - _paused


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
