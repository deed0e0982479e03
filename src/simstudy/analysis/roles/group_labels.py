"""Split subjects into two groups."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.identifiers import counter_columns
from simstudy.analysis.roles.name_matching import stem
from simstudy.analysis.roles.variables import Variable
from simstudy.numerics.arrays import Bools, Floats

GROUP_COLUMNS = ("group", "groups", "label", "labels", "class", "condition", "diagnosis", "case")
MOST_GROUPS = 6  # a column with more values than this is no rival to one with two


def group_column(labels: Table, taken: Sequence[str], compare: Sequence[str]) -> str:
    """Return the only column that can hold the groups, other than those `taken` for the design."""
    if len(labels.names) == 1:
        return labels.names[0]
    used = {j for name in taken for j in labels.matching(name)}
    free = [j for j in range(len(labels.names)) if j not in used]
    if len(named := [j for j in labels.named(GROUP_COLUMNS) if j in free]) == 1:
        return labels.names[named[0]]
    splits: dict[bytes, int] = {}
    for j in free:
        words = np.array(labels.text(j))
        levels = set(words[~labels.is_missing(j)].tolist())
        could_be = 2 <= len(levels) <= max(2, min(MOST_GROUPS, len(labels) / 3))
        if set(compare) <= set(words.tolist()) if compare else could_be:
            key = words == words[0] if len(levels) == 2 else words  # a design matrix repeats one
            splits.setdefault(key.tobytes(), j)
    if len(splits) != 1:
        raise labels.error(
            f"say with --group which column holds the groups; {labels.describe_columns()}"
        )
    return labels.names[next(iter(splits.values()))]


def warn_of_unused_regressors(labels: Table, used: Sequence[str], journal: Journal) -> None:
    """Say that a design matrix's further columns enter the model only if they are named."""
    is_design = not labels.has_header or all(re.fullmatch(r"ev\d+", n) for n in labels.plain_names)
    if not is_design or labels.is_text.any():
        return
    others = set(counter_columns(labels)) | {j for name in used for j in labels.matching(name)}
    free = [j for j in range(len(labels.names)) if j not in others]
    if unused := [labels.names[j] for j in free if len(set(labels.text(j))) > 2]:
        journal.warnings.append(
            f"Columns {first_few(unused)} of {labels.path.name} were not used. If they are "
            f"regressors, give --adjust {','.join(unused)}."
        )


def two_groups(
    variable: Variable,
    kept: Bools,
    compare: Sequence[str],
    split: float | None,
    journal: Journal,
) -> tuple[tuple[str, str], Floats]:
    """Return the groups' names, and 1 for group 1, 0 for group 2 and NaN for anyone else."""
    if split is not None:
        words = kept & ~variable.missing & np.isnan(variable.numbers)
        if words.any():
            cause = (
                f"{quote(variable.text[words][0])} is not a number; write NA for a missing value"
            )
            raise variable.error(cause)
        levels = [f"below {split:g}", f"from {split:g}"]
        labels = np.where(variable.numbers < split, *levels)
    else:
        variable = variable.as_factor(compare)
        labels = variable.labels
        levels = list(compare) or sorted(set(labels[kept & ~variable.missing].tolist()))
    known = kept & ~variable.missing
    found = Counter(labels[known].tolist())
    sizes = [f"{quote(name)} ({size})" for name, size in sorted(found.items())]
    listed = ", ".join(sizes if len(sizes) <= 6 else [*sizes[:6], "..."])
    if len(levels) != 2:
        cause = f"two groups are needed, but it holds {len(found)}: {listed}"
        if len(found) > 2:
            cause += "; choose two with --compare, or cut numbers with --split"
        raise variable.error(cause)
    for level in levels:
        if found[level] < 2:
            cause = f"group {quote(level)} needs at least 2 subjects; the groups are {listed}"
            raise variable.error(cause)
    first, second = ((labels == level) & known for level in levels)
    journal.leave_out((kept & ~known).sum(), "subject", "with no group")
    others = known & ~first & ~second
    examples = first_few(sorted(set(labels[others].tolist())))
    journal.leave_out(others.sum(), "subject", "in other groups", examples)
    journal.notes.append(f"The groups are those of {variable.place} in {variable.path.name}.")
    return (levels[0], levels[1]), np.select([first, second], [1.0, 0.0], np.nan)


def file_groups(paths: Sequence[Path], sizes: Sequence[int]) -> tuple[tuple[str, str], Floats]:
    """Return the groups of the subjects of one file followed by those of another."""
    for path, size in zip(paths, sizes, strict=True):
        if size < 2:
            raise InputError(path, f"a group needs at least 2 subjects, and this has {size}")
    one, other = (stem(path.name) for path in paths)
    names = (one, other) if len({one, other} - {""}) == 2 else ("first", "second")
    return names, np.repeat([1.0, 0.0], sizes)
