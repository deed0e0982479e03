"""Do work in a forked process, so that a crash or a hang loses one step and nothing else."""

import faulthandler
import math
import mmap
import os
import pickle
import signal
import struct
import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any, NoReturn, TypeVar

from simstudy.engine.errors import UserError

Result = TypeVar("Result")

_STATE = struct.Struct("qqdd")  # item, step, its deadline and its time limit


class StepLost(Exception):
    """A step ended its process, or was stopped, when it was last tried."""


class Steps:
    """Where the worker is, in memory that its parent shares, and the steps known to be fatal."""

    def __init__(self) -> None:
        self._state = mmap.mmap(-1, _STATE.size)
        self.item = 0
        self.lost: dict[tuple[int, int], str] = {}

    def begin(self, step: int, limit: float | None = None) -> None:
        """Announce a step of the current item, or raise `StepLost` if it is not to be tried."""
        deadline = time.monotonic() + limit if limit else math.inf
        self._state[:] = _STATE.pack(self.item, step, deadline, limit or 0)
        if (self.item, step) in self.lost:
            raise StepLost(self.lost[self.item, step])

    def current(self) -> tuple[int, int, float, float]:
        """Return the item, the step, its deadline and its time limit."""
        return _STATE.unpack(self._state[:])


def in_this_process(work: Callable[[Steps], Result], count: int) -> list[Result]:
    """Do the same as `in_workers`, with no protection."""
    steps, results = Steps(), []
    for item in range(count):
        steps.item = item
        results.append(work(steps))
    return results


def in_workers(
    work: Callable[[Steps], Result], count: int, prepare: Callable[[], None], *, timed: bool
) -> list[Result]:
    """Return ``work(steps)`` for each ``steps.item`` below `count`.

    When a worker dies, another does that item again, and `Steps.begin` raises at the fatal step.
    Each worker calls `prepare` first. What `work` raises is raised here.
    """
    steps = Steps()
    results: list[Result] = []
    while len(results) < count:
        steps.item = len(results)
        steps.begin(-1)
        with tempfile.TemporaryFile() as file:
            worker = _fork()
            if worker == 0:
                _serve(work, steps, count, prepare, file)
            place, reason = _wait(worker, steps, timed)
            for result in _read(file):
                if isinstance(result, BaseException):
                    raise result
                results.append(result)
        if place[0] >= len(results):
            if place in steps.lost or place[1] < 0:
                raise UserError(f"a process of this job {reason}, outside any method")
            steps.lost[place] = reason
    return results


def _fork() -> int:
    _flush()
    with warnings.catch_warnings():  # about the idle threads of libraries
        warnings.simplefilter("ignore", DeprecationWarning)
        return os.fork()


def _serve(
    work: Callable[[Steps], Any],
    steps: Steps,
    count: int,
    prepare: Callable[[], None],
    file: IO[bytes],
) -> NoReturn:
    parent = os.getppid()
    try:
        faulthandler.enable(2)  # a crash leaves its traceback in the log
        faulthandler.register(signal.SIGUSR1, 2)
        prepare()
        for item in range(steps.item, count):
            steps.item = item
            if os.getppid() != parent:
                break
            pickle.dump(work(steps), file)
            file.flush()
    except BaseException as error:
        # Only the error itself can be sent, so its traceback is shown from here.
        shown = error.__cause__ if isinstance(error, UserError) else error
        if shown and not isinstance(error, KeyboardInterrupt):
            traceback.print_exception(shown)
        pickle.dump(MemoryError(str(error)) if isinstance(error, MemoryError) else error, file)
        file.flush()
    finally:
        try:
            _flush()
            if has_children():
                _kill_descendants(os.getpid())
        finally:
            os._exit(0)


def _wait(worker: int, steps: Steps, timed: bool) -> tuple[tuple[int, int], str]:
    """Wait for a worker's end. Return its last item and step, and how that ended it."""
    try:
        while not (ended := os.waitpid(worker, os.WNOHANG if timed else 0))[0]:
            item, step, deadline, limit = steps.current()
            if time.monotonic() > deadline:
                os.kill(worker, signal.SIGUSR1)  # it writes where it hangs to the log
                time.sleep(0.05)
                _kill(worker)
                return (item, step), f"was stopped at the time limit of {limit:g} s"
            time.sleep(0.02)
    except BaseException:
        _kill(worker)
        raise
    code = os.waitstatus_to_exitcode(ended[1])
    if code >= 0:
        return steps.current()[:2], f"ended the process with exit status {code}"
    if -code != signal.SIGKILL:
        return steps.current()[:2], f"crashed ({signal.strsignal(-code)})"
    if "SLURM_JOB_ID" in os.environ:  # the job is then tried again with more
        raise MemoryError("a process of this job was killed, probably for want of memory")
    return steps.current()[:2], "was killed, probably for want of memory"


def _read(file: IO[bytes]) -> Iterator[Any]:
    file.seek(0)
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(file)


def has_children() -> bool:
    """Tell, without waiting for any, whether this process may have children."""
    if not hasattr(os, "waitid"):
        return "multiprocessing" in sys.modules
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def _kill(worker: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        _kill_descendants(worker)
        os.kill(worker, signal.SIGKILL)
        os.waitpid(worker, 0)


def _kill_descendants(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
