"""Compare the means of two groups at many features."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from simstudy.analysis._cautions import about_groups
from simstudy.analysis._errors import InputError, check_choice, first_few
from simstudy.analysis._hypotheses import Lattice, Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import NEED_LATTICE, Request, listed, run_methods
from simstudy.analysis.commands.comparison import Samples, group_columns, note_groups
from simstudy.analysis.commands.covariates import overall_level
from simstudy.analysis.output.findings import Findings, voxel_table
from simstudy.analysis.output.result import Analysis, conclude
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.images import is_image, open_stack
from simstudy.analysis.readers.sample_images import from_stacks
from simstudy.analysis.readers.tables import read_table
from simstudy.analysis.roles.group_labels import GROUP_COLUMNS, Grouping, groups_of_stacks
from simstudy.analysis.roles.sample_tables import SampleLayout, from_one_table, from_two_tables
from simstudy.numerics.arrays import Bools
from simstudy.statistics._two_sample import compare as compare_means


def groups(
    file: Path | str,
    second: Path | str | None = None,
    *,
    group: str | None = None,
    labels: Path | str | None = None,
    compare: Sequence[str] = (),
    split: float | None = None,
    id_column: str | None = None,
    subjects: Literal["rows", "columns"] | None = None,
    columns: Sequence[str] = (),
    ordered: bool = False,
    mask: Path | str | None = None,
    test: Literal["welch", "pooled", "normal"] = "welch",
    methods: Sequence[str] = (),
    alpha: float = 0.05,
    bandwidth: float | None = None,
    leave_one_out: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
) -> Analysis:
    """Test, two-sided, at which features two groups of subjects differ in their means.

    Parameters
    ----------
    file, second : path
        Both groups in one file, or one in each: a table, a 4D NIfTI file, a folder of images, or
        a .npy array with subjects along its first axis.
    group : str, optional
        The column, or row, that holds the groups: in `labels` if that is given, else in `file`.
    labels : path, optional
        A table with a row for each subject.
    compare : pair of str
        The two groups to compare, and their order.
    split : float, optional
        Form the groups by cutting a column of numbers: below this, and from it upwards.
    id_column : str, optional
        The column that names or numbers the subjects.
    subjects : {"rows", "columns"}, optional
        Where the subjects are in a table, if its names and shape leave that open.
    columns : sequence of str
        The columns of measurements: names, patterns (``cca*``) or ranges (``first:last``). The
        default is every column of numbers that is no identifier.
    ordered : bool
        A table's features lie in order along a line, so neighbours can inform each other.
    mask : path, optional
        The voxels to test. The default leaves out NIfTI voxels that are zero in every subject.
    test : {"welch", "pooled", "normal"}
        Welch's t-test, Student's, or Welch's statistic against the normal, as in the papers.
    methods : sequence of str
        What to run beside BH. The default is ``mirror``.
    alpha, bandwidth, leave_one_out, encoding, decimal, sheet, progress
        As in :func:`pvalues`.

    Returns
    -------
    Analysis
    """
    request = Request.checked("groups", methods, alpha, bandwidth, leave_one_out)
    form = TableFormat(encoding, decimal, sheet)
    grouping = Grouping(group, tuple(listed(compare)), split)
    layout = SampleLayout(subjects, [columns] if isinstance(columns, str) else columns, id_column)
    check_choice("--subjects", subjects, ("rows", "columns"))
    check_choice("--test", test, ("welch", "pooled", "normal"))
    with Journal(progress) as journal:
        paths = [journal.open(path) for path in (file, second) if path is not None]
        if second is not None:
            grouping.refuse_with_two_files(paths[1], labels)
        labels, mask = (journal.open(path) if path else None for path in (labels, mask))
        samples = _read(paths, labels, mask, grouping, layout, form, journal)
        note_groups(samples.sizes, samples.first, samples.second, journal)
        journal.warnings += about_groups(samples.sizes, test)

        journal.step("Comparing the groups")
        pair = samples.first, samples.second
        stats = compare_means(*pair, pool=test == "pooled", use_t=test != "normal")
        tested = _testable(samples, stats.tested, paths[0], journal)
        lattice = _lattice(samples, tested, ordered, request, journal)
        tests = Tests(
            stats.p[tested],
            stats.z[tested],
            two_sided=True,
            aux=stats.aux[tested],
            covariates={
                name: values[tested] for name, values in overall_level(*pair, stats.tested).items()
            },
            lattice=lattice,
        )
        results = run_methods(tests, request, (), paths[0], journal)
        extra = {name: v[tested] for name, v in group_columns(samples.sizes, *pair).items()}
        findings = Findings(tests, results, request.alpha, extra)
        details = {"groups": samples.sizes, "test": test}
        if lattice and lattice.space:
            return conclude(findings, journal, voxel_table(lattice), details=details)
        return conclude(
            findings, journal, pd.DataFrame({"feature": samples.features}), tested, details
        )


def _read(
    paths: list[Path],
    labels: Path | None,
    mask: Path | None,
    grouping: Grouping,
    layout: SampleLayout,
    form: TableFormat,
    journal: Journal,
) -> Samples:
    if paths[0].is_dir() or is_image(paths[0]):
        if layout.columns or layout.subjects:
            raise InputError(paths[0], "--columns and --subjects are for tables, not for images")
        stacks = [open_stack(path, journal) for path in paths]
        members = groups_of_stacks(stacks, labels, grouping, layout.id_column, form, journal)
        return from_stacks(stacks, members, mask, journal)
    if mask:
        raise InputError(paths[0], "--mask is for images; in a table, choose with --columns")
    journal.step(f"Reading {paths[0].name}")
    if len(paths) == 2:
        tables = [read_table(path, form, journal, [layout.id_column]) for path in paths]
        return from_two_tables(tables, layout, journal)
    known = [] if labels else [grouping.column] if grouping.column else list(GROUP_COLUMNS)
    table = read_table(paths[0], form, journal, known)
    return from_one_table(table, labels, grouping, layout, form, journal)


def _testable(samples: Samples, tested: Bools, path: Path, journal: Journal) -> Bools:
    """Count the features that have no test statistic."""
    too_few = np.minimum(samples.first.size, samples.second.size) < 2
    tested = tested & ~too_few
    if not tested.any():
        raise InputError(path, "no feature has two or more differing values in each group")
    reasons = {
        "with fewer than two values in a group": too_few,
        "with no variation in a group": ~tested & ~too_few,
    }
    for reason, left in reasons.items():
        names = samples.features
        examples = first_few(names[j] for j in np.flatnonzero(left)) if names else ""
        journal.leave_out(left.sum(), "feature" if names else "voxel", reason, examples)
    return tested


def _lattice(
    samples: Samples, tested: Bools, ordered: bool, request: Request, journal: Journal
) -> Lattice | None:
    if samples.inside is not None:
        return Lattice(samples.inside.shape, np.flatnonzero(samples.inside)[tested], samples.space)
    spatial = request.among(NEED_LATTICE)
    if spatial and not ordered:
        journal.warnings.append(
            f"{spatial} needs locations, so the features were taken to lie in order along a line. "
            "If they do, say so with --ordered."
        )
    return Lattice.of_mask(tested) if spatial or ordered else None
