"""Who is in the files, and what the labels and the files' names say of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path

from simstudy.analysis._errors import InputError
from simstudy.analysis._journal import Journal
from simstudy.analysis.inputs.options import InputOptions
from simstudy.analysis.readers.spaces import Stack
from simstudy.analysis.readers.table import Table
from simstudy.analysis.readers.tables import read_table
from simstudy.analysis.roles.group_labels import (
    GROUP_COLUMNS,
    group_column,
    warn_of_unused_regressors,
)
from simstudy.analysis.roles.identifiers import Names, Subjects
from simstudy.analysis.roles.name_matching import stem
from simstudy.analysis.roles.subjects import align
from simstudy.analysis.roles.variables import Variable, Variables


@dataclass(frozen=True, eq=False)
class Roster:
    """Everyone in the files, and what is known of them."""

    paths: list[Path]
    sizes: list[int]  # of each file
    called: list[str]
    variables: Variables
    labels: Table | None  # with a row for each subject, in order

    def group_name(self, options: InputOptions) -> str:
        """Return the variable that holds the groups of a single file."""
        if options.group is not None:
            return options.group
        if self.labels:
            return group_column(self.labels, options.variable_names, options.compare)
        variables = self.variables
        usual = [j for j, name in enumerate(variables.plain_names) if name in GROUP_COLUMNS]
        if len(usual) != 1:
            cause = "say which subjects are in which group, with --labels or a second file"
            raise InputError(self.paths[0], cause)
        return variables.names[usual[0]]


def read_labels(
    options: InputOptions, journal: Journal, usual: Sequence[str] = GROUP_COLUMNS
) -> Table | None:
    """Read ``--labels``, whose header may hold one of the `usual` names."""
    if options.labels is None:
        return None
    known = [*usual, *options.variable_names, options.id_column]
    return read_table(journal.open(options.labels), options.form, journal, known)


def subjects_of(stack: Stack) -> Subjects:
    """Name a stack's subjects after their files, if each has one."""
    names = (Names([file.name for file in stack.files]),) if stack.files else ()
    return Subjects(stack.path, stack.size, names, are_files=bool(names))


def roster_of(
    files: Sequence[Subjects],
    labels: Table | None,
    options: InputOptions,
    journal: Journal,
    own: Sequence[Variables] = (),
) -> Roster:
    """Join one or two files' subjects to the labels, and to the variables that are their `own`."""
    each = [_implied(subjects) for subjects in files]
    if own:
        each = [first.beside(second) for first, second in zip(own, each, strict=True)]
    variables = reduce(Variables.followed_by, each)
    everyone = files[0] if len(files) == 1 else _together(*files)
    if labels:
        several = options.average is not None or (len(files) == 2 and bool(options.paired))
        labels = align(
            labels,
            everyone,
            options.id_column,
            journal,
            shared_rows=several,
            used=options.variable_names,
        )
        warn_of_unused_regressors(labels, options.variable_names, journal)
        variables = Variables.of_columns(labels).beside(variables)
    paths, sizes = [file.source for file in files], [file.size for file in files]
    return Roster(paths, sizes, everyone.called, variables, labels)


def _together(first: Subjects, second: Subjects) -> Subjects:
    named = zip(first.proper_names, second.proper_names, strict=False)
    names = tuple(Names(one.values + other.values, one.title) for one, other in named)
    return Subjects(first.source, first.size + second.size, names)


def _implied(subjects: Subjects) -> Variables:
    """Return the variables 'name', 'order' and, in the style of BIDS, 'sub' and 'ses'."""
    columns = {"order": [str(place + 1) for place in range(subjects.size)]}
    if subjects.proper_names and not subjects.proper_names[0].title:
        columns["name"] = [stem(name) for name in subjects.called]
        for entity in ("sub", "ses"):
            found = [
                re.search(rf"\b{entity}-([^\W_]+)", name.replace("_", " "))
                for name in columns["name"]
            ]
            if all(found):
                columns[entity] = [match[1] for match in found if match]
    place = "the subjects' names"
    variables = [Variable.of_words(*column, subjects.source, place) for column in columns.items()]
    return replace(Variables.of(subjects.source, variables), unlisted=tuple(columns))
