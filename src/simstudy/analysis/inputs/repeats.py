"""Notice rows that are not independent subjects."""

import hashlib
import re

import numpy as np

from simstudy.analysis._errors import count, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import in_blocks
from simstudy.analysis.inputs.designs import Selection
from simstudy.analysis.inputs.options import NONE, InputOptions
from simstudy.analysis.inputs.rosters import Roster
from simstudy.analysis.roles.identifiers import PERSON
from simstudy.analysis.roles.variables import Variable
from simstudy.numerics.arrays import Ints

ALIKE = 0.1  # the correlation between two rows of one name, at which they are one person
LONG_FORM = 2  # columns of values, at most, in a table with a row for each subject and feature
FEWEST_VALUES = 20  # different ones in a row, for a copy of it to be no chance
_MAYBE_PERSON = re.compile(r"id|name|sample(id|name)?|recordid|mrn")


def check_repeats(
    values: np.ndarray,
    roster: Roster,
    selection: Selection,
    options: InputOptions,
    journal: Journal,
    *,
    can_average: bool = True,
) -> None:
    """Stop where the rows are clearly several for one person, and warn where they may be."""
    _warn_of_copies(values, [roster.called[i] for i in selection.rows], journal)
    if options.average is not None:
        return
    design, variables = selection.design, roster.variables
    given = variables.matching(options.id_column) if options.id_column else []
    for j, name in enumerate(variables.plain_names):
        if not (PERSON.fullmatch(name) or _MAYBE_PERSON.fullmatch(name) or j in given):
            continue
        variable = variables.read(j).at(selection.rows)
        person = _people(variable)
        if name == "iid" and "fid" in variables.plain_names:  # PLINK names people within families
            family = _people(variables.read(variables.plain_names.index("fid")).at(selection.rows))
            person = np.unique(family * person.size + person, return_inverse=True)[1]
        if person.max() + 1 == person.size or not _could_name_people(variable, person):
            continue
        group = np.zeros(person.size, int) if design.groups is None else design.members[0]
        in_group = np.unique(2 * person + group, return_inverse=True)[1]
        column = quote(variable.name)
        found = f"{count(person.size, 'row')} have only {count(person.max() + 1, 'name')}"
        if in_group.max() + 1 == person.size:
            if design.pairs is None:
                journal.warnings.append(
                    f"The same names are in both groups, in {variable.place}: {found}. If they "
                    f"are the same people, give --paired {column}."
                )
            continue
        # A column that is only called 'id', or beside the one that --id names, proves less.
        is_person = j in given or (PERSON.fullmatch(name) and not given)
        one_group_each = design.groups is not None and in_group.max() == person.max()
        if values.shape[1] <= LONG_FORM < np.bincount(in_group).min():
            raise variable.error(
                f"{found}, beside {count(values.shape[1], 'feature')}; if the rows of one name are "
                "different features, give the table a column for each feature, and if they are "
                f"repeated measurements, give --average {column}"
            )
        if (
            can_average
            and is_person
            and (one_group_each or _likeness(values, in_group, group) > ALIKE)
        ):
            raise variable.error(
                f"{found}, but the tests need independent subjects; give --average {column} to "
                f"test each person's mean, or --average {NONE} if the rows are different people"
            )
        advice = f"give --average {column}" if can_average else "keep one for each"
        journal.warnings.append(
            f"Names repeat in {variable.place}: {found}. Each row was counted as an independent "
            f"subject. If they are repeated measurements of one person, the p-values are too "
            f"small: {advice}."
        )


def _people(variable: Variable) -> Ints:
    """Return a number for each name, and one for each row without a name."""
    person = np.unique(variable.labels, return_inverse=True)[1]
    person = np.where(variable.missing, -1 - np.arange(person.size), person)
    return np.unique(person, return_inverse=True)[1]


def _could_name_people(variable: Variable, person: Ints) -> bool:
    """Tell names from a column such as 'patient' that holds yes and no."""
    return bool(person.max() >= 2 and not (np.abs(variable.numbers % 1) > 0).any())


def _likeness(values: np.ndarray, person: Ints, group: np.ndarray) -> float:
    """Return the intraclass correlation of a person's rows within groups, over all features."""
    sizes = np.bincount(person)
    averaging = (person == np.arange(sizes.size)[:, None]) / sizes[:, None]
    shares = []
    for block in in_blocks(values):
        for level in np.unique(group):
            block[group == level] -= block[group == level].mean(axis=0)
        block = block[:, np.ptp(block, axis=0) > 0]
        within = ((block - (averaging @ block)[person]) ** 2).sum(axis=0) / (sizes - 1).sum()
        shares.append(within / block.var(axis=0, ddof=1))
    known = np.concatenate(shares)
    return float(1 - known.mean()) if known.size else 1.0


def _warn_of_copies(values: np.ndarray, called: list[str], journal: Journal) -> None:
    seen: dict[bytes, int] = {}
    for i, row in enumerate(values):
        first = seen.setdefault(hashlib.sha1(row.tobytes(), usedforsecurity=False).digest(), i)
        marks = np.count_nonzero(row) if row.dtype == bool else None
        if first != i and (marks or np.unique(row).size) >= FEWEST_VALUES:
            journal.warnings.append(
                f"{quote(called[first])} and {quote(called[i])} have exactly the same values. If "
                "one is a copy, remove it: the tests need independent subjects."
            )
            return
