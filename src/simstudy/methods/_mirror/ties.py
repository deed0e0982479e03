"""What `mirror` does about tied p-values.

These rules read only the values that several tests share, and how many tests are hidden.
Continuous null p-values are never shared, so the rules give away nothing that the masking hides.
"""

import numpy as np

from simstudy.methods._mirror.masking import LARGEST_CANDIDATE, LARGEST_MIRROR
from simstudy.numerics.arrays import Bools, Floats

COARSEST_STEP = 0.002  # passes three decimals, or 999 permutations
HEAP = 10  # the least size of a heap, in multiples of the largest tie among the candidates
MOST_HEAPED = 0.4  # of the tests up to the largest mirror; rounding every null mirror heaps 2/3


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
