"""One run at a time in a folder. Unlike Snakemake's lock, this one dies with its process."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from simstudy.engine.errors import UserError
from simstudy.pipeline.layout import RESULTS


@cache  # a workflow may load ours as two modules
def hold_results() -> None:
    """Claim the results folder until this process ends."""
    _claim()


@contextmanager
def holding_results() -> Iterator[None]:
    """Claim the results folder meanwhile."""
    descriptor = _claim()
    try:
        yield
    finally:
        os.close(descriptor)


def _claim() -> int:
    """Return a descriptor that holds the lock until it is closed."""
    RESULTS.mkdir(exist_ok=True)
    descriptor = os.open(RESULTS / ".lock", os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise UserError("another run is writing to results/ in this folder") from None
    except OSError:  # some network file systems have no locks
        pass
    return descriptor
