"""``simstudy analyze groups``."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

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
    Missing,
    Out,
    Second,
    Sheet,
    Split,
    Surfaces,
    Volume,
    method_option,
)
from simstudy.cli.analyze._running import run
from simstudy.cli.analyze._subject_options import (
    Adjust,
    Average,
    Columns,
    GroupTest,
    Ordered,
    Paired,
    SubjectAxis,
    Transform,
    Where,
)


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
    adjust: Adjust = None,
    paired: Paired = None,
    average: Average = None,
    where: Where = None,
    missing: Missing = None,
    id_column: Identifier = None,
    subjects: SubjectAxis = None,
    columns: Columns = None,
    ordered: Ordered = False,
    mask: Mask = None,
    volume: Volume = None,
    surfaces: Surfaces = None,
    transform: Transform = None,
    test: GroupTest = "welch",
    methods: Annotated[list[str] | None, method_option("groups", "neighbour_bh and mirror")] = None,
    alpha: Alpha = 0.05,
    bandwidth: Bandwidth = None,
    leave_one_out: LeaveOneOut = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Compare two groups of subjects at many features or voxels."""
    run(analysis.groups, context)
