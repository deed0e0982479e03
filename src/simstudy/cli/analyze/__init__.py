"""``simstudy analyze``. The options of each command are the keywords of its function."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

from simstudy.cli.analyze.groups import groups
from simstudy.cli.analyze.lesions import lesions
from simstudy.cli.analyze.networks import networks
from simstudy.cli.analyze.pvalues import pvalues
from simstudy.cli.analyze.regression import regression

app = typer.Typer(help="Run the methods on your own data.", no_args_is_help=True)
for command in (pvalues, groups, regression, networks, lesions):
    app.command()(command)


@app.command()
def examples(folder: Annotated[Path, Argument(help="Where to put them.")]) -> None:
    """Write a simulated data set for each command."""
    from simstudy.analysis.commands.examples import write_examples

    print(*write_examples(folder), sep="\n")
