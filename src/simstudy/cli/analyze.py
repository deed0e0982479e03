"""``simstudy analyze``. The options of each command are the keywords of its function."""

import shutil
import sys
import textwrap
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

from simstudy import analysis
from simstudy.analysis._offered import OFFERED

app = typer.Typer(help="Run the methods on your own data.", no_args_is_help=True)


def _text(help_text: str, metavar: str, *names: str) -> Any:
    return Option(*names, help=help_text, metavar=metavar)


def _methods(command: str, default: str) -> Any:
    names = ", ".join(OFFERED[command])
    return _text(
        f"Run beside BH; repeatable. One of {names}. Default: {default}.", "NAME", "--method"
    )


Out = Annotated[Path, _text("The folder to write to.", "DIR")]
Alpha = Annotated[float, Option(help="The nominal false discovery rate.")]
Mask = Annotated[Path | None, _text("A binary image of the voxels to test.", "FILE")]
Bandwidth = Annotated[float | None, Option(help="Of LAWS, SABHA and NAPA, in lattice steps.")]
LeaveOneOut = Annotated[
    bool, Option("--leave-one-out", help="Keep each p-value out of its own spatial weight.")
]
Encoding = Annotated[str | None, _text("A table's code page, such as cp1251.", "NAME")]
Decimal = Annotated[str | None, _text("A table's decimal mark, '.' or ','.", "MARK")]
Sheet = Annotated[str | None, _text("The sheet of a workbook.", "NAME")]
Second = Annotated[Path | None, Argument(help="The second group, if it has its own file.")]
Group = Annotated[str | None, _text("The column that holds the groups.", "COLUMN")]
Labels = Annotated[Path | None, _text("A table of each subject's group.", "FILE")]
Compare = Annotated[list[str] | None, _text("The two groups to compare, in order.", "A,B")]
Split = Annotated[float | None, Option(help="Form the groups by cutting --group at this number.")]
Identifier = Annotated[str | None, _text("The column that identifies subjects.", "COLUMN", "--id")]


@app.command()
def pvalues(
    context: typer.Context,
    file: Annotated[Path, Argument(help="A table, or a NIfTI or .npy map.")],
    out: Out,
    methods: Annotated[
        list[str] | None, _methods("pvalues", "mirror, given side information")
    ] = None,
    alpha: Alpha = 0.05,
    column: Annotated[str | None, _text("The column to test.", "NAME")] = None,
    kind: Annotated[Literal["p", "z"] | None, Option(help="What the values are.")] = None,
    df: Annotated[
        float | None, Option(help="They are t-values with these degrees of freedom.")
    ] = None,
    coordinates: Annotated[list[str] | None, _text("Columns that place the tests.", "X,Y")] = None,
    covariates: Annotated[
        list[str] | None, _text("A column, or a file for a map; repeatable.", "NAME", "--covariate")
    ] = None,
    mask: Mask = None,
    bandwidth: Bandwidth = None,
    leave_one_out: LeaveOneOut = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Test a table or a map of p-values or z-values."""
    _run(analysis.pvalues, context)


@app.command()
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
        list[str] | None, _text("The measurements: names, patterns (a*) or ranges (a:b).", "LIST")
    ] = None,
    ordered: Annotated[bool, Option("--ordered", help="The features lie along a line.")] = False,
    mask: Mask = None,
    test: Annotated[
        Literal["welch", "pooled", "normal"], Option(help="The papers use normal.")
    ] = "welch",
    methods: Annotated[list[str] | None, _methods("groups", "mirror")] = None,
    alpha: Alpha = 0.05,
    bandwidth: Bandwidth = None,
    leave_one_out: LeaveOneOut = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Compare two groups of subjects at many features or voxels."""
    _run(analysis.groups, context)


@app.command()
def networks(
    context: typer.Context,
    file: Annotated[Path, Argument(help="Matrices in a .npy or .mat file, or a folder of tables.")],
    out: Out,
    second: Second = None,
    labels: Labels = None,
    group: Group = None,
    compare: Compare = None,
    split: Split = None,
    id_column: Identifier = None,
    nodes: Annotated[Path | None, _text("The nodes' names, one in each row.", "FILE")] = None,
    drop_nodes: Annotated[list[str] | None, _text("By name, or by number from 1.", "LIST")] = None,
    variable: Annotated[str | None, _text("The variable of a .mat file.", "NAME")] = None,
    transform: Annotated[
        Literal["fisher", "log1p"] | None, Option(help="For correlations, or for counts.")
    ] = None,
    test: Annotated[Literal["welch", "normal"], Option(help="The paper uses normal.")] = "welch",
    methods: Annotated[list[str] | None, _methods("networks", "all")] = None,
    alpha: Alpha = 0.05,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Compare two groups of networks, as a whole and link by link."""
    _run(analysis.networks, context)


@app.command()
def lesions(
    context: typer.Context,
    masks: Annotated[Path, Argument(help="A folder of binary NIfTI masks, one for each subject.")],
    scores: Annotated[Path, _text("A table of each subject's score.", "FILE")],
    out: Out,
    harm: Annotated[
        Literal["higher", "lower", "either"] | None,
        Option(help="Which scores are worse. Default: those that go with larger lesions."),
    ] = None,
    column: Annotated[str | None, _text("The column of the scores.", "NAME")] = None,
    id_column: Identifier = None,
    mask: Mask = None,
    methods: Annotated[
        list[str] | None, _methods("lesions", "wabh, ten_percent_rule and mirror")
    ] = None,
    alpha: Alpha = 0.05,
    bandwidth: Bandwidth = None,
    leave_one_out: LeaveOneOut = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
) -> None:
    """Map where lesions go with a worse score."""
    _run(analysis.lesions, context)


@app.command()
def examples(folder: Annotated[Path, Argument(help="Where to put them.")]) -> None:
    """Write a simulated data set for each command."""
    from simstudy.analysis.commands.examples import write_examples

    print(*write_examples(folder), sep="\n")


def _run(function: Any, context: typer.Context) -> None:
    from simstudy.analysis._journal import Journal
    from simstudy.analysis.output.writers import check_folder

    options = {name: value for name, value in context.params.items() if value is not None}
    out = Path(options.pop("out"))
    check_folder(out)
    result = function(**options, progress=True)
    with Journal(progress=True) as journal:
        journal.step(f"Writing to {out}")
        result.save(out)

    for note in result.notes:
        _say(note)
    print(f"\n{result.tests:,} tests at level {options['alpha']:g}")
    for name, count in result.rejections.items():
        print(f"  {name:<18}{count:>9,} rejected")
    print()
    for warning in result.warnings:
        _say(f"warning: {warning}")
    _say(f"Wrote {out / 'summary.json'} and the files that it lists.")


def _say(text: str) -> None:
    """Print a paragraph, whatever characters the terminal lacks."""
    if sys.stdout.isatty():
        text = textwrap.fill(text, shutil.get_terminal_size().columns, subsequent_indent="  ")
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="backslashreplace").decode(encoding))
