"""``simstudy analyze pvalues``."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from simstudy import analysis
from simstudy.cli.analyze._options import (
    Alpha,
    Bandwidth,
    Decimal,
    Encoding,
    LeaveOneOut,
    Mask,
    Missing,
    Out,
    Sheet,
    Surfaces,
    Volume,
    method_option,
    text_option,
)
from simstudy.cli.analyze._running import run


def pvalues(
    context: typer.Context,
    file: Annotated[Path, Argument(help="A table, or a map on a volume or a surface.")],
    out: Out,
    methods: Annotated[
        list[str] | None, method_option("pvalues", "mirror, given side information")
    ] = None,
    alpha: Alpha = 0.05,
    column: Annotated[str | None, text_option("The column to test.", "NAME")] = None,
    kind: Annotated[
        Literal["p", "z", "t", "f", "neglog10p", "lnp", "one-minus-p"] | None,
        Option(help="What the values are."),
    ] = None,
    df: Annotated[
        str | None, text_option("Degrees of freedom: one number for t, and two for F.", "N[,N]")
    ] = None,
    where: Annotated[
        list[str] | None, text_option("Test only these rows; repeatable.", "COLUMN=VALUE")
    ] = None,
    tests: Annotated[
        int | None, text_option("How many tests there were, if only the best are listed.", "N")
    ] = None,
    missing: Missing = None,
    coordinates: Annotated[
        list[str] | None, text_option("Columns that place the tests.", "X,Y")
    ] = None,
    covariates: Annotated[
        list[str] | None,
        text_option("A column, or a file for a map; repeatable.", "NAME", "--covariate"),
    ] = None,
    mask: Mask = None,
    volume: Volume = None,
    surfaces: Surfaces = None,
    bandwidth: Bandwidth = None,
    leave_one_out: LeaveOneOut = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Test a table or a map of p-values or test statistics."""
    run(analysis.pvalues, context)
