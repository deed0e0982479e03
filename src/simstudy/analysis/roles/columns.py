"""Recognise the columns of a table of tests by their names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simstudy.analysis._errors import first_few
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.tables import Table
from simstudy.analysis.roles.statistic import kind_from_range
from simstudy.analysis.roles.subjects import identifier_columns

P_COLUMNS = ("p", "pv", "pval", "pvals", "pvalue", "pvalues", "rawp", "praw", "punc", "prz", "prt")
Z_COLUMNS = ("z", "zval", "zvalue", "zvalues", "zscore", "zscores", "zstat", "zstatistic")
_AXES = (
    ("x", "y", "z"),
    ("i", "j", "k"),
    ("row", "col", "slice"),
    ("row", "column", "slice"),
    ("x1", "x2", "x3"),
    ("s1", "s2", "s3"),
)
_LINES = ("position", "pos", "site", "location", "coordinate", "x", "s")
_COVARIATE = re.compile(r"(cov|covariate|aux|auxiliary)\d*|basemean|aveexpr")
_DERIVED = re.compile(r"[pqtfz]|.*(pval|qval|adj|fdr|stat|fc|fold|beta|effect|estimate|diff).*")


class Roles(NamedTuple):
    """The columns of the statistics (under 'p' and 'z'), coordinates and covariates."""

    sources: dict[str, int]
    placed: list[int]
    side: list[int]

    @classmethod
    def find(
        cls,
        table: Table,
        column: str | None,
        kind: str | None,
        coordinates: list[str],
        covariates: list[str],
        needs_covariate: bool,
        journal: Journal,
    ) -> "Roles":
        """Take what the user named, and find the rest by name."""
        placed = table.select(coordinates) or _coordinate_columns(table)
        sources = _statistic_columns(table, column, kind, placed, journal)
        side = table.select(covariates) or _covariate_columns(table)
        if needs_covariate and not side and not placed:
            side = _only_other_column(table, [*sources.values()], journal)
        return cls(sources, [j for j in placed if j not in (*sources.values(), *side)], side)


def _statistic_columns(
    table: Table, column: str | None, kind: str | None, placed: list[int], journal: Journal
) -> dict[str, int]:
    """Return the column of p-values, that of z-values, or both."""
    names = {"p": P_COLUMNS, "z": Z_COLUMNS}
    if column is None:
        found = {k: _one_named(table, names[k], placed) for k in names if kind in (k, None)}
        if sources := {k: j for k, j in found.items() if j is not None}:
            return sources
        numeric = [j for j in _numeric_columns(table) if j not in placed]
        if len(numeric) != 1 or (table.has_header and not kind and len(table.names) > 1):
            raise table.error(
                "no column is named as p-values or z-values are; choose one with --column; "
                + table.describe_columns()
            )
        chosen = numeric[0]
    else:
        chosen = table.column(column)
    values = table.numbers([chosen], finite=False)
    kind = kind or next((k for k in names if table.plain_names[chosen] in names[k]), None)
    if not kind and np.isnan(values).all():
        raise table.error("every value is missing", column=chosen)
    return {kind or kind_from_range(values[~np.isnan(values)], table.path, journal): chosen}


def _coordinate_columns(table: Table) -> list[int]:
    """Return the numeric columns that are named as coordinates are."""
    numeric = {name: j for j, name in enumerate(table.plain_names) if not table.is_text[j]}
    for axes in _AXES:
        if axes[0] in numeric and axes[1] in numeric:
            found = [numeric[axis] for axis in axes if axis in numeric]
            return (
                found[:2]
                if "z" in axes and "z" in numeric and _is_score(table, found[2])
                else found
            )
    return [numeric[name] for name in _LINES if name in numeric][:1]


def _is_score(table: Table, column: int) -> bool:
    """Tell a z-value from a third coordinate, which is whole or takes each value many times."""
    values = table.peek(column)
    values = values[np.isfinite(values)]
    if (values == values.round()).all():
        return False
    levels, repeats = np.unique(values, return_counts=True)
    if levels.size < 2:
        return False
    gaps = np.diff(levels)
    return bool(np.median(repeats) < 2 or gaps.max() > 1.5 * gaps.min())


def _covariate_columns(table: Table) -> list[int]:
    """Return the numeric columns that are named as covariates are."""
    names = enumerate(table.plain_names)
    return [j for j, name in names if _COVARIATE.fullmatch(name) and not table.is_text[j]]


def _only_other_column(table: Table, taken: list[int], journal: Journal) -> list[int]:
    """Return the one numeric column that is left, unless it looks derived from the test."""
    left = [j for j in _numeric_columns(table) if j not in taken]
    if len(left) != 1 or _DERIVED.fullmatch(table.plain_names[left[0]]):
        return []
    journal.warnings.append(
        f"Column {table.names[left[0]]!r} was taken as the covariate. It must be independent of "
        "the p-value under the null; confirm it with --covariate."
    )
    return left


def _numeric_columns(table: Table) -> list[int]:
    others = {*identifier_columns(table), *np.flatnonzero(table.is_text)}
    return [j for j in range(len(table.names)) if j not in others]


def _one_named(table: Table, names: Sequence[str], taken: Sequence[int]) -> int | None:
    """Return the only column with one of these names that is not `taken`, if there is one."""
    found = [j for j in table.named(names) if j not in taken]
    if len(found) > 1:
        listed = first_few(table.names[j] for j in found)
        raise table.error(f"the columns {listed} could each be meant; choose one with --column")
    return found[0] if found else None
