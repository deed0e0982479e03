"""CARS and its competitors, beside the same statistic with every kernel summed."""

from functools import partial

import numpy as np

from benchmarks.timing import Case
from simstudy import methods
from simstudy.generators._image_frames import image_frames
from simstudy.generators._mean_blocks import mean_blocks
from tests.methods.direct import cars as direct


def on_blocks(method, inputs, m=5000, **options):
    def prepare():
        data = mean_blocks(np.random.default_rng(1), m=m, k=m // 10, sd_y=2.0)
        arguments = data["samples"]() if inputs == "samples" else [data[i] for i in inputs.split()]
        return partial(method, *arguments, **options)

    return prepare


def on_images():
    data = image_frames(np.random.default_rng(1))
    return partial(methods.cars, data["z"], data["aux"])


def direct_local_fdr(z):
    return direct.running_mean(direct.local_fdr(z, z), 0.05)


def direct_cars(z, aux):
    return direct.running_mean(direct.cars_statistic(z, aux, guarded=True), 0.05)


SMALL, LARGE = "5,000 tests", "50,000 tests"
CASES = [
    Case("cars", SMALL, on_blocks(methods.cars, "z aux"), target_seconds=0.025),
    Case("cars, direct sums", SMALL, on_blocks(direct_cars, "z aux"), peer_of="cars"),
    Case("cars, sparse", SMALL, on_blocks(methods.cars, "z aux", density="sparse"), 0.025),
    Case("cars, ten times", LARGE, on_blocks(methods.cars, "z aux", 50_000)),
    Case("cars, images", "428,796 pixels", on_images, target_seconds=1.5),
]
for method, peer, inputs in (
    (methods.adaptive_z, direct_local_fdr, "z"),
    (methods.uncorrelated_screening, partial(direct.uncorrelated_screening, alpha=0.05), "p aux"),
    (methods.sample_splitting, partial(direct.sample_splitting, alpha=0.05), "samples"),
):
    name = method.__name__
    CASES += [
        Case(name, SMALL, on_blocks(method, inputs)),
        Case(f"{name}, direct", SMALL, on_blocks(peer, inputs), peer_of=name),
        Case(f"{name}, ten times", LARGE, on_blocks(method, inputs, 50_000)),
    ]
