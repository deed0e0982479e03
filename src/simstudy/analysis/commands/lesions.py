"""Map where lesions go with a worse score."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import Request, run_methods
from simstudy.analysis._recommendation import standing
from simstudy.analysis.commands.testing import describe, tests_of
from simstudy.analysis.inputs import InputOptions, read_subjects
from simstudy.analysis.output.findings import Findings, voxel_table
from simstudy.analysis.output.result import Analysis, conclude

USUAL = ("wabh", "ten_percent_rule")


def lesions(
    masks: Path | str,
    scores: Path | str,
    *,
    column: str | None = None,
    id_column: str | None = None,
    harm: Literal["higher", "lower", "either"] | None = None,
    adjust: Sequence[str] = (),
    where: Sequence[str] = (),
    missing: Sequence[str | float] = (),
    mask: Path | str | None = None,
    volume: int | str | None = None,
    surfaces: Sequence[Path | str] = (),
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
    adjust, where, missing
        As in :func:`groups`, for the columns of `scores`. They enter the logistic model.
    mask : path, optional
        Test, and measure lesion size, only within these voxels.
    methods : sequence of str
        What to run beside BH. The default is ``wabh``, ``ten_percent_rule`` and ``mirror``.
    volume, surfaces, alpha, bandwidth, leave_one_out, encoding, decimal, sheet, progress
        As in :func:`pvalues`.

    Returns
    -------
    Analysis
        With WABH, the table's ``inconclusive`` marks voxels that were not rejected and whose
        weight is below 0.1: they were hardly tested, so their result says nothing.

    Examples
    --------
    Damage to one voxel lowers the score.

    >>> import nibabel
    >>> import numpy as np
    >>> from simstudy import analysis
    >>> rng = np.random.default_rng(0)
    >>> masks = (rng.random((5, 5, 4, 200)) < 0.3).astype("uint8")
    >>> nibabel.save(nibabel.Nifti1Image(masks, np.eye(4)), "masks.nii.gz")
    >>> scores = rng.normal(-1.5 * masks[2, 2, 2])
    >>> np.savetxt("scores.csv", scores, header="score", comments="")
    >>> found = analysis.lesions("masks.nii.gz", "scores.csv", harm="lower", methods=["bh"])
    >>> found.rejections["bh"]
    1
    """
    options = InputOptions.among(locals())
    request = Request.checked("lesions", methods, alpha, bandwidth, leave_one_out)
    with Journal(progress) as journal:
        data = read_subjects("lesions", options, journal)
        tests, extra, _ = tests_of(data, journal)
        assert tests.lattice
        # WABH's prior needs positions on a grid.
        usual = USUAL if tests.grid else ("ten_percent_rule",)
        results = run_methods(tests, request, usual, data.source, journal)
        details = describe(data)
        if "wabh" in results:
            extra["inconclusive"] = results["wabh"].fitted["inconclusive"]
            details["inconclusive"] = int(extra["inconclusive"].sum())
        advice = standing(tests, results, request.alpha)
        findings = Findings(tests, results, request.alpha, extra, **advice)
        return conclude(findings, journal, voxel_table(tests.lattice), details=details)
