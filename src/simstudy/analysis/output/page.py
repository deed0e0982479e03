"""The one-page report of an analysis. It holds its picture, and loads nothing."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from simstudy.analysis.output.findings import Findings
from simstudy.analysis.output.methods_paragraph import methods_paragraph
from simstudy.analysis.roles.pvalues.names import is_identifier
from simstudy.methods._declarations import DECLARATIONS

MARK = '<meta name="generator" content="simstudy analyze">'
TOP_DISCOVERIES = 15
_MOST_OWN_COLUMNS = 4
_STATISTICS = ("difference", "estimate", "z", "p", "q_bh")


def write_page(
    path: Path,
    summary: Mapping[str, Any],
    table: pd.DataFrame,
    findings: Findings,
    source: str,
    picture: Path,
) -> None:
    """Write the report on the file `source`. Whatever is filled in is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["thousands"] = "{:,}".format
    names, rows = _top_discoveries(table, findings)
    page = environment.get_template("report.html").render(
        summary,
        mark=MARK,
        source=source,
        guarantees={name: DECLARATIONS[name].guarantee for name in findings.results},
        global_tests=set(findings.results) - set(findings.by_test),
        picture=base64.b64encode(picture.read_bytes()).decode(),
        columns=names,
        rows=rows,
        paragraph=methods_paragraph(findings, summary),
    )
    path.write_text(page, encoding="utf-8", errors="backslashreplace")


def _top_discoveries(table: pd.DataFrame, findings: Findings) -> tuple[list[str], list[list[str]]]:
    """Return the recommended method's rejections with the smallest p-values, as text."""
    names = [str(name) for name in table.columns]
    results = findings.columns()
    own = [j for j, name in enumerate(names) if name not in results and name != "tested"]
    lattice = findings.tests.lattice
    if not (lattice and lattice.space):
        own = sorted(sorted(own, key=lambda j: not is_identifier(names[j]))[:_MOST_OWN_COLUMNS])
    found = table[table[f"rejected_{findings.recommended}"]]
    top = found.iloc[np.argsort(found["p"].to_numpy(), kind="stable")[:TOP_DISCOVERIES]]
    own = [j for j in own if top.iloc[:, j].notna().any()]
    shown = own + [names.index(name) for name in _STATISTICS if name in results]
    top = top.iloc[:, shown]
    header = [names[j] for j in shown]
    digits = [10] * len(own) + [3] * (len(shown) - len(own))
    rows = [_as_text(row, digits) for row in top.itertuples(index=False, name=None)]
    if not own:  # a bare list of values
        return ["row", *header], [
            [str(k + 1), *row] for k, row in zip(top.index, rows, strict=True)
        ]
    return header, rows


def _as_text(row: Sequence[Any], digits: list[int]) -> list[str]:
    return [
        "" if pd.isna(cell) else f"{cell:.{n}g}" if isinstance(cell, float) else str(cell)
        for cell, n in zip(row, digits, strict=True)
    ]
