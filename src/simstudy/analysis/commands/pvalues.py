"""Test p-values or statistics that are already computed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from simstudy.analysis._cautions import about_p_values
from simstudy.analysis._errors import InputError, count
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import NEED_Z, Request, listed, run_methods
from simstudy.analysis._recommendation import standing
from simstudy.analysis.output.findings import Findings, voxel_table
from simstudy.analysis.output.result import Analysis, conclude
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.images import ImageFormat, is_image, read_map
from simstudy.analysis.readers.numbers import missing_codes
from simstudy.analysis.readers.tables import read_table
from simstudy.analysis.roles.conditions import conditions
from simstudy.analysis.roles.pvalues.maps import map_tests
from simstudy.analysis.roles.pvalues.names import HEADER_NAMES
from simstudy.analysis.roles.pvalues.scales import Scale
from simstudy.analysis.roles.pvalues.tables import Choices, table_tests


def pvalues(
    file: Path | str,
    *,
    methods: Sequence[str] = (),
    alpha: float = 0.05,
    column: str | None = None,
    kind: Literal["p", "z", "t", "f", "neglog10p", "lnp", "one-minus-p"] | None = None,
    df: float | Sequence[float] | str | None = None,
    where: Mapping[str, object] | Sequence[str] = (),
    tests: int | None = None,
    missing: Sequence[float | str] | float | str = (),
    coordinates: Sequence[str] = (),
    covariates: Sequence[str] = (),
    mask: Path | str | None = None,
    volume: int | str | None = None,
    surfaces: Sequence[Path | str] = (),
    bandwidth: float | None = None,
    leave_one_out: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
) -> Analysis:
    """Test a table or a map of p-values or test statistics.

    Parameters
    ----------
    file : path
        A table with a row for each test, or a map: NIfTI, Analyze, MGH, AFNI, GIFTI, CIFTI or
        .npy.
    methods : sequence of str
        What to run beside BH. The default is ``mirror`` if there are coordinates or covariates.
    alpha : float
        The nominal false discovery rate.
    column : str, optional
        The column to test, if it is not called p, pvalue, z or the like.
    kind : {"p", "z", "t", "f", "neglog10p", "lnp", "one-minus-p"}, optional
        What the values are, if neither their header, their name nor their range tells. A z or a t
        is tested two-sided.
    df : float or pair of float, optional
        The degrees of freedom: one number for t-values, and two for F-values.
    where : mapping or sequence of str
        Test only these rows, as in ``{"TEST": "ADD"}`` or ``["TEST=ADD"]``. The choice must not
        depend on the results.
    tests : int, optional
        How many tests there were, if the file lists only the best. The others count with p = 1,
        and only BH is run.
    missing : number, str or sequence of them
        Codes for a missing value. ``"none"`` says that a value which looks like one is real.
    coordinates : sequence of str
        The columns that place the tests, if they are not called x, y, z or the like.
    covariates : sequence of str
        Columns, or files for a map. Each must be independent of the p-value under the null.
    mask : path, optional
        The sites of a map to test. The default leaves out NaN, a constant background and, except
        in a .npy map, zeros.
    volume : int or str, optional
        Which volume of a file that has several: its number from 1, or its label.
    surfaces : sequence of path
        The mesh of a surface's map, or one for each hemisphere of a CIFTI file.
    bandwidth : float, optional
        The kernel's standard deviation for LAWS and SABHA, in steps of the lattice.
    leave_one_out : bool
        Keep each p-value out of its own weight in LAWS and SABHA.
    encoding, decimal, sheet : str, optional
        The code page, decimal mark and sheet of a table that leaves them in doubt.
    progress : bool
        Show progress on the standard error stream.

    Returns
    -------
    Analysis

    Examples
    --------
    >>> import os, pathlib, tempfile
    >>> from simstudy import analysis
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "hits.txt")
    ...     _ = file.write_text(os.linesep.join(["ID LOG10P", "rs1 9.1", "rs2 6.4", "rs3 4.2"]))
    ...     analysis.pvalues(file, tests=10_000).rejections
    {'bh': 2}
    """
    request = Request.checked("pvalues", methods, alpha, bandwidth, leave_one_out)
    if tests is not None:
        if others := [name for name in request.methods if name != "bh"]:
            raise InputError("--tests", f"{others[0]} needs every test; only bh can do without")
        request = replace(request, methods=("bh",))
    form = TableFormat(encoding, decimal, sheet)
    has_codes = isinstance(missing, int | float | str) or bool(missing)
    choices = Choices(
        Scale.given(kind, df),
        missing_codes(missing) if has_codes else None,
        [str(covariates)] if isinstance(covariates, str | Path) else [*map(str, covariates)],
        column,
        listed(coordinates),
        conditions(where),
    )
    with Journal(progress) as journal:
        path = journal.open(file)
        journal.step(f"Reading {path.name}")
        if is_image(path):
            if column or coordinates or where:
                cause = "--column, --coordinates and --where are for tables; this is a map"
                raise InputError(path, cause)
            image = read_map(path, journal, ImageFormat(volume, surfaces, missing))
            mask = journal.open(mask) if mask else None
            found = map_tests(image, mask, choices, request, journal)
            assert found.lattice
            identity, tested = voxel_table(found.lattice), None
        else:
            if mask or volume is not None or surfaces:
                cause = "--mask, --volume and --surface are for maps; in a table, use --where"
                raise InputError(path, cause)
            table = read_table(path, form, journal, [*HEADER_NAMES, column])
            found, identity, tested = table_tests(table, choices, request, journal)
        if (name := request.among(NEED_Z)) and found.z is None:
            raise InputError(path, f"{name} needs signed z-values, and there are only p-values")
        unlisted = _unlisted(tests, found.p.size, path, journal)
        if not unlisted:
            journal.warnings += about_p_values(found.p)
        # BH on the listed tests at this level is BH on all, with p = 1 for the others.
        level = request.alpha * (found.p.size / (found.p.size + unlisted))
        results = run_methods(found, replace(request, alpha=level), (), path, journal)
        advice = standing(found, results, request.alpha)
        findings = Findings(found, results, request.alpha, unlisted=unlisted, **advice)
        return conclude(findings, journal, identity, tested)


def _unlisted(tests: int | None, present: int, path: Path, journal: Journal) -> int:
    """Return how many of the `tests` the file lacks."""
    if tests is None:
        return 0
    if tests != int(tests) or tests < present:
        raise InputError(
            "--tests", f"must be a whole number, and {path.name} alone has {present:,}"
        )
    journal.notes.append(
        f"{path.name} lists {present:,} of {count(int(tests), 'test')}. The others count with "
        "p = 1, which can only lose discoveries."
    )
    return int(tests) - present
