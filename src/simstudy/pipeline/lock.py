"""One run at a time in a folder. Unlike Snakemake's lock, this one dies with its process."""

import fcntl
import os

from simstudy.engine.errors import UserError
from simstudy.pipeline.layout import RESULTS


def hold_results() -> None:
    """Claim the results folder until this process ends."""
    RESULTS.mkdir(exist_ok=True)
    descriptor = os.open(RESULTS / ".lock", os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise UserError("another run is writing to results/ in this folder") from None
    except OSError:  # some network file systems have no locks
        pass
