"""A rehearsal's three answers, in plain words."""

import math

from simstudy.analysis._subject_data import Design
from simstudy.analysis.rehearsal.project import EFFECTS
from simstudy.analysis.rehearsal.verdicts import WANTED_POWER, Verdict
from simstudy.generators._real_noise.source import NoiseSource

CLUSTERS = {
    "lattice": "in one patch",
    "mesh": "in one patch",
    "network": "on a subnetwork",
    "none": "on variable features",
}


def answers(
    verdicts: list[Verdict], noise: NoiseSource, design: Design, alpha: float
) -> dict[str, str]:
    """Return the answer to each question."""
    holding = [verdict for verdict in verdicts if verdict.level == "holds"]
    # BH stands in where nothing could be judged, so that the last question has an answer.
    best = holding[0] if holding else next(v for v in verdicts if v.method == "bh")
    return {
        "Which methods hold their level on my noise?": _about_level(verdicts, alpha),
        "Which of those has most power?": _about_power(holding),
        "What effect could I detect with this many subjects?": _about_effect(best, noise, design),
    }


def where(pattern: str, noise: NoiseSource) -> str:
    """Say where a pattern puts the effects."""
    return CLUSTERS[noise.neighbours] if pattern == "clustered" else "scattered"


def _about_level(verdicts: list[Verdict], alpha: float) -> str:
    def named(level: str) -> str:
        return ", ".join(v.method for v in verdicts if v.level == level and not v.failures)

    sentences = []
    if named("holds"):
        sentences.append(f"These held the FDR at {alpha:g} in every setting: {named('holds')}.")
    failing = [
        f"{v.method} ({v.worst['fdr']:.2f} ± {v.worst['fdr_mcse']:.2f})"
        for v in verdicts
        if v.level == "fails"
    ]
    if failing:
        sentences.append(f"These do not hold it, with their largest FDR: {', '.join(failing)}.")
    if named("unclear"):
        sentences.append(f"More replicates are needed to judge these: {named('unclear')}.")
    if broken := [f"{v.method} ({v.failures} times)" for v in verdicts if v.failures]:
        sentences.append(f"These stopped with an error: {', '.join(broken)}.")
    return " ".join(sentences)


def _about_power(holding: list[Verdict]) -> str:
    if not holding:
        return "No method was shown to hold its level, so none can be named."
    best, *others = holding
    answer = (
        f"{best.method}. Averaged over the planted effects, it found {best.power:.1%} "
        f"(± {best.power_error:.1%}) of them."
    )
    if others:
        second = others[0]
        answer += f" Next is {second.method}, with {second.power:.1%} (± {second.power_error:.1%})."
        if best.power - second.power < 2 * math.hypot(best.power_error, second.power_error):
            answer += " So small a lead may be chance."
    return answer


def _about_effect(best: Verdict, noise: NoiseSource, design: Design) -> str:
    sizes = []
    for pattern, effect in best.detectable.items():
        amount = "about" if math.isfinite(effect) else "more than"
        size = standardised(min(effect, max(EFFECTS[pattern])), noise, design)
        sizes.append(f"{amount} {size:.2f} if they are {where(pattern, noise)}")
    return (
        f"For {best.method} to find {WANTED_POWER:.0%} of the effects, they must have a size of "
        f"{', and '.join(sizes)}. A size is {unit(design)}."
    )


def standardised(effect: float, noise: NoiseSource, design: Design) -> float:
    """Return the size, in the `unit`, of an effect that gives t this mean."""
    if design.groups or design.predictor is None:
        return noise.in_standard_deviations(effect)
    return noise.in_standard_deviations(effect) * float(design.predictor.std(ddof=1))


def unit(design: Design) -> str:
    """Say what the size of an effect is under a design."""
    if design.pairs is not None:
        return "the mean difference within pairs over the differences' standard deviation"
    if design.groups:
        return "the difference of the groups' means over the noise's standard deviation (Cohen's d)"
    if design.predictor is None:
        return "the mean over the noise's standard deviation (Cohen's d)"
    return "the change for one standard deviation of the predictor, in those of the noise"
