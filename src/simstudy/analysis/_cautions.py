"""Warnings for results of the kind on which a method is known to exceed its level."""

from collections.abc import Iterator, Mapping

import numpy as np

from simstudy.analysis._hypotheses import Tests
from simstudy.methods import Discoveries

FEW_DISCOVERIES = 50
FEW_TESTS = 2000
SMALL_GROUP = 10
LARGE_GROUP = 200  # from here on the normal and t tails agree where FDR thresholds fall

# A p-value helps to set its own weight, so noise alone gives discoveries, at these rates.
SELF_WEIGHTING = {
    **dict.fromkeys(("laws", "napa", "gap", "gap_laws"), "0.3 to 0.7"),
    "algorithm2": "near 1",
}
# Their guarantees are asymptotic. CARS is not listed because it gives these warnings itself.
ASYMPTOTIC = (*SELF_WEIGHTING, "sabha", "adaptive_z", "fdr_smoothing", "camt", "swfdr", "wabh")
USE_NEIGHBOURS = ("laws", "sabha", "napa", "gap_laws", "fdr_smoothing")
MOST_PUBLISHED_FDR = {"camt": 0.58, "swfdr": 0.20}  # in the simulations of Zheng et al.


def about_results(tests: Tests, results: Mapping[str, Discoveries]) -> Iterator[str]:
    """Yield the methods' own notes, and what else their results call for."""
    by_bh = results["bh"].count
    for name, result in results.items():
        yield from (f"{name}: {note}" for note in result.notes)
        found = result.count
        if name in SELF_WEIGHTING and found and not by_bh:
            remedy = " Compare --leave-one-out." if name in ("laws", "napa") else ""
            yield (
                f"{name}: {found:,} rejected where BH rejects nothing, which is how data with no "
                f"signal look. On such data its FDR is {SELF_WEIGHTING[name]} at level 0.05, so "
                f"these few discoveries may all be false.{remedy}"
            )
        elif name in ASYMPTOTIC and 0 < found < FEW_DISCOVERIES:
            yield (
                f"{name}: only {found} rejected. Its guarantee needs many signals; with few "
                "discoveries, or no signal, its FDR can be well above the level."
            )
        if name in MOST_PUBLISHED_FDR and found > by_bh:
            yield (
                f"{name}: with weak signals its FDR has reached {MOST_PUBLISHED_FDR[name]:.2f} in "
                "published simulations at level 0.05."
            )
    if tests.p.size < FEW_TESTS and (fitted := [name for name in results if name in ASYMPTOTIC]):
        yield (
            f"{', '.join(fitted)}: {tests.p.size:,} tests are few to estimate weights from. The "
            f"error rates are known only for {FEW_TESTS:,} or more."
        )
    yield from _about_dependence(tests, results)


def _about_dependence(tests: Tests, results: Mapping[str, Discoveries]) -> Iterator[str]:
    spatial = [name for name in results if name in USE_NEIGHBOURS]
    if spatial and tests.has_smooth_noise:
        yield (
            f"{', '.join(spatial)}: the noise of neighbouring tests is correlated, as in a "
            "smoothed image. Patches of noise can pass for signals. BH is safer here."
        )
    if "mirror" not in results:
        return
    if tests.has_smooth_noise:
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
            "method controls the FDR on it; give all the tests."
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
    if test == "normal" and sizes[name] < LARGE_GROUP:
        yield (
            f"With {sizes[name]} subjects in a group the normal approximation makes small p-values "
            "too small, and raises every method's FDR."
        )
