"""What a GEO file says of its samples, above its table."""

import csv
import re
from pathlib import Path

from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.cells import TableFormat, grid_of
from simstudy.analysis.readers.decoding import decode, read_bytes
from simstudy.analysis.readers.tables import Table, table_in

Columns = dict[str, dict[str, str]]  # for each column, each sample's value


def sample_table(path: Path, form: TableFormat, journal: Journal) -> Table | None:
    """Return a row for each sample of a series matrix or a data set, or None for other files.

    The column ``sample`` holds the accessions. The others are the title, the source and each
    characteristic of a series, or each type of subset of a data set.
    """
    data = read_bytes(path)
    start = re.search(rb"!(series_matrix|dataset)_table_begin", data)
    if not start:
        return None
    lines = decode(path, data[: start.start()], form.encoding, Journal()).splitlines()
    columns = _of_series(lines) if start[1] == b"series_matrix" else _of_data_set(lines)
    samples = list(dict.fromkeys(sample for values in columns.values() for sample in values))
    if not samples:
        return None
    rows = [["sample", *columns]]
    rows += [[name, *(values.get(name, "") for values in columns.values())] for name in samples]
    grid = grid_of(path, enumerate(rows), "sample", has_header=True)
    return table_in(path, [grid], TableFormat(), journal)


def _of_series(lines: list[str]) -> Columns:
    described = (line for line in lines if line.lstrip('"').startswith("!Sample_"))
    rows = list(csv.reader(described, delimiter="\t"))
    samples = next((row[1:] for row in rows if row[0] == "!Sample_geo_accession"), [])
    columns: Columns = {}
    for key, *cells in rows:
        key = key.removeprefix("!Sample_").removesuffix("_ch1")
        if not key.startswith(("title", "source_name", "characteristics")):
            continue
        for sample, cell in zip(samples, cells, strict=False):
            name, value = key, cell
            # A sample that lacks one characteristic has its later ones on other lines.
            if key.startswith("characteristics") and ":" in cell:
                name, value = (part.strip() for part in cell.split(":", 1))
                if key.endswith("_ch2"):
                    name += "_ch2"
            if value:
                values = columns.setdefault("sample type" if name == "sample" else name, {})
                values[sample] = f"{values[sample]}; {value}" if sample in values else value
    return columns


def _of_data_set(lines: list[str]) -> Columns:
    columns: Columns = {}
    for block in "\n".join(lines).split("^SUBSET")[1:]:
        subset = dict(re.findall(r"^!subset_(\w+) = (.*)$", block, re.MULTILINE))
        for sample in filter(None, subset.get("sample_id", "").split(",")):
            values = columns.setdefault(subset.get("type", "subset"), {})
            values[sample.strip()] = subset.get("description", "")
    return columns
