"""Where the rows of a table lie: on a lattice, along a genome, or in their order."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from simstudy.analysis._errors import first_few
from simstudy.analysis._hypotheses import Lattice, Tests, lattice_of
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import NEED_LATTICE, Request
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.pvalues.covariates import why_derived
from simstudy.numerics.arrays import Floats

_AXES = (
    ("x", "y", "z"),
    ("i", "j", "k"),
    ("row", "col", "slice"),
    ("row", "column", "slice"),
    ("x1", "x2", "x3"),
    ("s1", "s2", "s3"),
)
_LINES = ("position", "pos", "site", "location", "coordinate", "x", "s")
_CHROMOSOME = re.compile(
    r"(hg\d+)?(chr|chrom|chromosome|contig|scaffold)(c|id|name|no|num|number|(hg|b|grch)\d+)?"
    r"|seq(names?|id)"
)
# BOLT-LMM has both BP and GENPOS, which there is in morgans.
_BASE_PAIRS = ("bp", "basepairlocation", "ps", "genpos", "start")
_LETTERED = {"x": 23, "y": 24, "xy": 25, "m": 26, "mt": 26}  # as PLINK numbers them


def coordinate_columns(table: Table, request: Request) -> list[int]:
    """Return the numeric columns that are named as coordinates are.

    Names that less clearly ask for a spatial method count only if the user asks for one.
    """
    is_wanted = bool(set(request.methods) - {"bh"})
    numeric = {name: j for j, name in enumerate(table.plain_names) if not table.is_text[j]}
    for axes in _AXES:
        if axes[0] in numeric and axes[1] in numeric:
            found = [numeric[axis] for axis in axes if axis in numeric]
            if "z" in axes and "z" in numeric and _is_score(table, found[2]):
                return found[:2]
            return found
    names = (*_LINES, *_BASE_PAIRS) if is_wanted and _chromosome_columns(table) else _LINES
    found = [numeric[name] for name in names if name in numeric]
    lines = [j for j in found if not _is_r_index(table, j)]
    return (found if request.among(NEED_LATTICE) and not lines else lines)[:1]


def _chromosome_columns(table: Table) -> list[int]:
    return [j for j, name in enumerate(table.plain_names) if _CHROMOSOME.fullmatch(name)]


def _is_r_index(table: Table, column: int) -> bool:
    """Tell the row numbers that R writes, and calls X on reading them back."""
    counter = np.arange(1, len(table) + 1)
    return table.names[column] == "X" and np.array_equal(np.sort(table.peek(column)), counter)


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


def split_chromosome(table: Table, placed: list[int]) -> tuple[int | None, list[int]]:
    """Return the column of chromosomes that a position needs, if any, and the other coordinates."""
    columns = _chromosome_columns(table)
    rest = [j for j in placed if j not in columns]
    if len(rest) != 1 or not columns:
        return None, placed
    column = min(columns, key=lambda j: (j not in placed, table.names[j]))
    return column if len(table.cells(column).unique()) > 1 else None, rest


def genome_order(table: Table, chromosome: int, position: int, p: Floats) -> Floats:
    """Return each row's rank, from 1, by chromosome and then by position."""
    codes, names = pd.factorize(table.cells(chromosome).to_pandas())
    keys = [_chromosome_key(name) for name in names]
    rank_of = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    chromosomes = np.array([rank_of[key] for key in keys])[codes]
    # Variants that share a position must not take their order from the file's, nor from the size
    # of their p-values. The last digits of those are as good as a lottery.
    lottery = np.modf(np.frexp(p)[0] * 1e6 * np.pi)[0]
    order = np.lexsort((lottery, table.peek(position), chromosomes))
    return np.argsort(order).astype(np.float64) + 1


def _chromosome_key(name: str) -> tuple[float, str]:
    name = re.sub(r"^chr(om)?_?|\.0$", "", name.casefold())
    if name.isdecimal() or name in _LETTERED:
        return _LETTERED.get(name) or int(name), ""
    return np.inf, re.sub(r"\d+", lambda number: number[0].zfill(12), name)


def with_lattice(tests: Tests, table: Table, spatial: str | None, journal: Journal) -> Tests:
    """Give the tests their lattice, which the method `spatial` cannot do without."""
    if not tests.coordinates:
        if not spatial:
            return tests
        if why_derived("", np.arange(tests.p.size, dtype=float), tests.p, journal):
            cause = "needs locations, and the rows are sorted by their results; give --coordinates"
            raise table.error(f"{spatial} {cause}")
        journal.warnings.append(
            f"{spatial} needs locations, so the rows were taken to lie in order along a line. If "
            "they do not, give --coordinates."
        )
        return replace(tests, lattice=Lattice.of_mask(np.ones(tests.p.size, dtype=bool)))
    axes = list(tests.coordinates.values())
    lattice = lattice_of(axes)
    if isinstance(lattice, Lattice):
        return replace(tests, lattice=lattice)
    problem = f"the coordinates {first_few(tests.coordinates)} form no lattice: {lattice}"
    levels, ranks = np.unique(axes[0], return_inverse=True)
    if len(axes) == 1 and levels.size == ranks.size:
        journal.warnings.append(f"Only the order of the tests was used, since {problem}.")
        return replace(tests, lattice=Lattice((ranks.size,), ranks))
    if spatial:
        raise table.error(f"{spatial} needs a lattice, but {problem}")
    journal.warnings.append(f"Location was used as a covariate, since {problem}.")
    return tests
