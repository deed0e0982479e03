"""Which of a table's rows and columns are subjects, which are features, and which are neither."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from simstudy.analysis._errors import count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.identifiers import (
    FEATURE,
    PERSON,
    SAMPLE,
    SHORTEST_COUNT,
    Names,
    are_whole,
    are_whole_and_distinct,
    counter_columns,
    identifier_columns,
    is_index,
)
from simstudy.analysis.roles.variables import Variable, Variables
from simstudy.numerics.arrays import Floats

# These describe a feature. No subject is called so, though a feature may be.
_ANNOTATION = re.compile(
    r"(gene|tx|eff|effective|sequence)?(start|end|stop|length|width)"
    r"|chr|chrom|chromosome|pos|position|strand|mz|retentiontime|taxid"
    r"|total|sum|mean|average|median|sd|stdev|basemean|aveexpr|log2?(fc|foldchange)|pvalue|padj"
)
_TALLY = re.compile(  # of HTSeq and STAR
    r"__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)"
    r"|N_(unmapped|multimapping|noFeature|ambiguous)"
)
_DESCRIPTION = re.compile(r"age|sex|gender|site|batch|scanner|visit|session|handedness|group")


@dataclass(frozen=True, eq=False)
class SampleTable:
    """A table whose `used` columns hold measurements, with subjects `along` its rows or columns."""

    table: Table
    along: str
    used: list[int]
    row_names: list[Names]
    variables: Variables
    skipped: list[int]  # the columns that were judged to hold no measurements

    @property
    def size(self) -> int:
        """The number of subjects."""
        return len(self.table) if self.along == "rows" else len(self.used)

    @property
    def column_names(self) -> list[Names]:
        """The header, if there is one."""
        names = [self.table.names[j] for j in self.used]
        return [Names.of_header(names)] if self.table.has_header and names else []

    @property
    def subject_names(self) -> list[Names]:
        """Each way in which the subjects are named, the most telling first."""
        return self.row_names if self.along == "rows" else self.column_names

    @property
    def feature_names(self) -> list[Names]:
        """Each way in which the features are named, the most telling first."""
        return self.column_names if self.along == "rows" else self.row_names

    def values(self, journal: Journal) -> Floats:
        """Return subjects by features, and say which columns they came from."""
        table = self.table
        if not self.used:
            raise table.error(f"no column of numbers to test; {table.describe_columns()}")
        if self.skipped:
            names = first_few(table.names[j] for j in self.skipped)
            journal.notes.append(f"Identifiers or words in {table.path.name}, not tested: {names}.")
        first, last = (quote(table.names[j]) for j in (self.used[0], self.used[-1]))
        journal.notes.append(
            f"Read {count(len(self.used), 'column')} of {table.path.name}, {first} to {last}."
        )
        values = table.numbers(self.used)
        return values if self.along == "rows" else values.T


def by_rows(
    table: Table, columns: Sequence[str], variables: Sequence[str], identifiers: Sequence[int]
) -> SampleTable:
    """Take each row as a subject. The columns named in `variables` are no features."""
    taken = [j for name in variables for j in table.matching(name)]
    naming = _naming_columns(table, identifiers)
    used, skipped = _measurements(table, columns, naming, [*taken, *identifiers])
    names = _row_names(table, [j for j in naming if j not in used], identifiers)
    return SampleTable(table, "rows", used, names, Variables.of_columns(table), skipped)


def by_columns(
    table: Table, columns: Sequence[str], variables: Sequence[str], identifiers: Sequence[int]
) -> SampleTable:
    """Take each column as a subject. Rows named in `variables`, or of words, are no features."""
    title = title_column(table)
    titles = table.text(title)
    asked = [row for name in variables for row in rows_called(titles, name)]
    body = table.with_rows(np.setdiff1d(np.arange(len(table)), asked))
    if not len(body):
        raise table.error("no row is left to test")
    naming = _naming_columns(body, [*identifiers, title] if asked else identifiers)
    annotation = [j for j, name in enumerate(table.plain_names) if _ANNOTATION.fullmatch(name)]
    used, skipped = _measurements(body, columns, [*naming, *annotation], identifiers)
    described = {*asked, *np.flatnonzero(table.has_only_words(used)).tolist()}
    if table.is_text[title]:
        described |= {row for row, name in enumerate(titles) if PERSON.fullmatch(plain_name(name))}
    body = table.with_rows(np.setdiff1d(np.arange(len(table)), list(described)))
    if not len(body):
        raise table.error("no row is left to test")
    found = [Variable.of_row(table, row, titles[row], used) for row in sorted(described)]
    header = [table.names[j] for j in used]
    if is_grouping_header(table, title):
        place = f"row {quote(table.names[title])}"
        found.append(Variable.of_words(table.names[title], header, table.path, place))
    names = _row_names(body, [j for j in naming if j not in used], identifiers)
    return SampleTable(body, "columns", used, names, Variables.of(table.path, found), skipped)


def title_column(table: Table) -> int:
    """Return the first column that is more than a row counter."""
    return next((j for j in range(len(table.names)) if not is_index(table, j)), 0)


def rows_called(titles: list[str], name: str) -> list[int]:
    """Return the rows with this title, exactly or else loosely."""
    exact = [row for row, title in enumerate(titles) if title == name]
    plain = plain_name(name)
    return exact or [row for row, title in enumerate(titles) if plain_name(title) == plain]


def is_grouping_header(table: Table, title: int) -> bool:
    """Tell whether the header holds each column's group, and not its name."""
    return 2 * len(set(table.names[title + 1 :])) < len(table.names) - title


def with_numeric_header(table: Table, others: Sequence[Table]) -> Table:
    """Take a first row of numbers as the header, if it cannot be measurements.

    It cannot if it starts with a word such as 'gene', rises in equal steps, or recurs in one of
    the `others`: the labels, or the second group's table.
    """
    if table.has_header or len(table) < 3:
        return table
    top, values = table.row_text(0), table.peek_all()
    numeric = ~np.isnan(values[0])
    words = {cell for cell, is_number in zip(top, numeric, strict=True) if is_number}
    if len(words) < max(4, numeric.sum()):
        return table
    titled = any(kind.fullmatch(plain_name(top[0])) for kind in (PERSON, SAMPLE, FEATURE))
    steps = np.diff(values[:2, numeric])
    even = [len(words) >= SHORTEST_COUNT and np.ptp(s) < 0.01 * abs(s[0]) for s in steps]
    lists = [other.row_text(0) for other in others]
    lists += [other.text(j) for other in others for j in identifier_columns(other)]
    listed = are_whole(values[0, numeric]) and any(words <= set(cells) for cells in lists)
    if titled or (even[0] and not even[1]) or listed or top in lists:
        names = [name or "id" for name in top]
        return replace(table, names=names, has_header=True, rows=table.rows[1:])
    return table


def check_measurements(samples: SampleTable, journal: Journal) -> None:
    """Question columns that would be tested, but look like identifiers or descriptions."""
    table, used = samples.table, samples.used
    values = table.peek_all()[:, used]
    stands_out = len(table) >= SHORTEST_COUNT and are_whole(values).mean() < 0.2
    odd = [used[k] for k in np.flatnonzero(are_whole_and_distinct(values))] if stands_out else []
    if odd and (samples.along == "columns" or (odd[0] == used[0] and not samples.row_names)):
        what = "feature" if samples.along == "rows" else "subject"
        raise table.error(
            "it holds a different whole number in every row, unlike the other columns, so it may "
            f"be an identifier or a {what}; name it with --id, or choose the measurements with "
            "--columns",
            column=odd[0],
        )
    if samples.along == "rows":
        odd += [j for j in used if _DESCRIPTION.fullmatch(table.plain_names[j])]
    elif samples.row_names:
        tallies = [name for name in samples.row_names[0].values if _TALLY.fullmatch(name)]
        if tallies:
            cause = "count the reads that fit no gene, and are no features; delete those rows"
            raise table.error(f"{first_few(tallies)} {cause}")
    if odd:
        names = first_few(table.names[j] for j in sorted(set(odd)))
        journal.warnings.append(
            f"Tested as features, though they may identify or describe the subjects: {names}. "
            "Choose the measurements with --columns."
        )


def _naming_columns(table: Table, given: Sequence[int]) -> list[int]:
    words = np.flatnonzero(table.is_text).tolist()
    return sorted({*given, *identifier_columns(table), *counter_columns(table), *words})


def _measurements(
    table: Table, chosen: Sequence[str], guessed: Sequence[int], taken: Sequence[int]
) -> tuple[list[int], list[int]]:
    """Return the columns that were chosen or else are left, and those left out on a guess."""
    if chosen:
        return [j for j in table.select(chosen) if j not in taken], []
    others = {*guessed, *taken}
    used = [j for j in range(len(table.names)) if j not in others]
    return used, sorted(set(guessed) - set(taken))


def _row_names(table: Table, columns: Sequence[int], given: Sequence[int]) -> list[Names]:
    """Return the columns' names for the rows: proper names before counters, then by variety."""
    counters, named = counter_columns(table), identifier_columns(table)
    found = {j: Names.of_column(table, j) for j in columns}
    for j in set(counters) & set(columns) - set(named) - set(given):
        found[j] = replace(found[j], is_index=True)
    # Two or three words, such as the sexes, name nobody.
    varied = [
        j for j in columns if j in given or len(set(found[j].values)) > min(3, len(table) - 1)
    ]

    def rank(j: int) -> tuple:
        variety = len(set(found[j].values))
        return j not in given, found[j].is_index, j in counters, -variety, j not in named

    return [found[j] for j in sorted(varied, key=rank)]
