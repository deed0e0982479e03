"""One run at a time in a folder. Unlike Snakemake's lock, this one dies with its process."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

from simstudy.engine.errors import UserError
from simstudy.pipeline.layout import RESULTS


def hold_results() -> int:
    """Claim the results folder until this process ends, or closes the descriptor returned."""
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


@contextmanager
def holding_results() -> Iterator[None]:
    """Claim the results folder meanwhile."""
    descriptor = hold_results()
    try:
        yield
    finally:
        os.close(descriptor)
