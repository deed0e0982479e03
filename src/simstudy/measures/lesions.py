"""What the WABH paper records of its weights."""

from simstudy.methods._discoveries import Discoveries
from simstudy.methods._wabh.procedure import SOLVED
from simstudy.numerics.arrays import Bools


def missed_root(result: Discoveries) -> float | None:
    """Return 1 if WABH's weights do not solve their equation, and otherwise 0."""
    residual = result.fitted.get("residual")
    return None if residual is None else float(abs(residual) > SOLVED)


def inconclusive_share(result: Discoveries, mask: Bools) -> float | None:
    """Return the share of tested voxels that WABH hardly tested."""
    inconclusive = result.fitted.get("inconclusive")
    return None if inconclusive is None else float(inconclusive[mask].mean())
