"""Split text into cells, by the separator that it proves."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import (
    InputError,
    quote,
)

SAMPLED_LINES = 200

_ONE_DECIMAL_COMMA = re.compile(r"\s*([+-]?\d+),(\d+([eE][+-]?\d+)?)\s*")


def delimited_rows(
    path: Path, text: str, decimal: str | None, spaced: bool
) -> Iterator[tuple[int, list]]:
    """Yield each row of delimited text with the line that it starts on."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared else _separator(path, text, decimal, spaced)
    lines: Iterable[str] = _lines(text)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    # Blanks after a closing quote are harmless, so they must not fail the strict reader.
    if separator != " " and '" ' in text:
        after_quote = re.compile(rf'(?<=[^"{re.escape(separator)}]") +(?={re.escape(separator)}|$)')
        lines = (after_quote.sub("", line) for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"a quotation mark is out of place or never closed ({error})"
        raise InputError(path, cause, f"line {line}") from None


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _separator(path: Path, text: str, decimal: str | None, spaced: bool) -> str:
    """Return the separator that gives the most lines the same number of cells."""
    filled = (line for line in _lines(text) if line.strip() and not line.startswith("# "))
    sample = re.sub(r'"[^"]*"', "q", "".join(islice(filled, SAMPLED_LINES))).split("\n")
    sample = [line for line in sample if line]
    best, most = "\0", 0  # no cell holds a NUL, so it leaves one column
    for separator in "\t;|, " if spaced else "\t;|,":
        if separator == " ":
            counts = [len(line.split()) - 1 for line in sample]
        else:
            counts = [line.count(separator) for line in sample]
        ending = counts[len(counts) // 2 :]
        if 2 * np.count_nonzero(ending) <= len(ending):
            continue
        usual, agreeing = Counter(filter(None, counts)).most_common(1)[0]
        if separator == " " and (most or 0 in ending):
            continue
        if separator == "," and usual == 1 and _is_one_column(path, sample, decimal):
            continue
        first = counts.index(usual)
        agreeing += usual > 1 and first > 0 and counts[first - 1] == usual - 1  # R's short header
        if agreeing > most:
            best, most = separator, agreeing
    return best


def _is_one_column(path: Path, sample: Sequence[str], decimal: str | None) -> bool:
    """Tell a column of numbers with decimal commas from two columns of whole numbers."""
    pairs = [_ONE_DECIMAL_COMMA.fullmatch(line) for line in sample if "," in line]
    parts = [(pair[1], pair[2]) for pair in pairs if pair]
    if len(parts) < len(pairs) or decimal:
        return len(parts) == len(pairs) and decimal == ","
    if len(parts) < len(sample):
        return True
    if set(parts) <= {("0", "1"), ("1", "0")}:  # a design matrix
        return False
    if len({whole for whole, _ in parts}) < len(parts):  # so these are no identifiers
        return True
    raise InputError(
        path,
        f"{quote(sample[0])} could be one number or two; give --decimal , or --decimal .",
        "line 1",
    )
