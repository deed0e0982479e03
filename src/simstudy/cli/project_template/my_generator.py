"""A data model to edit. The study's grid supplies every argument but `rng`."""

import numpy as np
from scipy.special import ndtr

from simstudy.generators import provides


@provides("z", "p")
def one_block(rng: np.random.Generator, mu: float, m: int) -> dict[str, np.ndarray]:
    """Put signals of mean `mu` on a line: many in its first tenth, and few elsewhere."""
    rate = np.where(np.arange(m) < m // 10, 0.8, 0.01)
    truth = rng.random(m) < rate
    z = rng.normal(mu * truth)
    return {"truth": truth, "z": z, "p": 2 * ndtr(-np.abs(z))}
