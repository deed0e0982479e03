"""Private: the ``simstudy`` command."""

import sys

import typer

from simstudy.cli import analyze, check, init, listing, rehearse, replay, run
from simstudy.engine.errors import UserError

app = typer.Typer(
    help="Simulation studies of FDR methods that use side information.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
)(run.run)
app.command("list")(listing.listing)
app.command()(init.init)
app.command()(replay.replay)
app.command()(check.check)
app.add_typer(analyze.app, name="analyze")
app.add_typer(rehearse.app, name="rehearse")


def main() -> None:
    """Run the command line; a user's mistake is one message and exit status 2."""
    try:
        app(prog_name="simstudy")
    except UserError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
