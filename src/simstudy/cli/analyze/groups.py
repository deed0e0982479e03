"""``simstudy analyze groups``."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from simstudy import analysis
from simstudy.cli.analyze._options import (
    Alpha,
    Bandwidth,
    Compare,
    Decimal,
    Encoding,
    Group,
    Identifier,
    Labels,
    LeaveOneOut,
    Mask,
    Out,
    Second,
    Sheet,
    Split,
    method_option,
    text_option,
)
from simstudy.cli.analyze._running import run


def groups(
    context: typer.Context,
    file: Annotated[
        Path, Argument(help="A table, a 4D NIfTI or .npy file, or a folder of images.")
    ],
    out: Out,
    second: Second = None,
    group: Group = None,
    labels: Labels = None,
    compare: Compare = None,
    split: Split = None,
    id_column: Identifier = None,
    subjects: Annotated[
        Literal["rows", "columns"] | None, Option(help="Where the subjects are in a table.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        text_option("The measurements: names, patterns (a*) or ranges (a:b).", "LIST"),
    ] = None,
    ordered: Annotated[bool, Option("--ordered", help="The features lie along a line.")] = False,
    mask: Mask = None,
    test: Annotated[
        Literal["welch", "pooled", "normal"], Option(help="The papers use normal.")
    ] = "welch",
    methods: Annotated[list[str] | None, method_option("groups", "mirror")] = None,
    alpha: Alpha = 0.05,
    bandwidth: Bandwidth = None,
    leave_one_out: LeaveOneOut = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Compare two groups of subjects at many features or voxels."""
    run(analysis.groups, context)
