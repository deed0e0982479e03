"""The Parquet files: blocks, and each study's table of replicates."""

import json
import platform
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from simstudy import __version__
from simstudy.engine.errors import UserError
from simstudy.engine.files import atomic

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 2
_KEY = b"simstudy"

OUTCOMES = {
    "rejections": pa.int64(),
    "false_rejections": pa.int64(),
    "non_nulls": pa.int64(),
    "fdp": pa.float64(),
    "power": pa.float64(),
    "seconds": pa.float64(),
    "error": pa.string(),
    "true_acceptances": pa.int64(),
}
# Text, one message a line: empty if there was none, and null if that was not recorded. A block
# has an underscore before these names, since a study may have columns of its own called so.
REMARKS = ("warnings", "notes", "measure_errors")
_SINCE_FORMAT_2 = dict.fromkeys(["_data", *(f"_{name}" for name in REMARKS)], pa.string())


def block_schema(measures: Iterable[str]) -> pa.Schema:
    """Return the columns of a block."""
    keys = {"task": pa.string(), "replicate": pa.int64(), "cost": pa.float64()}
    return pa.schema(keys | OUTCOMES | _SINCE_FORMAT_2 | dict.fromkeys(measures, pa.float64()))


def rows_to_table(rows: Sequence[Mapping[str, Any]], schema: pa.Schema) -> pa.Table:
    """Return rows as a table; what a row lacks is null."""
    return pa.Table.from_pylist(rows, schema)


def write_table(table: pa.Table, path: Path, metadata: Mapping[str, Any]) -> None:
    """Write a table whole or not at all, with the format version and package versions."""
    content = {"format_version": FORMAT_VERSION, **metadata}
    content.setdefault("packages", package_versions())
    with atomic(path) as partial:
        pq.write_table(table.replace_schema_metadata({_KEY: json.dumps(content)}), partial)


def read_metadata(path: Path) -> dict[str, Any]:
    """Return what `write_table` stored beside the rows."""
    try:
        metadata = json.loads(pq.read_metadata(path).metadata[_KEY])
    except (pa.ArrowException, OSError, KeyError, TypeError, ValueError) as error:
        raise _damaged(path, error) from None
    if metadata["format_version"] > FORMAT_VERSION:
        raise UserError(
            f"{path} has format version {metadata['format_version']}, but this simstudy reads "
            f"up to {FORMAT_VERSION}; upgrade simstudy"
        )
    return metadata


def read_table(path: Path) -> pa.Table:
    """Return a file's rows."""
    read_metadata(path)
    try:
        with pq.ParquetFile(path) as file:
            return file.read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise _damaged(path, error) from None


def read_block(path: Path) -> pa.Table:
    """Return a block's rows in today's format; what an older one did not record is null."""
    table = read_table(path)
    for name, kind in _SINCE_FORMAT_2.items():
        if name not in table.column_names:
            table = table.append_column(name, pa.nulls(len(table), kind))
    return table


def read_replicates(path: Path) -> "pd.DataFrame":
    """Return a study's table of replicates."""
    return read_table(path).to_pandas(use_threads=False)


@cache
def package_versions() -> dict[str, str]:
    """Return the versions of what every number rests on."""
    from importlib.metadata import version

    packages = ("numpy", "scipy", "numba", "igraph", "pyarrow", "snakemake")
    own = {"simstudy": __version__, "python": platform.python_version()}
    return own | {package: version(package) for package in packages}


def _damaged(path: Path, error: Exception) -> UserError:
    return UserError(
        f"{path} is damaged or not simstudy's ({error}); delete it, and it is made again"
    )
