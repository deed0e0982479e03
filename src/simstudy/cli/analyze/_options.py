"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from simstudy.methods._declarations import suited_to


def text_option(help_text: str, metavar: str, *names: str) -> Any:
    """Return an option whose value the help shows as `metavar`."""
    return Option(*names, help=help_text, metavar=metavar)


def method_option(command: str, default: str) -> Any:
    """Return ``--method``, with the methods that `command` offers."""
    names = ", ".join(suited_to(command))
    return text_option(
        f"Run beside BH; repeatable. One of {names}. Default: {default}.", "NAME", "--method"
    )


Out = Annotated[Path, text_option("The folder to write to.", "DIR")]
Alpha = Annotated[float, Option(help="The nominal false discovery rate.")]
Mask = Annotated[Path | None, text_option("A binary image of the voxels to test.", "FILE")]
Volume = Annotated[
    str | None, text_option("Which volume of a file that has several: from 1, or its label.", "N")
]
Surfaces = Annotated[
    list[Path] | None,
    text_option("The mesh of surface data; one for each hemisphere.", "FILE", "--surface"),
]
Missing = Annotated[
    list[str] | None, text_option("A code for a missing value, such as -9; repeatable.", "VALUE")
]
Bandwidth = Annotated[float | None, Option(help="Of LAWS, SABHA and NAPA, in lattice steps.")]
LeaveOneOut = Annotated[
    bool, Option("--leave-one-out", help="Keep each p-value out of its own spatial weight.")
]
Encoding = Annotated[str | None, text_option("A table's code page, such as cp1251.", "NAME")]
Decimal = Annotated[str | None, text_option("A table's decimal mark, '.' or ','.", "MARK")]
Sheet = Annotated[str | None, text_option("The sheet of a workbook.", "NAME")]
Second = Annotated[Path | None, Argument(help="The second group, if it has its own file.")]
Group = Annotated[str | None, text_option("The column that holds the groups.", "COLUMN")]
Labels = Annotated[Path | None, text_option("A table of each subject's group.", "FILE")]
Compare = Annotated[list[str] | None, text_option("The two groups to compare, in order.", "A,B")]
Split = Annotated[float | None, Option(help="Form the groups by cutting --group at this number.")]
Identifier = Annotated[
    str | None, text_option("The column that identifies subjects.", "COLUMN", "--id")
]
