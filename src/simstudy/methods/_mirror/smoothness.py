"""Whether the noise on a lattice is smooth, judged without unmasking any p-value."""

import numpy as np

from simstudy.methods._mirror.masking import LARGEST_CANDIDATE, LARGEST_MIRROR, maskings
from simstudy.numerics.arrays import Floats

LEAST_AGREEMENT = 0.03  # on a large lattice, the edges of clusters alone can be significant
STANDARD_ERRORS = 3
SPREAD = 1.25  # the standard deviation that each run adds to the sum; above 1 since runs overlap
DECIMALS = 9  # or rounding would tell a twin from its mirror


def noise_is_smooth(p: Floats, alpha: float) -> bool:
    """Test whether neighbours are dependent. NaN marks an untested site.

    Of four sites in a row, the inner two rise or fall with the outer two if the noise is smooth.
    With independent noise they do so half of the time, also inside a patch of effects of any size
    or direction. Mild dependence goes unnoticed.

    Only the pilot's view at level `alpha` is read. So `mirror` keeps its guarantee at that level
    if the answer decides whether it is given location.
    """
    heights = _masked_heights(p, alpha)
    runs, agreement = 0, 0.0
    for axis in range(p.ndim):
        line = np.moveaxis(heights, axis, 0)
        signs = np.sign((line[3:] - line[:-3]) * (line[2:-1] - line[1:-2]))
        runs += int(np.count_nonzero(~np.isnan(signs)))
        agreement += np.nansum(signs)
    return bool(agreement > max(LEAST_AGREEMENT * runs, STANDARD_ERRORS * SPREAD * runs**0.5))


def _masked_heights(p: Floats, alpha: float) -> Floats:
    """Return the twins on a scale of 0 to 1, continued below 0 by the p-values never hidden."""
    pilot = maskings(alpha).pilot
    view = pilot.hide(p.ravel(), np.ones(p.size))
    shown = (LARGEST_MIRROR - view.p) / (LARGEST_MIRROR - LARGEST_CANDIDATE)
    return np.where(view.hidden, view.p / pilot.cut, shown).round(DECIMALS).reshape(p.shape)
