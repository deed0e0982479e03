"""Lay out a study's tables, and write them as CSV and LaTeX."""

import itertools
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Study
from simstudy.engine.errors import config_error
from simstudy.engine.files import atomic, write_csv
from simstudy.report.entries import ColumnBlock, TableEntry
from simstudy.report.labels import Labels, plain
from simstudy.report.published_numbers import Published, published_numbers
from simstudy.report.replays import NoResult, Replays, array_of
from simstudy.report.selection import matching, shown_methods
from simstudy.report.study_results import StudyResults
from simstudy.report.tables.latex import as_latex
from simstudy.report.tables.layout import TableLayout

Key = tuple[Any, ...]


def write_table(study: Study, table: TableEntry, results: Path, stem: Path) -> None:
    """Write ``<stem>.csv`` and ``<stem>.tex``."""
    layout = lay_out(StudyResults(study, results), table)
    names = [*layout.stub_names, *layout.column_names]
    rows = [[*stub, *cells] for stub, cells in zip(layout.stubs, layout.cells, strict=True)]
    frame = pd.DataFrame(rows, columns=names, dtype=object)
    if layout.data_note:
        frame.insert(len(names), "Note", layout.data_note, allow_duplicates=True)
    write_csv(frame, stem.with_name(f"{stem.name}.csv"))
    with atomic(stem.with_name(f"{stem.name}.tex")) as file:
        file.write_text(as_latex(layout, table.caption), encoding="utf-8")


def lay_out(stored: StudyResults, table: TableEntry) -> TableLayout:
    """Return the text of every cell."""
    return (_summary if table.kind == "summary" else _discoveries)(stored, table)


def _summary(stored: StudyResults, table: TableEntry) -> TableLayout:
    study = stored.study
    labels, published = Labels(study, table.labels), published_numbers(study)
    scenarios = matching(study.scenarios, table.where)
    methods = shown_methods(study, table.methods, replayed=False)
    blocks = [table, *table.beside]
    orders: dict[str, list[Any]] = {
        key: [scenario.values[key] for scenario in scenarios] for key in study.columns
    }
    orders |= {"method": methods, "metric": [m for block in blocks for m in block.metrics]}

    def in_order(keys: Sequence[str], found: set[Key]) -> list[Key]:
        return sorted(
            found, key=lambda key: [orders[k].index(v) for k, v in zip(keys, key, strict=True)]
        )

    contents = [_gather(stored, table, block, scenarios, methods, published) for block in blocks]
    rows = in_order(table.rows, {row for content in contents for row, _ in content})
    heads, names, columns = [], [], []
    for block, content in zip(blocks, contents, strict=True):
        named = table.beside and "metric" not in (*table.rows, *block.columns)
        for key in in_order(block.columns, {column for _, column in content}):
            head = [_head(labels, *pair) for pair in zip(block.columns, key, strict=True)]
            if named or not head:
                head.insert(0, labels.name(block.metrics[0]))
            names.append(", ".join(head))
            if key and not isinstance(key[-1], str):  # the name once, above narrow columns
                head[-1:] = labels.name(block.columns[-1]), plain(key[-1])
            heads.append(head)
            columns.append([content.get((row, key), ("", "")) for row in rows])

    def stub(key: str, value: Any) -> str:
        return labels.method(value) if key == "method" else labels.name(value)

    return TableLayout(
        stub_names=[labels.name(key) for key in table.rows],
        stubs=[[stub(*pair) for pair in zip(table.rows, row, strict=True)] for row in rows],
        heads=heads,
        column_names=names,
        cells=[[column[i][0] for column in columns] for i in range(len(rows))],
        published=[[column[i][1] for column in columns] for i in range(len(rows))],
        basis=stored.basis(itertools.product(scenarios, methods), labels)
        + _largest_errors(stored, table, scenarios, methods, labels),
        data_note=" ".join(Replays(study).notes()),
    )


def _gather(
    stored: StudyResults,
    table: TableEntry,
    block: ColumnBlock,
    scenarios: Sequence[Scenario],
    methods: Sequence[str],
    published: Published,
) -> dict[tuple[Key, Key], tuple[str, str]]:
    """Return our text and the paper's for each row and column of a block."""
    found: dict[tuple[Key, Key, str], list[tuple[float, float]]] = {}
    for scenario, method, metric in itertools.product(scenarios, methods, block.metrics):
        ours = stored.summary(scenario, method).get(metric, np.nan)
        if not np.isnan(ours):
            values = {**scenario.values, "method": method, "metric": metric}
            row, column = (tuple(values[k] for k in keys) for keys in (table.rows, block.columns))
            theirs = published.get((scenario.index, method, metric), np.nan)
            found.setdefault((row, column, metric), []).append((ours, theirs))
    means = {key: np.mean(pairs, axis=0) for key, pairs in found.items()}
    number = partial(_number, table=table, study=stored.study)
    return {
        (row, column): (number(ours, metric), number(theirs, metric))
        for (row, column, metric), (ours, theirs) in means.items()
    }


def _head(labels: Labels, key: str, value: Any) -> str:
    return labels.method(value) if key == "method" else labels.setting(key, value)


def _number(value: float, metric: str, table: TableEntry, study: Study) -> str:
    if np.isnan(value):
        return ""
    if metric in study.rates:
        value, usual = (100 * value, ".1f") if table.percent else (value, ".3f")
    elif metric == "seconds":
        usual = ".4f"
    else:
        usual = ".0f" if value % 1 == 0 or abs(value) >= 100 else ".3g"
    return format(value, table.formats.get(metric, usual))


def _largest_errors(
    stored: StudyResults,
    table: TableEntry,
    scenarios: list[Scenario],
    methods: list[str],
    labels: Labels,
) -> str:
    rows = [stored.summary(*pair) for pair in itertools.product(scenarios, methods)]
    parts = []
    for metric in table.metrics:
        errors = np.array([row.get(f"{metric}_mcse", np.nan) for row in rows])
        if np.isfinite(errors).any():
            scale = 100 if table.percent and metric in stored.study.rates else 1
            parts.append(f"{scale * np.nanmax(errors):.2g} ({labels.name(metric)})")
    return f" Monte Carlo standard errors are at most {', '.join(parts)}." if parts else ""


def _discoveries(stored: StudyResults, table: TableEntry) -> TableLayout:
    study = stored.study
    labels, replays = Labels(study, table.labels), Replays(study)
    replicate = replays.replicate(matching(study.grid, table.where)[0])
    heads, columns = [], list[list[str]]()
    for method in shown_methods(study, table.methods, replayed=True):
        try:
            rejected = array_of(replicate, "rejected", method)
        except NoResult as reason:
            heads.append([f"{labels.method(method)}: {reason}"])
            columns.append([])
            continue
        if not table.names:
            columns.append([", ".join(map(str, site + 1)) for site in np.argwhere(rejected)])
        elif (names := array_of(replicate, table.names)).shape == rejected.shape:
            columns.append([str(name) for name in names[rejected]])
        else:
            problem = f"{table.names!r} has shape {names.shape}, but the tests {rejected.shape}"
            raise config_error(study.path, f"table {table.name}", problem)
        heads.append([f"{labels.method(method)} ({rejected.sum():,})"])
    cells = [list(row) for row in itertools.zip_longest(*columns, fillvalue="")]
    return TableLayout(
        stub_names=[],
        stubs=[[] for _ in cells],
        heads=heads,
        column_names=[name for (name,) in heads],
        cells=cells,
        published=[[""] * len(heads) for _ in cells],
        basis="One data set.",
        data_note=" ".join(replays.notes()),
        is_text=True,
    )
