"""Where the built-in files are, and how files are written."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from simstudy import SNAKEFILE

if TYPE_CHECKING:
    import pandas as pd

WORKFLOW = Path(SNAKEFILE).parent
CONFIG = WORKFLOW / "config"


def find_config(relative: str) -> Path:
    """Return ``config/<relative>`` of the working folder if it exists, else the built-in one."""
    own = Path.cwd() / "config" / relative
    return own if own.exists() else CONFIG / relative


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a hidden path to write to, which replaces `path` only if all goes well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{uuid.uuid4().hex[:12]}{''.join(path.suffixes[-2:])}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_csv(frame: "pd.DataFrame", path: Path) -> None:
    """Write a table whose text a spreadsheet will not run as a formula."""
    guarded = frame.rename(columns=as_spreadsheet_text)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind == "O":
            column = frame.iloc[:, position].astype(object)
            guarded.isetitem(position, column.map(as_spreadsheet_text))
    with atomic(path) as partial:
        guarded.to_csv(partial, index=False, lineterminator="\n")


def as_spreadsheet_text(value: object) -> object:
    """Put an apostrophe before text that begins like a formula."""
    if not isinstance(value, str) or not value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return value
    try:
        float(value)
    except ValueError:
        return "'" + value
    return value
