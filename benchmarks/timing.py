"""What a benchmark case is. Each `cases_*.py` beside this file lists its own in `CASES`."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """One measurement. `prepare` builds the input and returns the call to be timed.

    A peer is a case whose `peer_of` names the case with the same input. If the call returns a
    float, that is taken as its CPU seconds: work done in R times itself. `prepare` raises
    `Unavailable` if the peer is not installed.
    """

    name: str
    size: str
    prepare: Callable[[], Callable[[], object]]
    target_seconds: float | None = None
    peer_of: str | None = None


class Unavailable(Exception):
    """A peer or a data set that this machine lacks."""
