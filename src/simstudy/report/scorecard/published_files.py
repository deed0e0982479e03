"""Read a CSV file of published values, in either layout."""

import csv
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from simstudy.engine.config.schema import Scalar, matches
from simstudy.engine.config.study import Study
from simstudy.engine.errors import config_error, unknown
from simstudy.engine.files import find_config
from simstudy.report.entries import PublishedFile


@dataclass(frozen=True)
class PublishedValue:
    """One cell of a paper's results."""

    point: tuple[Scalar, ...]  # in the order of the study's grid parameters
    method: str
    metric: str
    value: float
    error: float | None
    replicates: int


def path_of(entry: PublishedFile) -> Path:
    """Return the file, which the working folder may hold in place of the built-in one."""
    return find_config(f"published/{entry.file}")


def read_published(study: Study, entry: PublishedFile) -> Iterator[PublishedValue]:
    """Yield the values that an entry selects, under our names for the metrics."""
    path = path_of(entry)
    known = list(study.summaries)
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as file:
        reader = csv.DictReader(file, restval="")
        header = reader.fieldnames or []
        is_long = "metric" in header
        needed = [*study.columns, *entry.where, "method", "replicates"]
        if is_long:
            needed.append("value")
        if missing := [name for name in needed if name not in header]:
            raise config_error(path, "", f"has no column {missing[0]!r}")
        wide = [name for name in header if entry.metrics.get(name, name) in known]
        for row in reader:
            if not matches({key: _parse(row[key]) for key in entry.where}, entry.where):
                continue
            line = f"line {reader.line_num}"
            if row["method"] not in study.methods:
                raise config_error(path, line, unknown("method", row["method"], study.methods))
            point = tuple(_parse(row[key]) for key in study.columns)
            for name, column in [(row["metric"], "value")] if is_long else [(n, n) for n in wide]:
                if (metric := entry.metrics.get(name, name)) not in known:
                    raise config_error(path, line, unknown("metric", name, known))
                if not row[column]:
                    continue
                try:
                    value, count = _number(row[column]), int(_number(row["replicates"], least=1))
                    error = row.get(f"{column}_se")
                    yield PublishedValue(
                        point,
                        row["method"],
                        metric,
                        value,
                        _number(error) if error else None,
                        count,
                    )
                except ValueError as problem:
                    raise config_error(path, line, str(problem)) from None


def _number(text: str, least: float = -math.inf) -> float:
    value = _parse(text)
    if not (isinstance(value, float) and math.isfinite(value) and value >= least):
        raise ValueError(f"{text!r} is no valid number here")
    return value


def _parse(text: str) -> Scalar:
    try:
        return float(text)
    except ValueError:
        return {"": None, "true": True, "false": False}.get(text.lower(), text)
