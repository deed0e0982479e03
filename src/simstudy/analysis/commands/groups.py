"""Compare the means of two groups at many features."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import Request
from simstudy.analysis.commands.features import analyse_features
from simstudy.analysis.inputs import InputOptions, read_subjects
from simstudy.analysis.output.result import Analysis


def groups(
    file: Path | str,
    second: Path | str | None = None,
    *,
    group: str | None = None,
    labels: Path | str | None = None,
    compare: Sequence[str] = (),
    split: float | None = None,
    adjust: Sequence[str] = (),
    paired: str | None = None,
    average: str | None = None,
    where: Sequence[str] = (),
    missing: Sequence[str | float] = (),
    id_column: str | None = None,
    subjects: Literal["rows", "columns"] | None = None,
    columns: Sequence[str] = (),
    ordered: bool = False,
    mask: Path | str | None = None,
    volume: int | str | None = None,
    surfaces: Sequence[Path | str] = (),
    transform: Literal["log-cpm", "log1p", "fisher", "none"] | None = None,
    test: Literal["welch", "pooled", "normal", "robust"] = "welch",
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
    adjust : sequence of str
        Columns of `labels`, or of the table, that enter a linear model beside the group. Words are
        factors, and ``site:factor`` makes a factor of numbers.
    paired : str, optional
        The column that names each pair, whose two members are in different groups.
    average : str, optional
        The column that names a person who has several rows. Their mean is tested.
    where : sequence of str
        Conditions such as ``qc=1`` that a subject must meet.
    missing : sequence of str or float
        Codes for a missing value. "none" says that values such as 0 or -999 are measured.
    id_column : str, optional
        The column that names or numbers the subjects. "none" takes `labels` in the data's order.
    subjects : {"rows", "columns"}, optional
        Where the subjects are in a table, if its names and shape leave that open.
    columns : sequence of str
        The columns of measurements: names, patterns (``cca*``) or ranges (``first:last``). The
        default is every column of numbers that is no identifier.
    ordered : bool
        A table's features lie in order along a line, so neighbours can inform each other.
    mask : path, optional
        The voxels to test. The default leaves out NIfTI voxels that are zero in every subject.
    volume, surfaces
        As in :func:`pvalues`.
    transform : {"log-cpm", "log1p", "fisher", "none"}, optional
        Test log counts per million, log(1 + x) or Fisher's z. "none" tests raw counts as they are.
    test : {"welch", "pooled", "normal", "robust"}
        Two bare groups get Welch's t-test, Student's ("pooled"), or Welch's statistic against the
        normal, as in the papers. With `adjust` or `paired` the test is least squares, unless
        it is "robust", which lets the subjects' variances differ.
    methods : sequence of str
        What to run beside BH. The default is ``mirror``.
    alpha, bandwidth, leave_one_out, encoding, decimal, sheet, progress
        As in :func:`pvalues`.

    Returns
    -------
    Analysis

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import numpy as np
    >>> from simstudy import analysis
    >>> folder = Path(tempfile.mkdtemp())
    >>> values = np.random.default_rng(0).normal(size=(20, 100))
    >>> np.save(folder / "before.npy", values)
    >>> change = np.random.default_rng(1).normal(np.arange(100) < 10, 0.3, (20, 100))
    >>> np.save(folder / "after.npy", values + change)
    >>> files = folder / "after.npy", folder / "before.npy"
    >>> analysis.groups(*files, paired="order", methods=["bh"]).rejections["bh"] >= 10
    True
    """
    options = InputOptions.among(locals())
    request = Request.checked("groups", methods, alpha, bandwidth, leave_one_out)
    with Journal(progress) as journal:
        return analyse_features(read_subjects("groups", options, journal), request, journal)
