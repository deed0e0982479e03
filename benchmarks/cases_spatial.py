"""BH, LAWS, SABHA and NAPA, against SciPy and against the sums over all pairs."""

from functools import partial

import numpy as np
from scipy.stats import false_discovery_control

from benchmarks.timing import Case
from simstudy import methods
from simstudy.numerics.bandwidths import cross_validation_bandwidth, plug_in_bandwidth
from tests.methods.direct.spatial import clustered, dense_laws, dense_napa

BRAIN = (181, 217, 181)
BRAIN_VOXELS = 818_614


def on_p(method, shape):
    return partial(method, clustered(shape)[0])


def on_p_and_aux(method, shape):
    return partial(method, *clustered(shape))


def in_brain(prepare, method):
    """Mask an ellipsoid with as many voxels as the lesion maps of the WABH paper."""
    radius = sum(axis**2 for axis in np.ix_(*(np.linspace(-1, 1, n) for n in BRAIN)))
    mask = np.zeros(BRAIN, dtype=bool)
    mask.flat[np.argpartition(radius, BRAIN_VOXELS, axis=None)[:BRAIN_VOXELS]] = True
    return prepare(partial(method, mask=mask), BRAIN)


def case(name, prepare, method, shape, target=None, peer_of=None):
    size = " x ".join(f"{n:,}" for n in shape)
    return Case(f"{name}, {size}", size, partial(prepare, method, shape), target, peer_of)


def laws_over_all_pairs(p):
    return dense_laws(p, cross_validation_bandwidth(p.shape))


def napa_over_all_pairs(p, aux):
    return dense_napa(p, aux, plug_in_bandwidth(p.shape))


CASES = [
    case("BH", on_p, methods.bh, (100_000,)),
    case("BH", on_p, methods.bh, (1_000_000,)),
    case("SciPy's BH", on_p, false_discovery_control, (1_000_000,), peer_of="BH, 1,000,000"),
    case("LAWS", on_p, methods.laws, (5000,)),
    case("LAWS over all pairs", on_p, laws_over_all_pairs, (5000,), peer_of="LAWS, 5,000"),
    case("LAWS", on_p, methods.laws, (50_000,)),
    case("LAWS", on_p, methods.laws, (200, 200), target=0.01),
    case("LAWS", on_p, methods.laws, (632, 632)),
    case("LAWS", on_p, methods.laws, (100, 100, 100)),
    Case("LAWS, masked brain", "818,614 voxels", partial(in_brain, on_p, methods.laws), 10),
    case("SABHA", on_p, methods.sabha, (5000,)),
    case("SABHA", on_p, methods.sabha, (50_000,)),
    case("NAPA", on_p_and_aux, methods.napa, (5000,), target=0.1),
    case("NAPA over all pairs", on_p_and_aux, napa_over_all_pairs, (5000,), peer_of="NAPA, 5,000"),
    case("NAPA", on_p_and_aux, methods.napa, (50_000,)),
    case("NAPA", on_p_and_aux, methods.napa, (20, 25, 15)),
    case("NAPA", on_p_and_aux, methods.napa, (46, 46, 47)),
    case("NAPA", on_p_and_aux, methods.napa, (100, 100, 100), target=5),
    Case("NAPA, masked brain", "818,614 voxels", partial(in_brain, on_p_and_aux, methods.napa)),
    case("GAP+LAWS", on_p_and_aux, methods.gap_laws, (5000,)),
    case("GAP+LAWS", on_p_and_aux, methods.gap_laws, (50_000,)),
]
