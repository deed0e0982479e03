"""Try each promise of a contract, and report those that are broken."""

import warnings
from collections.abc import Callable, Iterable

from simstudy.engine.errors import UserError

Promise = tuple[str, Callable[[], object]]


def broken(promises: Iterable[Promise], *, strict: bool = False) -> list[str]:
    """Return a line for each promise whose test raises. In strict mode a RuntimeWarning does."""
    lines = []
    for promise, test in promises:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error" if strict else "ignore", RuntimeWarning)
                test()
        except UserError:  # about the study, and not the method
            raise
        except Exception as error:
            cause = error if isinstance(error, AssertionError) else repr(error)
            lines.append(f"- it should {promise}: {cause}")
    return lines


def breach(name: str, lines: list[str]) -> AssertionError:
    """Return the error that lists what a method breaks."""
    return AssertionError("\n".join([f"{name} breaks the contract:", *lines]))
