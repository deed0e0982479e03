"""Warnings for results of the kind on which a method is known to exceed its level."""

from collections.abc import Iterator, Mapping

import numpy as np

from simstudy import methods
from simstudy.analysis._hypotheses import Tests
from simstudy.engine.config.functions import parameters_of
from simstudy.methods import Discoveries
from simstudy.methods._declarations import DECLARATIONS, needing
from simstudy.methods._shared.reliability import FEW_DISCOVERIES, FEW_TESTS

SMALL_GROUP = 10
SMALL_GROUP_FOR_CARS = 50  # measured in docs/methods/cars.md
SMALL_GROUP_FOR_WELCH = 20  # beside a group that is larger by half or more
LARGE_GROUP = 200  # from here on the normal and t tails agree where FDR thresholds fall


def about_results(tests: Tests, results: Mapping[str, Discoveries], alpha: float) -> Iterator[str]:
    """Yield the methods' own notes, and what else their results call for."""
    by_bh = results["bh"].count
    for name, result in results.items():
        yield from (f"{name}: {note}" for note in result.notes)
        method, found = DECLARATIONS[name], result.count
        if method.self_weighting and found and not by_bh:
            has_remedy = "leave_one_out" in parameters_of(getattr(methods, method.public_name))
            remedy = " Compare --leave-one-out." if has_remedy else ""
            yield (
                f"{name}: {found:,} rejected where BH rejects nothing, which is how data with no "
                "signal look. On such data its FDR is many times the level, so "
                f"these few discoveries may all be false.{remedy}"
            )
        elif method.asymptotic and 0 < found < FEW_DISCOVERIES:
            yield (
                f"{name}: only {found} rejected. Its guarantee needs many signals; with few "
                "discoveries, or no signal, its FDR can be well above the level."
            )
        if method.worst_published_fdr and found > by_bh:
            yield (
                f"{name}: with weak signals its FDR has reached {method.worst_published_fdr:.2f} "
                "in published simulations at level 0.05."
            )
    fitted = [name for name in results if DECLARATIONS[name].asymptotic]
    if fitted and tests.p.size < FEW_TESTS:
        yield (
            f"{', '.join(fitted)}: {tests.p.size:,} tests are few to estimate weights from. The "
            f"error rates are known only for {FEW_TESTS:,} or more."
        )
    yield from _about_cars(tests, results)
    yield from _about_dependence(tests, results, alpha)


def _about_cars(tests: Tests, results: Mapping[str, Discoveries]) -> Iterator[str]:
    sizes = tests.subjects.design.sizes.values() if tests.subjects else ()
    smaller = min(sizes, default=SMALL_GROUP_FOR_CARS)
    if "cars" in results and results["cars"].count and smaller < SMALL_GROUP_FOR_CARS:
        yield (
            f"cars: a group has only {smaller} subjects. Below {SMALL_GROUP_FOR_CARS} a group, a "
            "variance that is small by chance enlarges both of its statistics. With no signal it "
            "can then reject something in a third of data sets (15 a group), or an eighth (30)."
        )


def _about_dependence(
    tests: Tests, results: Mapping[str, Discoveries], alpha: float
) -> Iterator[str]:
    spatial = [name for name in results if name in needing("lattice")]
    if spatial and tests.has_smooth_noise(alpha):
        yield (
            f"{', '.join(spatial)}: the noise of neighbouring tests is correlated, as in a "
            "smoothed image. Patches of noise can pass for signals. BH is safer here."
        )
    if "mirror" not in results:
        return
    if tests.has_smooth_noise(alpha):
        yield (
            "mirror: its guarantee needs independent null p-values, but neighbouring ones are "
            "correlated here. Location was therefore left out, which limits the harm but does not "
            "remove it. BH is safer here."
        )
    else:
        yield (
            "mirror: its guarantee needs null p-values that are independent of each other and of "
            "the side information. Where tests are correlated, as genes and links measured on the "
            "same subjects often are, its FDR can be several times the level, and BH is safer."
        )


def about_p_values(p: np.ndarray) -> Iterator[str]:
    """Yield a warning if the p-values look like a selection from all that were computed."""
    if p.size >= 20 and p.max() < 0.5:
        yield (
            f"The largest p-value is {p.max():.2g}. If the input was filtered or thresholded, no "
            "method controls the FDR on it; give all the tests, or their number with --tests."
        )


def about_groups(sizes: Mapping[str, int], test: str) -> Iterator[str]:
    """Yield warnings about the groups' sizes."""
    name = min(sizes, key=sizes.__getitem__)
    if sizes[name] < SMALL_GROUP:
        yield (
            f"Small group: {name!r} has only {sizes[name]} subjects. Below {SMALL_GROUP} a group, "
            "p-values lean on normality, and methods that use the auxiliary statistic exceed their "
            "level."
        )
    smaller, larger = sizes[name], max(sizes.values())
    if test == "welch" and smaller < SMALL_GROUP_FOR_WELCH and larger >= 1.5 * smaller:
        yield (
            f"With groups of {smaller} and {larger}, Welch's smallest p-values are too small. With "
            "10 and 30 and no signal, BH has rejected something in 6% to 18% of data sets. "
            "neighbour_bh corrects its own tests for this."
        )
    if test == "normal" and sizes[name] < LARGE_GROUP:
        yield (
            f"With {sizes[name]} subjects in a group the normal approximation makes small p-values "
            "too small, and raises every method's FDR."
        )
