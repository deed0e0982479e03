"""A whole run, arranged by paper, for the report and the results page."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from simstudy.engine.config.study import Study
from simstudy.engine.store.remarks import Remarks
from simstudy.report.entries import Figure, TableEntry
from simstudy.report.estimates import Estimate, estimate_of, mean_of
from simstudy.report.labels import Labels
from simstudy.report.pages.headings import read_headings
from simstudy.report.schema import read_outputs
from simstudy.report.scorecard.gathering import Agreement, judge_study
from simstudy.report.scorecard.verdicts import VERDICTS, Row
from simstudy.report.study_results import StudyResults
from simstudy.report.wording import NUMBERED

KINDS = {
    "published": "Published values",
    "claim": "The paper's claims",
    "expectation": "Our expectations",
}


@dataclass
class Paper:
    """All that goes under one paper's heading."""

    name: str
    title: str
    about: str = ""
    rows: list[Row] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    tables: list[tuple[TableEntry, StudyResults]] = field(default_factory=list)

    @property
    def claims(self) -> list[Row]:
        """The rows that are neither from a file nor unavailable, those that differ first."""
        rows = [row for row in self.rows if not row.source and row.kind != "unavailable"]
        return sorted(
            rows, key=lambda row: ["differs", "undecided", "reproduced"].index(row.verdict)
        )

    @property
    def unavailable(self) -> list[Row]:
        """The items whose data are not public."""
        return [row for row in self.rows if row.kind == "unavailable"]

    @property
    def main_figure(self) -> Figure | None:
        """The first figure of the gallery, or else the first of all."""
        return min(self.figures, key=lambda figure: not figure.gallery, default=None)

    def in_a_sentence(self) -> str:
        """Say what the paper does, and how its claims and numbers fare in this run."""
        nouns = {"claim": "claims", "published": "published values"}
        if not any(row.kind in nouns for row in self.rows):
            nouns = {"expectation": "expectations"}
        parts = []
        for kind, noun in nouns.items():
            if rows := [row for row in self.rows if row.kind == kind]:
                found = Counter(row.verdict for row in rows)
                rest = [f"{found[v]:,} {v}" for v in ("differs", "undecided") if found[v]]
                if other := sum(row.verdict == "reproduced" for row in rows if row.reading):
                    rest.insert(0, f"{other:,} of them only under a second reading")
                detail = f" ({', '.join(rest).replace('differs', 'differing')})" if rest else ""
                parts.append(f"{found['reproduced']:,} of {len(rows):,} {noun}{detail}")
        outcome = " and ".join(parts)
        if self.about and outcome:
            return f"{self.about}; this run reproduces {outcome}."
        if outcome:
            return f"This run reproduces {outcome}."
        return f"{self.about}." if self.about else ""

    def counts(self) -> dict[str, list[int]]:
        """Return the number of rows with each verdict, for each kind that has any."""
        found = Counter((row.kind, row.verdict) for row in self.rows)
        counts = {title: [found[kind, v] for v in VERDICTS] for kind, title in KINDS.items()}
        return {title: numbers for title, numbers in counts.items() if any(numbers)}

    def agreements(self) -> dict[str, Agreement]:
        """Return the agreement with each published file as a whole."""
        groups = _grouped((row for row in self.rows if row.source), lambda row: row.source)
        return {source: Agreement.of(rows) for source, rows in groups.items()}

    def files(self) -> list["Comparison"]:
        """Return the rows of each use of a published file."""
        groups = _grouped((row for row in self.rows if row.source), lambda r: (r.item, r.source))
        return [Comparison(item, source, rows) for (item, source), rows in groups.items()]


@dataclass(frozen=True)
class Comparison:
    """The values of a published file beside ours."""

    item: str
    source: str
    rows: list[Row]

    @property
    def agreement(self) -> Agreement:
        """The agreement over all values."""
        return Agreement.of(self.rows)

    def by_method(self) -> dict[str, dict[str, Agreement]]:
        """Return each method's agreement in each metric."""
        metrics = dict.fromkeys(row.metric for row in self.rows)
        return {
            method: {m: Agreement.of([row for row in rows if row.metric == m]) for m in metrics}
            for method, rows in _grouped(self.rows, lambda row: row.method).items()
        }


class Overview:
    """The verdicts, figures, tables and costs of a run."""

    def __init__(self, studies: Sequence[Study], results: Path) -> None:
        self.studies = sorted(studies, key=lambda study: natural_order(study.name))
        self.stored = {s.name: StudyResults(s, results) for s in self.studies if not s.skipped}
        self.skipped = [study for study in self.studies if study.skipped]

    @cached_property
    def papers(self) -> list[Paper]:
        """The papers that have anything to show, in the order of ``config/papers.yaml``."""
        papers = {name: Paper(name, h.title, h.about) for name, h in read_headings().items()}

        def paper(name: str) -> Paper:
            return papers.setdefault(name, Paper(name, name))

        for study in self.studies:
            stored, outputs = self.stored.get(study.name), read_outputs(study)
            for row in judge_study(study, stored):
                paper(row.paper).rows.append(row)
            if stored:
                for figure in outputs.figures:
                    paper(figure.paper).figures.append(figure)
                for table in outputs.tables:
                    paper(table.paper).tables.append((table, stored))
        for each in papers.values():
            each.figures.sort(key=lambda figure: _numbered_first(figure.name))
            each.tables.sort(key=lambda pair: _numbered_first(pair[0].name))
        return [each for each in papers.values() if each.rows or each.figures or each.tables]

    def versions(self) -> dict[str, str]:
        """Return the versions of the packages that computed the replicates."""
        used: dict[str, set[str]] = {}
        for stored in self.stored.values():
            for package, versions in stored.metadata["packages"].items():
                used.setdefault(package, set()).update(versions.split(", "))
        return {package: ", ".join(sorted(versions)) for package, versions in used.items()}

    def failures(self) -> list[dict[str, Any]]:
        """Return each method that failed in a study, how often, and its first error."""
        return [
            {
                "study": name,
                "method": stored.study.methods[method].label,
                "failed": errors.count(),
                "of": len(errors),
                "first": errors.dropna().iloc[0],
            }
            for name, stored in self.stored.items()
            for method, errors in stored.frame.groupby("method", sort=False)["error"]
            if errors.count()
        ]

    def remarks(self) -> list[dict[str, Any]]:
        """Return each method's warnings, notes and failed measures, with how often each came."""
        return [
            {"study": name, "method": stored.study.methods[method].label, **remark}
            for name, stored in self.stored.items()
            for method, rows in stored.frame.groupby("method", sort=False)
            for remark in Remarks(rows, stored.study.columns).commonest()
        ]

    def untracked(self) -> list[str]:
        """Return what the results rest on, although a change to it would rerun nothing."""
        return [line for s in self.stored.values() for line in s.metadata.get("untracked", [])]

    def seconds(self, key: str = "seconds") -> float:
        """Return the CPU time of all studies; ``paper_seconds`` projects it to the full counts."""
        return sum(stored.metadata[key] for stored in self.stored.values())


def replicate_counts(stored: StudyResults) -> str:
    """Say how many replicates a study has."""
    pairs = itertools.product(stored.study.scenarios, stored.study.methods)
    basis = stored.basis(pairs, Labels(stored.study))
    return basis.replace(" replicates a setting", "").replace("One data set", "1")[:-1]


def median_seconds(stored: StudyResults) -> dict[str, float]:
    """Return each method's CPU time for one data set, by its label."""
    medians = stored.frame.groupby("method", sort=False)["seconds"].median()
    return {stored.study.methods[name].label: seconds for name, seconds in medians.items()}


def mean_differences(stored: StudyResults, metric: str) -> dict[str, dict[str, Estimate]]:
    """Return method minus baseline, averaged over the scenarios that both have."""
    study = stored.study
    estimates = {
        method: {s: e for s in study.scenarios if (e := estimate_of(stored, s, method, metric))}
        for method in study.methods
    }
    differences: dict[str, dict[str, Estimate]] = {m: {} for m in estimates if estimates[m]}
    means = {method: mean_of(list(estimates[method].values())) for method in differences}
    for first, second in itertools.permutations(differences, 2):
        own, other = estimates[first], estimates[second]
        if own.keys() == other.keys():
            differences[first][second] = means[first] - means[second]
        elif shared := [own[s] - other[s] for s in own if s in other]:
            differences[first][second] = mean_of(shared)
    return differences if len(differences) > 1 else {}


def natural_order(name: str) -> list[tuple[str, int]]:
    """Sort fig2 before fig10."""
    runs = itertools.groupby(name, str.isdigit)
    return [("", int("".join(run))) if is_number else ("".join(run), 0) for is_number, run in runs]


def _numbered_first(name: str) -> tuple[bool, list[tuple[str, int]]]:
    return not NUMBERED.match(name), natural_order(name)


def _grouped(rows: Iterable[Row], key: Callable[[Row], Any]) -> dict[Any, list[Row]]:
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups
