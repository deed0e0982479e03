"""Turn the rows of a table into tests."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from simstudy.analysis._errors import MOST_TESTS, check_size, count, first_few, quote
from simstudy.analysis._hypotheses import Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import NEED_COVARIATES, NEED_LATTICE, Request
from simstudy.analysis.readers.numbers import split_codes
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.conditions import Conditions
from simstudy.analysis.roles.pvalues import covariates, locations, rows
from simstudy.analysis.roles.pvalues.columns import refuse_adjusted, tested_columns
from simstudy.analysis.roles.pvalues.meaning import Source, scale_of
from simstudy.analysis.roles.pvalues.names import column_meaning
from simstudy.analysis.roles.pvalues.scales import KINDS, LARGEST_Z, Scale, is_two_sided
from simstudy.analysis.roles.pvalues.ties import check_codes, note_ties
from simstudy.methods._declarations import needing
from simstudy.numerics.arrays import Bools, Floats


@dataclass(frozen=True)
class Choices:
    """What the user says of the values. What is None or empty is left to the evidence."""

    scale: Scale | None
    missing: list[str] | None  # empty if the user says that there is no code
    covariates: list[str]
    column: str | None
    coordinates: list[str]
    where: Conditions


def table_tests(
    table: Table, choices: Choices, request: Request, journal: Journal
) -> tuple[Tests, pd.DataFrame, Bools]:
    """Return the tests, the user's other columns, and which of the chosen rows are tested."""
    table = rows.under_numeric_header(table, choices.column)
    placed = table.select(choices.coordinates) or locations.coordinate_columns(table, request)
    column, z_column = tested_columns(table, choices.column, choices.scale, placed)
    sources = [column] if z_column is None else [column, z_column]
    table = rows.chosen_rows(table, choices.where, sources, journal)
    check_size(table.path, len(table), MOST_TESTS, "tests")
    table = _with_codes(table, choices.missing or [], sources)

    side = table.select(choices.covariates) or covariates.covariate_columns(table)
    if request.among(NEED_COVARIATES) and not side and not placed:
        side = covariates.only_other_column(table, sources, journal)
    if choices.covariates and set(side) & set(sources):
        cause = "the tested values cannot be their own covariate"
        raise table.error(cause, column=min(set(side) & set(sources)))
    side = [j for j in side if j not in sources]
    placed = [j for j in placed if j not in (*sources, *side)]

    # Only a column that the user named can cost a row its test.
    required = [
        column,
        *(placed if choices.coordinates else []),
        *(side if choices.covariates else []),
    ]
    tested = _complete_rows(table, required, journal)
    kept = table.with_rows(tested)
    tests, scale = _statistics(kept, column, z_column, choices, journal)
    if tests.z is None:
        sources = [column]
    tests = replace(
        tests,
        coordinates=_coordinates(
            kept, placed, bool(choices.coordinates), tests.p, request, journal
        ),
        covariates=_covariates(kept, side, bool(choices.covariates), tests.p, request, journal),
    )
    if (name := request.among(NEED_COVARIATES)) and not tests.has_side_information:
        raise table.error(f"{name} needs a covariate; give --covariate; {table.describe_columns()}")
    tests = locations.with_lattice(tests, table, request.among(NEED_LATTICE), journal)
    # The results hold p and z again, but no other scale.
    repeated = sources if scale.kind in ("p", "z") else []
    return tests, _identity(table, repeated, [column, *placed, *side]), tested


def _with_codes(table: Table, codes: list[str], sources: list[int]) -> Table:
    """Apply the codes to the tested values, and elsewhere those that can be no count or place."""
    numbers, words = split_codes(codes)
    everywhere = [*words, *(repr(number) for number in numbers if number <= -9)]
    return table.with_missing(codes, sources[:1]).with_missing(everywhere)


def _complete_rows(table: Table, columns: list[int], journal: Journal) -> Bools:
    tested = np.ones(len(table), dtype=bool)
    for j in columns:
        lacking = np.flatnonzero(tested & table.is_missing(j))
        if lacking.size == tested.sum():
            raise table.error("every value is missing", column=j)
        if lacking.size:
            reason = f"with a missing value in column {table.names[j]!r}"
            journal.leave_out(lacking.size, "row", reason, f"first: {table.place(lacking[0])}")
            tested[lacking] = False
    return tested


def _statistics(
    table: Table, column: int, z_column: int | None, choices: Choices, journal: Journal
) -> tuple[Tests, Scale]:
    def refuse(bad: Bools, cause: str) -> None:
        table.refuse(bad[:, None], [column], cause)

    name = table.names[column]
    values = table.numbers([column], finite=False)[:, 0]
    refuse_adjusted(table, column, is_vouched_for=choices.scale is not None)
    source = Source(table.path, table.place(column=column), column_meaning(name), is_column=True)
    scale = scale_of(values, source, choices.scale, journal)
    if choices.missing is None:
        check_codes(values, scale, refuse)
    p, z = scale.convert(values, refuse, journal)
    note_ties(values, p, choices.missing is not None, journal)
    journal.notes.append(f"Columns of {KINDS[scale.kind]}: {quote(name)}.")
    if z_column is not None:
        if np.isnan(z := np.clip(table.peek(z_column), -LARGEST_Z, LARGEST_Z)).any():
            _not_used(table, z_column, "some tests have no number there", journal)
            z = None
        else:
            journal.notes.append(f"Columns of z-values: {quote(table.names[z_column])}.")
    return Tests(p, z, two_sided=z is not None and is_two_sided(p, z)), scale


def _not_used(table: Table, column: int, reason: str, journal: Journal) -> None:
    journal.warnings.append(f"Column {quote(table.names[column])} was not used: {reason}.")


def _coordinates(
    table: Table, placed: list[int], are_named: bool, p: Floats, request: Request, journal: Journal
) -> dict[str, Floats]:
    chromosome, placed = locations.split_chromosome(table, placed)
    lacking = {j: ~np.isfinite(table.peek(j)) for j in placed}
    if are_named:
        table.numbers(placed)
    if chromosome is not None:
        lacking[chromosome] = table.is_missing(chromosome)
    for j, rows_lacking in lacking.items():
        if rows_lacking.any():
            names = ",".join(table.names[k] for k in lacking)
            reason = (
                f"it gives no place to {count(int(rows_lacking.sum()), 'test')}; to set those "
                f"aside and use it, give --coordinates {quote(names)}"
            )
            if are_named or request.among(NEED_LATTICE):
                raise table.error(reason, column=j)
            if set(request.methods) != {"bh"}:
                _not_used(table, j, reason, journal)
            return {}
    found = {table.names[j]: table.peek(j) for j in placed}
    for j in placed:
        if why := covariates.why_derived("", table.peek(j), p, journal):
            if are_named or request.among(NEED_LATTICE):
                raise table.error(f"this is no location: {why}", column=j)
            _not_used(table, j, why, journal)
            return {}
    if chromosome is not None:
        names = f"{table.names[chromosome]}, then {table.names[placed[0]]}"
        journal.notes.append(f"The tests were put in order along the genome, by {names}.")
        return {f"Order by {names}": locations.genome_order(table, chromosome, placed[0], p)}
    if found:
        journal.notes.append(f"Columns of coordinates: {first_few(found)}.")
    return found


def _covariates(
    table: Table, side: list[int], are_named: bool, p: Floats, request: Request, journal: Journal
) -> dict[str, Floats]:
    found = {}
    for j in side:
        name = table.names[j]
        values = table.numbers([j])[:, 0] if are_named else table.peek(j)
        known = np.isfinite(values)
        if not known.any():
            _not_used(table, j, "no test has a number there", journal)
        elif set(request.methods) != {"bh"} and (
            why := covariates.why_derived(name, values[known], p[known], journal)
        ):
            if are_named:
                advice = "use one that ignores the groups, such as the overall mean, or none"
                raise table.error(f"this is no covariate: {why}; {advice}", column=j)
            _not_used(table, j, why, journal)
        else:
            found[name] = np.where(known, values, np.median(values[known]))
            if not known.all():
                journal.warnings.append(
                    f"The median of column {quote(name)} stands in for it in "
                    f"{count(int((~known).sum()), 'row')} with no number there."
                )
    if len(found) > 1 and not are_named and (method := request.among(needing("covariate"))):
        raise table.error(f"{method} takes one of {first_few(found)}; choose with --covariate")
    if found:
        journal.notes.append(f"Columns of covariates: {first_few(found)}.")
    return found


def _identity(table: Table, left_out: list[int], numeric: list[int]) -> pd.DataFrame:
    """Return the user's columns: as numbers where they were used as such, and else as typed."""
    columns = [j for j in range(len(table.names)) if j not in left_out]
    parts = {}
    for j in columns:
        values = table.peek(j)
        if j not in numeric or (np.isnan(values) != table.is_missing(j)).any():
            parts[j] = table.cells(j).to_pandas()
        elif (np.abs(values) < 2**53).all() and (values == values.round()).all():
            parts[j] = values.astype(np.int64)
        else:
            parts[j] = values
    frame = pd.DataFrame(parts, index=range(len(table)))
    return frame.set_axis([table.names[j] for j in columns], axis=1)
