"""Choose the subjects and build their design."""

from dataclasses import dataclass, replace

import numpy as np

from simstudy.analysis._errors import InputError, count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import Design
from simstudy.analysis.inputs.missing_codes import refuse_coded_variable
from simstudy.analysis.inputs.options import NONE, InputOptions, as_number
from simstudy.analysis.inputs.rosters import Roster
from simstudy.analysis.roles.conditions import meeting
from simstudy.analysis.roles.group_labels import file_groups, two_groups
from simstudy.analysis.roles.terms import check_estimable, is_factor, term_of
from simstudy.analysis.roles.variables import Variable
from simstudy.numerics.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Selection:
    """The `rows` of a roster that are used. With ``--average``, several make one subject."""

    rows: Ints
    subject_of: Ints
    design: Design

    def averaged(self, values: np.ndarray) -> np.ndarray:
        """Return each subject's mean over their rows, leaving NaN out."""
        return _averaged(values, self.subject_of)


def select(
    roster: Roster,
    options: InputOptions,
    journal: Journal,
    *,
    grouped: bool,
    usable: Bools | None = None,
) -> Selection:
    """Set aside the subjects who lack something, and return the design of the rest."""
    kept = np.ones(len(roster.called), dtype=bool) if usable is None else usable.copy()
    kept &= _meeting_conditions(roster, options, journal)
    groups, predictor, name = _predictor(roster, kept, grouped, options, journal)
    if predictor is not None:
        kept &= ~np.isnan(predictor)
    variables = []
    for term, kind in options.terms:
        variable = _variable(roster, term, options)
        if variable.name == name:
            raise variable.error("it is what is tested, so drop it from --adjust")
        factor = is_factor(variable.at(kept), kind)
        variable = variable.as_factor() if factor else variable
        if options.asks_about_codes and not factor:
            refuse_coded_variable(variable.at(kept))
        variables.append((variable, factor))
        kept = _without_missing(variable, kept, roster, journal)
    people = None if options.average in (None, NONE) else roster.variables[str(options.average)]
    pairing = roster.variables[options.paired] if options.paired else None
    for needed in filter(None, (people, pairing)):
        kept = _without_missing(needed, kept, roster, journal)
    if pairing and predictor is not None:
        kept = _complete_pairs(pairing, predictor, kept, journal)
    rows = np.flatnonzero(kept)
    if not rows.size:
        raise InputError(roster.variables.path, "no subject has all the variables of the design")

    in_first = None if groups is None or predictor is None else predictor[rows] == 1
    subject_of = _subjects(people and people.at(rows), in_first, pairing, rows.size, journal)
    first_rows = rows[np.unique(subject_of, return_index=True)[1]]
    terms = [term_of(variable.at(rows), factor) for variable, factor in variables]
    terms = [term._replace(columns=_averaged(term.columns, subject_of)) for term in terms]
    predictor = None if predictor is None else _averaged(predictor[rows], subject_of)
    design = Design(
        predictor,
        np.hstack([term.columns for term in terms]) if terms else None,
        _pairs(pairing.at(first_rows)) if pairing else None,
        groups,
        predictor_name=name,
        adjusted_for=tuple(term.variable.name for term in terms),
        paired_by=pairing.name if pairing else None,
    )
    for group, size in design.sizes.items():
        if size < 2:
            cause = f"group {quote(group)} needs at least 2 subjects, and {size} can be used"
            raise InputError(roster.variables.path, cause)
    called = "the group" if groups else quote(name)
    source = roster.variables.path
    check_estimable(predictor, called, terms, design.pairs, first_rows.size, source, journal)
    if terms:
        journal.notes.append(f"Adjusted for {', '.join(term.describe() for term in terms)}.")
    return Selection(rows, subject_of, replace(design, test=_test(design, options.test)))


def _meeting_conditions(roster: Roster, options: InputOptions, journal: Journal) -> Bools:
    """Tell who meets every ``--where``. Values that are given for one column are alternatives."""
    kept = np.ones(len(roster.called), dtype=bool)
    for name in dict(options.conditions):
        variable = roster.variables[name]
        meets = np.zeros_like(kept)
        values = [value for column, value in options.conditions if column == name]
        for value in values:
            equal = meeting(variable.text.tolist(), value) | (variable.numbers == as_number(value))
            if not equal.any():
                present = first_few(sorted(set(variable.text.tolist())))
                raise variable.error(f"no subject has {quote(value)}; it holds {present}")
            meets |= equal
        reason = f"whose {quote(variable.name)} is not {' or '.join(map(quote, values))}"
        journal.leave_out((kept & ~meets).sum(), "subject", reason)
        kept &= meets
    return kept


def _variable(roster: Roster, name: str, options: InputOptions) -> Variable:
    # A zero that marks a missing intensity is still a sex, a group or a dose.
    return roster.variables[name].without([code for code in options.numeric_codes if code != 0])


def _predictor(
    roster: Roster, kept: Bools, grouped: bool, options: InputOptions, journal: Journal
) -> tuple[tuple[str, str] | None, Floats | None, str | None]:
    """Return the groups' names if there are groups, the predictor, and its column's name."""
    if len(roster.paths) == 2:
        return *file_groups(roster.paths, roster.sizes), None
    if grouped:
        variable = _variable(roster, roster.group_name(options), options)
        if options.split is not None and options.asks_about_codes:
            refuse_coded_variable(variable.at(kept))
        return *two_groups(variable, kept, options.compare, options.split, journal), variable.name
    if options.predictor is None:
        return None, None, None
    variable = _variable(roster, options.predictor, options)
    known = variable.at(kept & ~variable.missing)
    if known.text.size and np.isnan(known.numbers).all():
        variable = variable.as_factor()
        levels = sorted(set(variable.text[kept & ~variable.missing].tolist()))
        if len(levels) != 2:
            raise variable.error(
                f"a predictor is a number or has two levels, but this has {first_few(levels)}; "
                "compare two of them with `analyze groups --compare`"
            )
        journal.notes.append(f"The predictor is 0 for {levels[0]!r} and 1 for {levels[1]!r}.")
        values = 1.0 * (variable.text == levels[1])
    else:
        is_factor(known, "number")
        if options.asks_about_codes:
            refuse_coded_variable(known)
        values = variable.numbers
    present = _without_missing(variable, kept, roster, journal)
    return None, np.where(present, values, np.nan), variable.name


def _without_missing(variable: Variable, kept: Bools, roster: Roster, journal: Journal) -> Bools:
    lost = np.flatnonzero(kept & variable.missing)
    examples = first_few(roster.called[i] for i in lost)
    journal.leave_out(lost.size, "subject", f"with a missing {quote(variable.name)}", examples)
    return kept & ~variable.missing


def _complete_pairs(pairing: Variable, predictor: Floats, kept: Bools, journal: Journal) -> Bools:
    labels = pairing.labels
    both = np.intersect1d(labels[kept & (predictor == 1)], labels[kept & (predictor == 0)])
    if not both.size:
        raise pairing.error("no value occurs in both groups, so it names no pairs")
    alone = kept & ~np.isin(labels, both)
    journal.leave_out(alone.sum(), "subject", "with no partner", first_few(labels[alone]))
    return kept & ~alone


def _pairs(pairing: Variable) -> Ints:
    names, pairs, sizes = np.unique(pairing.labels, return_inverse=True, return_counts=True)
    if (sizes > 2).any():
        raise pairing.error(
            f"{quote(names[sizes.argmax()])} has {sizes.max()} rows, but a pair has one in each "
            f"group; to use each pair's mean in each group, add --average {quote(pairing.name)}"
        )
    return pairs


def _subjects(
    people: Variable | None,
    in_first: Bools | None,
    pairing: Variable | None,
    size: int,
    journal: Journal,
) -> Ints:
    """Return a number for each row, which those to be averaged share."""
    if people is None:
        return np.arange(size)
    person = np.unique(people.labels, return_inverse=True)[1]
    if in_first is not None:
        both = np.intersect1d(people.labels[in_first], people.labels[~in_first])
        if both.size and not pairing:
            raise people.error(
                f"{quote(both[0])} is in both groups; if that is one person, add --paired "
                f"{quote(people.name)}, and otherwise give them different names"
            )
        person = np.unique(2 * person + in_first, return_inverse=True)[1]
    journal.notes.append(
        f"Averaged {count(size, 'row')} into {person.max() + 1:,} by {quote(people.name)}."
    )
    return person


def _averaged(values: np.ndarray, subject_of: Ints) -> np.ndarray:
    if np.array_equal(subject_of, np.arange(len(values))):
        return values
    means = np.empty((subject_of.max() + 1, *values.shape[1:]))
    for subject in range(len(means)):
        own = values[subject_of == subject].astype(float)
        # Measured from one of them, equal values keep their value exactly.
        least = np.fmin.reduce(own, axis=0)
        present = np.maximum((~np.isnan(own)).sum(axis=0), 1)
        means[subject] = least + np.nansum(own - least, axis=0) / present
    return means


def _test(design: Design, asked: str | None) -> str:
    """Return Welch's test for two bare groups and least squares otherwise, unless told."""
    if design.is_bare:
        return "welch" if asked in (None, "robust") else str(asked)
    if asked == "normal":
        raise InputError("--test", "normal is for two bare groups; leave it out, or give robust")
    return "robust" if asked == "robust" else "pooled"
