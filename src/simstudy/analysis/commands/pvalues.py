"""Test p-values or z-values that are already computed."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np

from simstudy.analysis._cautions import about_p_values
from simstudy.analysis._errors import InputError, check_choice
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import (
    NEED_COVARIATES,
    NEED_Z,
    Request,
    listed,
    run_methods,
)
from simstudy.analysis.output.findings import Findings, voxel_table
from simstudy.analysis.output.result import Analysis, conclude
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.images import is_image
from simstudy.analysis.readers.pvalue_maps import tests_in_map
from simstudy.analysis.readers.tables import read_table
from simstudy.analysis.roles.columns import P_COLUMNS, Z_COLUMNS, Roles
from simstudy.analysis.roles.pvalue_tables import tests_in_table, with_lattice


def pvalues(
    file: Path | str,
    *,
    methods: Sequence[str] = (),
    alpha: float = 0.05,
    column: str | None = None,
    kind: Literal["p", "z"] | None = None,
    df: float | None = None,
    coordinates: Sequence[str] = (),
    covariates: Sequence[str] = (),
    mask: Path | str | None = None,
    bandwidth: float | None = None,
    leave_one_out: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
) -> Analysis:
    """Test a table or a map of p-values or z-values.

    Parameters
    ----------
    file : path
        A table with a row for each test, or a NIfTI or .npy map.
    methods : sequence of str
        What to run beside BH. The default is ``mirror`` if there are coordinates or covariates.
    alpha : float
        The nominal false discovery rate.
    column : str, optional
        The column to test, if it is not called p, pvalue, z or the like.
    kind : {"p", "z"}, optional
        What the values are, if neither their name nor their range tells. A z is tested two-sided.
    df : float, optional
        The values are t-values with this many degrees of freedom.
    coordinates : sequence of str
        The columns that place the tests, if they are not called x, y, z or the like.
    covariates : sequence of str
        Columns, or files for a map. Each must be independent of the p-value under the null.
    mask : path, optional
        The voxels of a map to test. The default leaves out NaN, and zeros of a NIfTI map.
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
    """
    request = Request.checked("pvalues", methods, alpha, bandwidth, leave_one_out)
    form = TableFormat(encoding, decimal, sheet)
    check_choice("--kind", kind, ("p", "z"))
    if df is not None and (kind == "p" or not 0 < df < np.inf):
        raise InputError("--df", "must be a positive number, and goes with t-values only")
    stated = "z" if df else kind
    with Journal(progress) as journal:
        path = journal.open(file)
        journal.step(f"Reading {path.name}")
        if is_image(path):
            if column or coordinates:
                raise InputError(path, "--column and --coordinates are for tables; this is a map")
            files = [covariates] if isinstance(covariates, str) else covariates
            tests = tests_in_map(path, stated, df, mask, files, journal)
            assert tests.lattice
            identity, tested = voxel_table(tests.lattice), None
        else:
            if mask:
                raise InputError(path, "--mask is for maps; in a table, leave the rows out")
            table = read_table(path, form, journal, [*P_COLUMNS, *Z_COLUMNS, column])
            roles = Roles.find(
                table,
                column,
                stated,
                listed(coordinates),
                listed(covariates),
                bool(request.among(NEED_COVARIATES)),
                journal,
            )
            tests, identity, tested = tests_in_table(table, roles, df, journal)
            tests = with_lattice(tests, table, request, journal)
        if (name := request.among(NEED_Z)) and tests.z is None:
            raise InputError(path, f"{name} needs signed z-values, and there are only p-values")
        journal.warnings += about_p_values(tests.p)
        results = run_methods(tests, request, (), path, journal)
        return conclude(Findings(tests, results, request.alpha), journal, identity, tested)
