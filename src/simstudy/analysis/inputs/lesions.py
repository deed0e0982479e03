"""Read the input of ``lesions`` as subjects by the voxels at which they differ."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy import special

from simstudy.analysis._errors import (
    MOST_HELD_VALUES,
    MOST_TESTS,
    InputError,
    check_size,
    first_few,
)
from simstudy.analysis._hypotheses import Lattice
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import SubjectData
from simstudy.analysis.inputs.designs import select
from simstudy.analysis.inputs.options import InputOptions
from simstudy.analysis.inputs.repeats import check_repeats
from simstudy.analysis.inputs.rosters import Roster, read_labels, roster_of, subjects_of
from simstudy.analysis.readers.images import ImageFormat, open_stack
from simstudy.analysis.readers.masks import marked_voxels, read_mask
from simstudy.analysis.readers.spaces import Stack
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.identifiers import counter_columns, identifier_columns
from simstudy.numerics.arrays import Bools, Floats, Ints

SCORE_COLUMNS = ("score", "scores", "behavior", "behaviour", "outcome", "deficit")
COEFFICIENTS = 3  # of a voxel's regression, before any adjusting variable
FEW_SUBJECTS = 50
CLEAR_DIRECTION = 0.05  # the p-value of the correlation between score and lesion size


def read_lesions(options: InputOptions, journal: Journal) -> SubjectData:
    """Read who is damaged where, and the scores, turned so that higher is worse."""
    (path,) = options.open_files(journal)
    scores = read_labels(options, journal, SCORE_COLUMNS)
    mask = journal.open(options.mask) if options.mask else None
    stack = open_stack(path, journal, ImageFormat(options.volume, options.surfaces))
    roster = roster_of([subjects_of(stack)], scores, options, journal)
    if roster.labels is None:
        raise InputError(path, "give each subject's score, with --scores")
    table = roster.labels
    column = _score_column(table, options)
    journal.notes.append(f"The scores are {table.place(column=column)} of {table.path.name}.")
    score = table.with_missing(list(options.codes), [column]).numbers([column])[:, 0]
    damaged = _read_masks(stack, mask, journal)
    usable = _usable_subjects(roster, score, damaged, journal)
    if np.ptp(score[usable]) == 0:
        raise table.error("every subject has the same score")
    options = replace(options, predictor=table.names[column])
    selection = select(roster, options, journal, grouped=False, usable=usable)
    design, score = selection.design, score[selection.rows]
    damaged = [damaged[i] for i in selection.rows]
    adjusting = 0 if design.adjust is None else design.adjust.shape[1]
    _check_number(len(damaged), COEFFICIENTS + adjusting, path)
    if len(damaged) < FEW_SUBJECTS:
        journal.warnings.append(
            f"{len(damaged)} subjects are few for logistic regression, whose tests then lose power."
        )
    harm = options.harm or _direction(score, [voxels.size for voxels in damaged], journal)
    lattice, lesioned = _varying_voxels(stack, damaged, journal)
    check_repeats(lesioned, roster, selection, options, journal, can_average=False)
    worse = -score if harm == "lower" else score
    design = replace(design, predictor=worse, test="logistic", one_sided=harm != "either")
    return SubjectData(path, lesioned, design, lattice=lattice, details={"harm": harm})


def _score_column(table: Table, options: InputOptions) -> int:
    if options.predictor is not None:
        return table.column(options.predictor)
    if len(table.names) == 1:
        return 0
    given = [*options.variable_names, options.id_column or ""]
    taken = {j for name in given for j in table.matching(name)}
    others = {*identifier_columns(table), *counter_columns(table), *np.flatnonzero(table.is_text)}
    named = [j for j in table.named(SCORE_COLUMNS) if j not in taken]
    found = named or [j for j in range(len(table.names)) if j not in others | taken]
    if len(found) != 1:
        raise table.error(f"say with --column which holds the scores; {table.describe_columns()}")
    return found[0]


def _read_masks(stack: Stack, mask: Path | None, journal: Journal) -> list[Ints]:
    """Return each subject's damaged voxels, as flat positions: far smaller than the images."""
    inside = read_mask(mask, stack.space).ravel() if mask else None
    damaged, total = [], 0
    for subject in journal.track(range(stack.size), "Reading masks", stack.size):
        voxels = marked_voxels(stack.read(subject), partial(stack.error, subject))
        damaged.append(voxels if inside is None else voxels[inside[voxels]])
        total += damaged[-1].size
        check_size(stack.path, total, MOST_HELD_VALUES, "damaged voxels or more")
    return damaged


def _usable_subjects(roster: Roster, score: Floats, damaged: list[Ints], journal: Journal) -> Bools:
    unscored = np.isnan(score)
    # The regression adjusts for the logit of lesion size, which an empty mask does not have.
    empty = np.array([voxels.size == 0 for voxels in damaged]) & ~unscored
    for reason, left in (("with a missing score", unscored), ("with an empty mask", empty)):
        journal.leave_out(left.sum(), "subject", reason, first_few(np.array(roster.called)[left]))
    usable = ~unscored & ~empty
    _check_number(int(usable.sum()), COEFFICIENTS, roster.paths[0])
    return usable


def _check_number(subjects: int, coefficients: int, path: Path) -> None:
    if subjects < 2 * coefficients:
        cause = f"{subjects} subjects have a lesion and a score, and {2 * coefficients} are needed"
        raise InputError(path, cause)


def _direction(score: Floats, sizes: list[int], journal: Journal) -> str:
    """Find the direction of harm from lesion size, which the voxels' tests adjust for."""
    size = np.log(sizes)
    r = float(np.corrcoef(score, size)[0, 1]) if np.ptp(size) else 0.0
    p = special.betainc((score.size - 2) / 2, 0.5, max(0.0, 1 - r * r))
    evidence = f"the score has correlation {r:.2f} with log lesion size"
    if p > CLEAR_DIRECTION:
        journal.warnings.append(
            f"The tests are two-sided, since {evidence}, which does not show the direction of "
            "harm. Give --harm higher or --harm lower for more power."
        )
        return "either"
    harm = "higher" if r > 0 else "lower"
    journal.warnings.append(
        f"A {harm} score was taken to be worse, since {evidence}. State the direction with --harm."
    )
    return harm


def _varying_voxels(stack: Stack, damaged: list[Ints], journal: Journal) -> tuple[Lattice, Bools]:
    """Return the voxels damaged in some subjects but not all, and subjects by those voxels."""
    times = np.zeros(np.prod(stack.space.shape), dtype=np.int32)
    for voxels in damaged:
        times[voxels] += 1
    varies = (times > 0) & (times < len(damaged))
    journal.leave_out((times == len(damaged)).sum(), "voxel", "damaged in every subject")
    lattice = Lattice.of_mask(varies.reshape(stack.space.shape), stack.space)
    if lattice.sites.size < 3:
        raise InputError(stack.path, "the masks differ in fewer than three voxels")
    check_size(stack.path, lattice.sites.size, MOST_TESTS, "tests")
    check_size(stack.path, lattice.sites.size * len(damaged), 4 * MOST_HELD_VALUES, "values")
    column = np.cumsum(varies, dtype=np.int32) - 1
    lesioned = np.zeros((len(damaged), lattice.sites.size), dtype=bool)
    for row, voxels in zip(lesioned, damaged, strict=True):
        row[column[voxels[varies[voxels]]]] = True
    return lattice, lesioned
