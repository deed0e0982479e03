"""Gather the verdicts on all studies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np
import pandas as pd

from simstudy.engine.config.study import Study
from simstudy.engine.files import write_csv
from simstudy.report.schema import read_outputs
from simstudy.report.scorecard.claims import blank_rows, judge_claim
from simstudy.report.scorecard.pooled import judge_pooled
from simstudy.report.scorecard.published import judge_file
from simstudy.report.scorecard.verdicts import Row
from simstudy.report.study_results import StudyResults


def write_scorecard(studies: Sequence[Study], results: Path, path: Path) -> None:
    """Write a row for each claim, published value and unavailable item."""
    rows = [
        vars(row)
        for study in studies
        for row in judge_study(study, None if study.skipped else StudyResults(study, results))
    ]
    frame = pd.DataFrame(rows, columns=[field.name for field in fields(Row)])
    write_csv(frame.astype({"replicates": "Int64"}), path)


def judge_study(study: Study, stored: StudyResults | None) -> Iterator[Row]:
    """Yield a study's rows. `stored` is None if it was skipped."""
    outputs = read_outputs(study)
    lacking = ""
    if study.data and study.generator.data_dir is None:
        lacking = f"the data were not supplied: {study.data.source}"
    for claim in outputs.claims:
        if stored and (claim.kind == "expectation" or not lacking):
            yield from judge_claim(stored, claim)
        else:
            yield from blank_rows(study, claim, lacking or str(study.skipped))
    for entry in outputs.published:
        rows = list(judge_file(study, entry, None if lacking else stored))
        if entry.pooled:
            rows += judge_pooled(study, entry, None if lacking else stored)
        for row in rows:
            yield replace(row, note=lacking or row.note)
    for item in outputs.unavailable:
        yield Row(
            paper=study.paper,
            study=study.name,
            item=f"{item.item}: {item.text}",
            kind="unavailable",
            note=item.reason,
        )


@dataclass(frozen=True)
class Agreement:
    """How a set of published values agrees with ours as a whole."""

    values: int
    compared: int
    within: int  # 3 standard errors
    mean_z: float

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Agreement":
        """Sum up the rows that have a z."""
        z = np.array([row.z for row in rows if row.z is not None])
        return cls(len(rows), len(z), int((np.abs(z) <= 3).sum()), z.mean() if len(z) else np.nan)

    def __str__(self) -> str:
        if not self.compared:
            return "none compared"
        return f"{self.within:,} of {self.compared:,} ({self.within / self.compared:.1%})"
