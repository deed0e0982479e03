"""``simstudy analyze networks``."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from simstudy import analysis
from simstudy.cli.analyze._options import (
    Alpha,
    Compare,
    Decimal,
    Encoding,
    Group,
    Identifier,
    Labels,
    Missing,
    Out,
    Second,
    Sheet,
    Split,
    method_option,
    text_option,
)
from simstudy.cli.analyze._running import run
from simstudy.cli.analyze._subject_options import (
    Adjust,
    Average,
    GroupTest,
    Paired,
    Predictor,
    Where,
)


def networks(
    context: typer.Context,
    file: Annotated[Path, Argument(help="Matrices in a .npy or .mat file, or a folder of tables.")],
    out: Out,
    second: Second = None,
    labels: Labels = None,
    group: Group = None,
    compare: Compare = None,
    split: Split = None,
    predictor: Predictor = None,
    adjust: Adjust = None,
    paired: Paired = None,
    average: Average = None,
    where: Where = None,
    missing: Missing = None,
    id_column: Identifier = None,
    nodes: Annotated[Path | None, text_option("The nodes' names, one in each row.", "FILE")] = None,
    drop_nodes: Annotated[
        list[str] | None, text_option("By name, or by number from 1.", "LIST")
    ] = None,
    variable: Annotated[str | None, text_option("The variable of a .mat file.", "NAME")] = None,
    triangle: Annotated[
        Literal["upper", "lower", "upper-diagonal", "lower-diagonal"] | None,
        Option(help="Which triangle, row by row, an array of subjects by links holds."),
    ] = None,
    transform: Annotated[
        Literal["fisher", "log1p"] | None, Option(help="For correlations, or for counts.")
    ] = None,
    test: GroupTest = "welch",
    methods: Annotated[list[str] | None, method_option("networks", "all")] = None,
    alpha: Alpha = 0.05,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Compare two groups of networks, as a whole and link by link."""
    run(analysis.networks, context)
