"""What the network paper records of its real data."""

import numpy as np
from numpy.typing import NDArray

from simstudy.methods._discoveries import Discoveries


def rejected_among(result: Discoveries, names: NDArray, links: list[str]) -> int:
    """Count how many of the named links a method rejects."""
    if unknown := set(links) - set(names):
        raise ValueError(f"there is no link {min(unknown)!r}")
    return int(np.isin(names[result.rejected], links).sum())
