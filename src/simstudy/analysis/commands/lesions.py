"""Map where lesions go with a worse score."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
from scipy import special

from simstudy import statistics
from simstudy.analysis._errors import (
    MOST_HELD_VALUES,
    MOST_TESTS,
    InputError,
    check_choice,
    check_size,
    count,
    first_few,
)
from simstudy.analysis._hypotheses import Lattice, Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import Request, run_methods
from simstudy.analysis.output.findings import Findings, voxel_table
from simstudy.analysis.output.result import Analysis, conclude
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.images import open_stack
from simstudy.analysis.readers.masks import marked_voxels, read_mask
from simstudy.analysis.readers.spaces import Stack
from simstudy.analysis.readers.tables import read_table
from simstudy.analysis.roles.subjects import Subjects, align, identifier_columns
from simstudy.numerics.arrays import Bools, Floats, Ints
from simstudy.statistics._tails import two_sided_p

USUAL = ("wabh", "ten_percent_rule")
SCORE_COLUMNS = ("score", "scores", "behavior", "behaviour", "outcome", "deficit")
FEWEST_SUBJECTS = 6  # twice the coefficients of a voxel's regression
FEW_SUBJECTS = 50
CLEAR_DIRECTION = 0.05  # the p-value of the correlation between score and lesion size


def lesions(
    masks: Path | str,
    scores: Path | str,
    *,
    column: str | None = None,
    id_column: str | None = None,
    harm: Literal["higher", "lower", "either"] | None = None,
    mask: Path | str | None = None,
    methods: Sequence[str] = (),
    alpha: float = 0.05,
    bandwidth: float | None = None,
    leave_one_out: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
) -> Analysis:
    """Test at each voxel whether damage goes with a worse score, given the lesion's total size.

    The tests are those of :func:`simstudy.statistics.lesion_tests`. WABH takes its prior from
    CAMT, fitted to the voxels' positions and standard errors.

    Parameters
    ----------
    masks : path
        A folder with one binary NIfTI mask for each subject, or a 4D file of them.
    scores : path
        A table with a score for each subject. Rows are matched to the files by a column of names
        or identifiers, and without one are taken in file-name order.
    column, id_column : str, optional
        The columns of the scores and of the identifiers, if the table leaves them in doubt.
    harm : {"higher", "lower", "either"}, optional
        Which scores are worse; "either" tests two-sided. The default is the direction in which
        larger lesions clearly move the score, or else "either". A warning says which was taken.
    mask : path, optional
        Test, and measure lesion size, only within these voxels.
    methods : sequence of str
        What to run beside BH. The default is ``wabh``, ``ten_percent_rule`` and ``mirror``.
    alpha, bandwidth, leave_one_out, encoding, decimal, sheet, progress
        As in :func:`pvalues`.

    Returns
    -------
    Analysis
        With WABH, the table's ``inconclusive`` marks voxels that were not rejected and whose
        weight is below 0.1: they were hardly tested, so their result says nothing.
    """
    request = Request.checked("lesions", methods, alpha, bandwidth, leave_one_out)
    form = TableFormat(encoding, decimal, sheet)
    check_choice("--harm", harm, ("higher", "lower", "either"))
    with Journal(progress) as journal:
        path, scores = journal.open(masks), journal.open(scores)
        mask = journal.open(mask) if mask else None
        stack = open_stack(path, journal)
        score = _read_scores(scores, stack, column, id_column, form, journal)
        damaged = _read_masks(stack, mask, journal)
        used = _usable_subjects(stack, score, damaged, scores, journal)
        score, damaged = score[used], [damaged[i] for i in used]
        direction = harm or _direction(score, [voxels.size for voxels in damaged], journal)
        lattice, lesioned = _varying_voxels(stack, damaged, journal)

        journal.step(f"Fitting {lattice.sites.size:,} logistic regressions")
        fits = statistics.lesion_tests(lesioned, -score if direction == "lower" else score)
        del lesioned
        if separated := int(fits.separated.sum()):
            journal.warnings.append(
                f"At {count(separated, 'voxel')} score and lesion size predict damage perfectly, "
                "mostly because very few subjects have it. The test has no power there."
            )
        tests = Tests(
            two_sided_p(fits.z) if direction == "either" else fits.p,
            fits.z,
            covariates={"standard error": fits.se},
            lattice=lattice,
            se=fits.se,
            prevalence=fits.prevalence,
        )
        results = run_methods(tests, request, USUAL, path, journal)
        extra: dict[str, np.ndarray] = {"prevalence": fits.prevalence, "separated": fits.separated}
        details: dict[str, object] = {"subjects": used.size, "harm": direction}
        if "wabh" in results:
            extra["inconclusive"] = results["wabh"].fitted["inconclusive"]
            details["inconclusive"] = int(extra["inconclusive"].sum())
        findings = Findings(tests, results, request.alpha, extra)
        return conclude(findings, journal, voxel_table(lattice), details=details)


def _read_scores(
    path: Path,
    stack: Stack,
    column: str | None,
    id_column: str | None,
    form: TableFormat,
    journal: Journal,
) -> Floats:
    table = read_table(path, form, journal, [*SCORE_COLUMNS, column, id_column])
    table = align(table, Subjects.of(stack), id_column, journal)
    if column is not None:
        found = [table.column(column)]
    elif len(table.names) == 1:
        found = [0]
    else:
        others = {*identifier_columns(table), *np.flatnonzero(table.is_text)}
        others |= set(table.matching(id_column or ""))
        found = table.named(SCORE_COLUMNS) or [
            j for j in range(len(table.names)) if j not in others
        ]
    if len(found) != 1:
        raise table.error(f"say with --column which holds the scores; {table.describe_columns()}")
    journal.notes.append(f"The scores are {table.place(column=found[0])} of {path.name}.")
    return table.numbers(found)[:, 0]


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


def _usable_subjects(
    stack: Stack, score: Floats, damaged: list[Ints], scores: Path, journal: Journal
) -> Ints:
    names = Subjects.of(stack).names or [f"subject {i + 1}" for i in range(stack.size)]
    unscored = np.isnan(score)
    # The regression adjusts for the logit of lesion size, which an empty mask does not have.
    empty = np.array([voxels.size == 0 for voxels in damaged]) & ~unscored
    for reason, left in (("with a missing score", unscored), ("with an empty mask", empty)):
        journal.leave_out(left.sum(), "subject", reason, first_few(np.array(names)[left]))
    used = np.flatnonzero(~unscored & ~empty)
    if used.size < FEWEST_SUBJECTS:
        cause = f"{used.size} subjects have a lesion and a score, and {FEWEST_SUBJECTS} are needed"
        raise InputError(stack.path, cause)
    if np.ptp(score[used]) == 0:
        raise InputError(scores, "every subject has the same score")
    if used.size < FEW_SUBJECTS:
        journal.warnings.append(
            f"{used.size} subjects are few for logistic regression, whose tests then lose power."
        )
    return used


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
