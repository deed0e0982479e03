"""``simstudy analyze lesions``."""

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
    Where,
)


def lesions(
    context: typer.Context,
    masks: Annotated[Path, Argument(help="A folder of binary NIfTI masks, one for each subject.")],
    scores: Annotated[Path, text_option("A table of each subject's score.", "FILE")],
    out: Out,
    harm: Annotated[
        Literal["higher", "lower", "either"] | None,
        Option(help="Which scores are worse. Default: those that go with larger lesions."),
    ] = None,
    column: Annotated[str | None, text_option("The column of the scores.", "NAME")] = None,
    id_column: Identifier = None,
    adjust: Adjust = None,
    where: Where = None,
    missing: Missing = None,
    mask: Mask = None,
    volume: Volume = None,
    surfaces: Surfaces = None,
    methods: Annotated[
        list[str] | None,
        method_option("lesions", "neighbour_bh, wabh, ten_percent_rule and mirror"),
    ] = None,
    alpha: Alpha = 0.05,
    bandwidth: Bandwidth = None,
    leave_one_out: LeaveOneOut = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Map where lesions go with a worse score."""
    run(analysis.lesions, context)
