"""Measures that suit any study."""

from simstudy.methods import Discoveries


def fitted(result: Discoveries, name: str) -> float | None:
    """Return one of the numbers that a method fitted, if it has it."""
    value = result.fitted.get(name)
    return None if value is None else float(value)
