"""Relate many features to a number, or test their means against 0."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import Request
from simstudy.analysis.commands.features import analyse_features
from simstudy.analysis.inputs import InputOptions, read_subjects
from simstudy.analysis.output.result import Analysis


def regression(
    file: Path | str,
    *,
    labels: Path | str | None = None,
    predictor: str | None = None,
    adjust: Sequence[str] = (),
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
    test: Literal["pooled", "robust"] = "pooled",
    methods: Sequence[str] = (),
    alpha: float = 0.05,
    bandwidth: float | None = None,
    leave_one_out: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
) -> Analysis:
    """Test, two-sided, at which features the values depend on a predictor.

    The tests are those of :func:`simstudy.statistics.linear_model`.

    Parameters
    ----------
    file : path
        A table, a 4D image, a folder of images or surfaces, or a .npy array with subjects along
        its first axis.
    labels : path, optional
        A table with a row for each subject.
    predictor : str, optional
        The column, of `labels` or of the table, whose slope is tested: numbers, or two words.
        Without it each feature's mean is tested against 0, as for maps of a contrast.
    test : {"pooled", "robust"}
        Least squares, or a test that lets the subjects' variances differ.
    adjust, average, where, missing, id_column, subjects, columns, ordered, mask, transform, methods
        As in :func:`groups`.
    volume, surfaces, alpha, bandwidth, leave_one_out, encoding, decimal, sheet, progress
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
    >>> means = 2.0 * (np.arange(100) < 10)
    >>> np.save(folder / "contrasts.npy", np.random.default_rng(0).normal(means, 1, (20, 100)))
    >>> table = analysis.regression(folder / "contrasts.npy", methods=["bh"]).table
    >>> bool(table["rejected_bh"][:10].all())
    True
    """
    options = InputOptions.among(locals())
    request = Request.checked("regression", methods, alpha, bandwidth, leave_one_out)
    with Journal(progress) as journal:
        return analyse_features(read_subjects("regression", options, journal), request, journal)
