"""What every procedure returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from simstudy.numerics.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class Discoveries:
    """The decisions of a procedure, with what it estimated on the way.

    Arrays are shaped like the procedure's first argument and are NaN at untested sites.
    Whatever a procedure does not have is None.

    Attributes
    ----------
    rejected : ndarray of bool
        Which hypotheses are rejected. A global test has one, so its shape is ``()``.
    statistic : ndarray or None
        What the procedure ranks by; smaller is stronger evidence.
    threshold : float or None
        The cut on `statistic`: the largest value rejected, or 0 if there is none.
    weights : ndarray or None
        The weights that the p-values were divided by.
    prior : ndarray or None
        The probability that each hypothesis is non-null, as the procedure used it.
    fitted : mapping
        Further estimates, named in the procedure's documentation.
    notes : tuple of str
        Fallbacks that the procedure took, which a user should hear of.

    Examples
    --------
    >>> from simstudy import methods
    >>> found = methods.bh([0.001, 0.02, 0.4, 0.9])
    >>> found.rejected
    array([ True,  True, False, False])
    >>> found.count, found.threshold
    (2, 0.02)
    """

    rejected: Bools
    statistic: Floats | None = None
    threshold: float | None = None
    weights: Floats | None = None
    prior: Floats | None = None
    fitted: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def count(self) -> int:
        """The number of rejections."""
        return int(np.count_nonzero(self.rejected))

    def __repr__(self) -> str:
        return f"<Discoveries: {self.count} of {np.size(self.rejected)} rejected>"
