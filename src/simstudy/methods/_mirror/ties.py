"""What `mirror` does about tied p-values.

`Ties` reads only the values that several tests share, and how many tests are hidden. Continuous
null p-values are never shared, so it gives away nothing that the masking hides.
"""

import numpy as np

from simstudy.methods._mirror.masking import LARGEST_CANDIDATE, LARGEST_MIRROR
from simstudy.numerics.arrays import Bools, Floats

COARSEST_STEP = 0.002  # passes three decimals, or 999 permutations
HEAP = 10  # the least size of a heap, in multiples of the largest tie among the candidates
MOST_HEAPED = 0.4  # of the tests up to the largest mirror; rounding every null mirror heaps 2/3
OFTEN_TIED = 0.1  # the share of the mirrors that repeat another's value
OFF_GRID = 0.01  # of a step


class Ties:
    """The ties among some p-values.

    Attributes
    ----------
    heaped : ndarray of bool
        The tests among the mirrors that share a value far more often than any candidates do, as
        genes with a single read do. They have no twins among the candidates to stand for.
    too_coarse : bool
        Whether mirrors cannot stand for the null candidates: the candidates tie more often than
        uniform p-values on a grid of `COARSEST_STEP` would, or the heaps may be all the mirrors.
    """

    def __init__(self, p: Floats) -> None:
        values, counts = np.unique(p[p <= LARGEST_MIRROR], return_counts=True)
        hidden = counts.sum()
        values, counts = values[counts > 1], counts[counts > 1]
        small = values <= LARGEST_CANDIDATE
        # A valid test puts at most a share v of its nulls at v. The rest are signals, which tie
        # harmlessly at 0 or at the floor of a permutation test.
        nulls = np.clip(values * p.size, 1, counts)[small]
        heaps = values[~small & (counts >= HEAP * nulls.max(initial=1))]
        self.heaped: Bools = np.isin(p, heaps)
        self.too_coarse = bool(
            nulls @ (nulls - 1) > LARGEST_CANDIDATE * COARSEST_STEP * p.size**2
            or self.heaped.sum() > MOST_HEAPED * hidden
        )


def look_discrete(p: Floats) -> bool:
    """Whether the mirrors often tie on unevenly spaced values, as those of exact tests do.

    This reads hidden values. So it may withhold all the rejections, but must not choose among them.
    """
    mirrors = p[(p > LARGEST_CANDIDATE) & (p <= LARGEST_MIRROR)]
    values = np.unique(mirrors)
    if values.size < 2 or values.size > (1 - OFTEN_TIED) * mirrors.size:
        return False
    steps = np.diff(values) / np.diff(values).min()
    return bool(np.abs(steps - steps.round()).max() > OFF_GRID)
