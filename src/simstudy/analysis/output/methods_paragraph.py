"""A paragraph for a paper's methods section, which says what was done and no more."""

from collections.abc import Mapping, Sequence
from typing import Any

from simstudy import __version__
from simstudy.analysis._errors import count
from simstudy.analysis.output.findings import Findings
from simstudy.methods._declarations import DECLARATIONS

_IN_WORDS = {
    "bh": "the procedure of Benjamini and Hochberg (1995)",
    "neighbour_bh": "a weighted Benjamini–Hochberg procedure (neighbour_bh)",
}
_BARE_TESTS = {
    "welch": "Welch's t-test",
    "robust": "Welch's t-test",
    "pooled": "Student's t-test",
    "normal": "Welch's statistic, referred to the normal distribution",
}


def methods_paragraph(findings: Findings, summary: Mapping[str, Any]) -> str:
    """Describe the tests, what was set aside, the procedure and its count."""
    name, results = findings.recommended, findings.in_order
    sentences = [_the_tests(findings, summary)]
    if left := [f"{n:,} {_counted(what, n)}" for what, n in summary["set_aside"].items()]:
        sentences.append(f"We set aside {_joined(left)}.")
    procedure = _IN_WORDS.get(name, f"the {DECLARATIONS[name].label} procedure")
    sentences.append(
        f"To control the false discovery rate at {findings.alpha:g} we used {procedure}, in "
        f"simstudy {__version__}. It rejected {results[name].count:,} of the {findings.total:,} "
        "null hypotheses."
    )
    others = {own: f"{own} ({r.count:,})" for own, r in findings.by_test.items() if own != name}
    if sound := [text for own, text in others.items() if own not in findings.exploratory]:
        sentences.append(f"For comparison we counted the rejections of {_joined(sound)}.")
    if doubtful := [text for own, text in others.items() if own in findings.exploratory]:
        sentences.append(
            f"We regard the rejections of {_joined(doubtful)} as exploratory, since their error "
            "rate is not assured on such data."
        )
    if "global_p_value" in summary:
        sentences.append(
            f"The global test of the largest statistic gave p = {summary['global_p_value']:.2g}."
        )
    return " ".join(sentences)


def _the_tests(findings: Findings, summary: Mapping[str, Any]) -> str:
    lattice = findings.tests.lattice
    noun = "link" if findings.nodes else lattice.space.site if lattice and lattice.space else ""
    where = f"At each of {count(findings.total, noun or 'feature')}"
    adjusted = list(summary.get("adjusted_for", ()))
    if "harm" in summary:
        harm = summary["harm"]
        side = "two-sided" if harm == "either" else f"one-sided, with {harm} scores as worse"
        return (
            f"{where} we related damage to the score in {summary['subjects']} subjects by logistic "
            f"regression, adjusting for {_joined(['total lesion size', *adjusted])} ({side})."
        )
    if "test" not in summary:
        sentence = f"We analysed the results of {count(findings.total, 'test')}"
        if findings.unlisted:
            return (
                f"{sentence}, counting the {findings.unlisted:,} that were not listed with p = 1."
            )
        return f"{sentence}."
    test, pairs = summary["test"], summary.get("paired_by")
    errors = " with heteroscedasticity-robust (HC2) standard errors" if test != "pooled" else ""
    how = f"a linear model{errors}"
    if "groups" in summary:
        groups = [f"{name} (n = {size})" for name, size in summary["groups"].items()]
        what = f"compared the groups {_joined(groups)}"
        if pairs:
            what += f", paired by {pairs},"
        if not adjusted:
            how = "a paired t-test" if pairs else _BARE_TESTS[test]
    elif "predictor" in summary:
        what = f"tested the slope on {summary['predictor']} in {summary['subjects']} subjects"
    else:
        what = f"tested the mean of {summary['subjects']} subjects against zero"
        if not adjusted:
            how = "a one-sample t-test"
    adjusting = f", adjusting for {_joined(adjusted)}" if adjusted else ""
    return f"{where} we {what} by {how}{adjusting} (two-sided)."


def _counted(what: str, number: int) -> str:
    """Turn 'rows with a missing value' into the singular where there is one."""
    noun, _, reason = what.partition(" ")
    return f"{noun.removesuffix('s') if number == 1 else noun} {reason}"


def _joined(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
