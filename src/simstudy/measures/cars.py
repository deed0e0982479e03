"""What the CARS paper records besides FDR and power."""

from typing import Literal

import numpy as np
from scipy import special

from simstudy.methods import Discoveries
from simstudy.numerics.arrays import Bools, Floats


def signals_in_top(result: Discoveries, truth: Bools, top: int) -> float | None:
    """Count the signals among the `top` best-ranked tests. Tied tests share the last places."""
    if result.statistic is None:
        return None
    ranking = np.nan_to_num(result.statistic, nan=np.inf)
    last = np.sort(ranking, axis=None)[:top][-1]
    ahead = ranking < last
    places_left = min(top, ranking.size) - ahead.sum()
    return float(truth[ahead].sum() + places_left * truth[ranking == last].mean())


def threshold(result: Discoveries) -> float | None:
    """Return the largest statistic rejected."""
    return result.threshold if result.count else None


def z_threshold(result: Discoveries, name: str) -> float | None:
    """Return a fitted threshold on two-sided p-values as one on the size of z."""
    p = result.fitted.get(name)
    return float(-special.ndtri(p / 2)) if p else None


def screening_threshold(
    result: Discoveries, aux: Floats, alpha: float, side: Literal["above", "below"]
) -> float | None:
    """Return the size of z that uncorrelated screening asks for on one side of its cut.

    It is BH's critical value for the number rejected there, or for one if there are none.
    """
    if "cut" not in result.fitted:
        return None
    part = np.abs(aux) > result.fitted["cut"]
    if side == "below":
        part = ~part
    if not part.any():
        return None
    p = alpha * max(result.rejected[part].sum(), 1) / part.sum()
    return float(-special.ndtri(p / 2))


def tests_in_window(
    p: Floats, aux: Floats, p_range: list[float], aux_range: list[float] | None = None
) -> float:
    """Count the tests whose p-value, and auxiliary statistic, lie in these ranges."""
    inside = (p > p_range[0]) & (p <= p_range[1])
    if aux_range is not None:
        inside &= (aux >= aux_range[0]) & (aux <= aux_range[1])
    return float(inside.sum())
