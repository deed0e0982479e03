"""``simstudy analyze regression``."""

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
    Identifier,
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
from simstudy.cli.analyze._subject_options import (
    Adjust,
    Average,
    Columns,
    Ordered,
    Predictor,
    SubjectAxis,
    Transform,
    Where,
)


def regression(
    context: typer.Context,
    file: Annotated[
        Path, Argument(help="A table, a 4D NIfTI or .npy file, or a folder of images.")
    ],
    out: Out,
    labels: Annotated[
        Path | None, text_option("A table of each subject's variables.", "FILE")
    ] = None,
    predictor: Predictor = None,
    adjust: Adjust = None,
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
    test: Annotated[
        Literal["pooled", "robust"],
        Option(help="Least squares, or one for unequal variances."),
    ] = "pooled",
    methods: Annotated[
        list[str] | None, method_option("regression", "neighbour_bh and mirror")
    ] = None,
    alpha: Alpha = 0.05,
    bandwidth: Bandwidth = None,
    leave_one_out: LeaveOneOut = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Relate many features or voxels to a predictor, or test their means against 0."""
    run(analysis.regression, context)
