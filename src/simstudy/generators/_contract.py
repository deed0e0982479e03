"""What a generator returns, and how it says so beforehand."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import numpy as np
from annotated_types import Ge, Gt, Interval

from simstudy.numerics.arrays import Floats

Data = dict[str, Any]

# The engine checks a study's parameters against a generator's annotations.
Count = Annotated[int, Ge(0)]
Size = Annotated[int, Ge(1)]
Positive = Annotated[float, Gt(0)]
Probability = Annotated[float, Interval(ge=0, le=1)]

_Generator = TypeVar("_Generator", bound=Callable[..., Data])


def provides(*inputs: str) -> Callable[[_Generator], _Generator]:
    """Declare which inputs a generator supplies, so that a study is checked before it runs.

    A generator takes a ``numpy.random.Generator`` called ``rng`` and its parameters, and returns
    a dict with ``truth`` (true where the null is false; None for real data) and these inputs.
    A costly input may be a function without arguments, called only if a method needs it. It must
    draw from a stream of its own (``rng.spawn``), or the data would depend on the method list.

    Parameters
    ----------
    *inputs : str
        Names such as ``p``, ``z``, ``aux``, ``se``, ``coords`` and ``samples``.

    Examples
    --------
    >>> from simstudy.generators import provides
    >>> @provides("z")
    ... def shifted(rng, mu: float = 3.0):
    ...     truth = rng.random(1000) < 0.1
    ...     return {"truth": truth, "z": rng.normal(mu * truth)}
    """

    def declare(generator: _Generator) -> _Generator:
        generator.provides = inputs  # type: ignore[attr-defined]
        return generator

    return declare


def lattice_coords(shape: tuple[int, ...]) -> Floats:
    """Return the 1-based coordinates of a lattice, with shape ``(*shape, len(shape))``."""
    return np.moveaxis(np.indices(shape, dtype=float) + 1, 0, -1)
