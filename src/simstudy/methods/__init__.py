"""Multiple-testing procedures: arrays in, :class:`Discoveries` out.

A lattice is given by the shape of the array, and `mask` says which of its sites are tested. Each
procedure refuses NaN at a tested site, p-values outside [0, 1] and mismatched shapes with a
``ValueError``.
"""

from simstudy.methods._declarations import HOMES as _HOMES
from simstudy.numerics.exports import on_first_use as _on_first_use

__all__ = sorted(_HOMES)
__getattr__ = _on_first_use(__name__, __all__, _HOMES)


def __dir__() -> list[str]:
    return __all__
