import numpy as np
from scipy.special import ndtr

from simstudy import methods
from simstudy.generators import provides


@provides("p", "z", "aux")
def blocks(rng, mu: float = 3.0, m: int = 300):
    truth = np.arange(m) < m // 5
    z = rng.normal(mu * truth)
    return {"truth": truth, "z": z, "p": 2 * ndtr(-abs(z)), "aux": rng.normal(2.0 * truth)}


def narrow_laws(p, alpha, width=10):
    return methods.laws(p, alpha, width, np.ones(p.shape, bool))


def coin(p, alpha, rng):
    return methods.Discoveries(p <= alpha * rng.random())


def largest_rejected(result, p):
    return p[result.rejected].max(initial=0)


@provides("p", "se", "aux", "coords", "mask")
def masked(rng):
    data = blocks(rng, m=4000)
    mask = np.arange(4000) % 3 > 0
    coords = np.arange(1.0, 4001)[:, None]
    return data | {"mask": mask, "se": rng.uniform(1, 2, 4000), "coords": coords}
