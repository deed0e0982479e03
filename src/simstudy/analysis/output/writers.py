"""Write an analysis into a folder: every file, or none."""

import json
import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from simstudy.analysis._errors import InputError
from simstudy.analysis.output.findings import Findings
from simstudy.analysis.output.maps import suffix_of, write_map
from simstudy.analysis.output.page import MARK, write_page
from simstudy.analysis.output.pictures import draw
from simstudy.engine.files import atomic, write_csv

SUMMARY, PAGE, PICTURE = "summary.json", "report.html", "picture.png"
FORMAT_VERSION = 1


def check_folder(out: Path) -> None:
    """Refuse a folder that cannot be written to, before any long work."""
    try:
        existing = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
    except OSError as error:
        raise InputError(out, f"cannot write here: {error.strerror}") from None
    if not existing.is_dir():
        raise InputError(out, f"cannot write here: {existing} is a file, not a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(out, f"cannot write here: no permission for {existing}")


def write_all(
    out: Path,
    summary: dict[str, Any],
    table: pd.DataFrame,
    findings: Findings,
    inputs: Sequence[Path],
) -> list[Path]:
    """Write the summary, the report, the picture, and a table of all tests or an image's maps."""
    check_folder(out)
    lattice = findings.tests.lattice
    maps: dict[str, tuple[str, np.ndarray]] = {}
    table_name = "results.csv"
    if lattice and lattice.space:
        suffix = suffix_of(lattice.space)
        columns = {"tested": np.ones(lattice.sites.size, dtype=bool), **findings.columns()}
        maps = {name + suffix: (name, values) for name, values in columns.items()}
        found = np.any([result.rejected for result in findings.by_test.values()], axis=0)
        table, table_name = table[found], "discoveries.csv"

    page = _page_name(out)
    names = [SUMMARY, page, PICTURE, table_name, *maps]
    kept = {path.resolve() for path in inputs}
    for name in names:
        if (out / name).resolve() in kept or out.resolve() in kept:
            raise InputError(
                out, "the output would overwrite or join the input; give another --out"
            )
        if (out / name).is_dir():
            raise InputError(out / name, "a folder has the name of an output file")
    outdated = [path for path in _earlier_files(out) if path.name not in names]
    summary = {**summary, "files": names, "format_version": FORMAT_VERSION}
    try:
        # The stack unwinds backwards, so the summary is the last file to appear.
        with ExitStack() as stack:
            partial = {name: stack.enter_context(atomic(out / name)) for name in names}
            partial[SUMMARY].write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
            draw(findings, partial[PICTURE])
            source = inputs[0].name or inputs[0].resolve().name
            write_page(partial[page], summary, table, findings, source, partial[PICTURE])
            write_csv(table, partial[table_name])
            for name, (column, values) in maps.items():
                assert lattice
                write_map(lattice, values, column, partial[name])
        for path in outdated:
            if path.resolve() not in kept:
                path.unlink()
    except OSError as error:
        raise InputError(out, f"cannot write here: {error.strerror or error}") from None
    return [out / name for name in names]


def _page_name(out: Path) -> str:
    """Return ``report.html``, unless the folder holds another's page of that name."""
    try:
        with (out / PAGE).open("rb") as file:
            return PAGE if MARK.encode() in file.read(1000) else f"analysis-{PAGE}"
    except OSError:
        return PAGE


def _earlier_files(out: Path) -> list[Path]:
    """Return the files that an earlier run listed as its own."""
    try:
        earlier = json.loads((out / SUMMARY).read_bytes())
        listed = earlier["files"] if earlier["format_version"] else []
        return [path for path in out.iterdir() if path.name in listed and path.is_file()]
    except (OSError, ValueError, KeyError, TypeError):
        return []
