"""Split subjects into two groups."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.readers.spaces import Stack
from simstudy.analysis.readers.tables import Table, read_table
from simstudy.analysis.roles.subjects import Subjects, align, stem
from simstudy.numerics.arrays import Bools, Floats

GROUP_COLUMNS = ("group", "groups", "label", "labels", "class", "condition", "diagnosis", "case")


@dataclass(frozen=True)
class Grouping:
    """How the user asks for two groups."""

    column: str | None = None
    compare: tuple[str, ...] = ()
    split: float | None = None

    def __post_init__(self) -> None:
        if self.compare and (len(self.compare) != 2 or self.compare[0] == self.compare[1]):
            raise InputError("--compare", f"two different groups are needed, not {self.compare}")
        if self.compare and self.split is not None:
            raise InputError("--split", "cannot be combined with --compare")

    def refuse_with_two_files(self, second: Path, labels: object) -> None:
        """Refuse options that form groups, since the two files are the groups."""
        if labels or self != Grouping():
            cause = "two files are the two groups, so drop --group, --labels, --compare and --split"
            raise InputError(second, cause)


@dataclass(frozen=True, eq=False)
class Groups:
    """The two groups' names, and which subjects are in each."""

    names: tuple[str, str]
    members: tuple[Bools, Bools]

    @property
    def sizes(self) -> dict[str, int]:
        """The number of subjects in each group."""
        return {name: int(mask.sum()) for name, mask in zip(self.names, self.members, strict=True)}


def read_groups(
    path: Path,
    subjects: Subjects,
    grouping: Grouping,
    id_column: str | None,
    form: TableFormat,
    journal: Journal,
) -> Groups:
    """Read each subject's group from a list, a table or a design matrix."""
    table = read_table(path, form, journal, [*GROUP_COLUMNS, grouping.column, id_column])
    table = align(table, subjects, id_column, journal)
    column = _group_column(table) if grouping.column is None else table.column(grouping.column)
    return groups_in_column(table, column, grouping, journal)


def _group_column(table: Table) -> int:
    if len(table.names) == 1:
        return 0
    if len(named := table.named(GROUP_COLUMNS)) == 1:
        return named[0]
    splits: dict[bytes, int] = {}
    for j in range(len(table.names)):
        labels = np.array(table.text(j))
        if len(set(labels[~table.is_missing(j)])) == 2:
            splits.setdefault((labels == labels[0]).tobytes(), j)  # a design matrix repeats one
    if len(splits) != 1:
        raise table.error(
            f"say with --group which column holds the groups; {table.describe_columns()}"
        )
    return next(iter(splits.values()))


def groups_in_column(table: Table, column: int, grouping: Grouping, journal: Journal) -> Groups:
    """Split the table's rows by one of its columns."""
    if grouping.split is not None:
        table.numbers([column])
    labels = table.text(column)
    # 'None' and 'NA' can name a group.
    missing = table.is_missing(column)
    missing &= np.array([plain_name(x) != "none" and x not in grouping.compare for x in labels])
    where = (table.path, table.place(column=column))
    return split_groups(labels, table.peek(column), missing, grouping, where, journal)


def split_groups(
    text: list[str],
    numbers: Floats,
    missing: Bools,
    grouping: Grouping,
    where: tuple[Path, str],
    journal: Journal,
) -> Groups:
    """Form two groups from each subject's label, given as text and, if it is one, as a number."""
    if grouping.split is not None:
        levels = [f"below {grouping.split:g}", f"from {grouping.split:g}"]
        labels = np.where(numbers < grouping.split, *levels)
    else:
        # 1 and 1.0 are one group.
        pairs = zip(text, numbers, strict=True)
        labels = np.array([word if np.isnan(value) else f"{value:.15g}" for word, value in pairs])
        levels = list(grouping.compare) or sorted(set(labels[~missing].tolist()))
    found = Counter(labels[~missing].tolist())
    listed = ", ".join(f"{quote(name)} ({n})" for name, n in sorted(found.items())[:6])
    listed += ", ..." * (len(found) > 6)
    if len(levels) != 2:
        advice = "; choose two with --compare, or cut numbers with --split" * (len(found) > 2)
        cause = f"two groups are needed, but it holds {len(found)}: {listed}{advice}"
        raise InputError(where[0], cause, where[1])
    for level in levels:
        if found[level] < 2:
            cause = f"group {quote(level)} needs at least 2 subjects; the groups are {listed}"
            raise InputError(where[0], cause, where[1])
    first, second = ((labels == level) & ~missing for level in levels)
    journal.leave_out(missing.sum(), "subject", "with no group")
    journal.leave_out((~missing & ~first & ~second).sum(), "subject", "in other groups")
    journal.notes.append(f"The groups are those of {where[1]} in {where[0].name}.")
    return Groups((levels[0], levels[1]), (first, second))


def two_file_groups(paths: Sequence[Path], first: int, second: int) -> Groups:
    """Return the groups of `first` subjects from one file followed by `second` from another."""
    if paths[0].resolve() == paths[1].resolve():
        raise InputError(paths[1], "the same file is given for both groups")
    for path, size in zip(paths, (first, second), strict=True):
        if size < 2:
            raise InputError(path, f"a group needs at least 2 subjects, and this has {size}")
    one, other = (stem(path.name) for path in paths)
    in_first = np.arange(first + second) < first
    names = (one, other) if len({one, other} - {""}) == 2 else ("first", "second")
    return Groups(names, (in_first, ~in_first))


def groups_of_stacks(
    stacks: Sequence[Stack],
    labels: Path | None,
    grouping: Grouping,
    id_column: str | None,
    form: TableFormat,
    journal: Journal,
) -> Groups:
    """Return the groups of two stacks, or those that `labels` gives the subjects of one."""
    stack = stacks[0]
    if len(stacks) == 2:
        stack.space.check_same(stacks[1].space)
        return two_file_groups([stack.path, stacks[1].path], stack.size, stacks[1].size)
    if labels is None:
        cause = "say which subjects are in which group, with --labels or a second file"
        raise InputError(stack.path, cause)
    return read_groups(labels, Subjects.of(stack), grouping, id_column, form, journal)
