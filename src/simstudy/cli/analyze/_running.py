"""Call a command's function, save its result and print it."""

import shutil
import sys
import textwrap
from pathlib import Path
from typing import Any

import typer


def run(function: Any, context: typer.Context) -> None:
    """Call `function` with the command's options as its keywords."""
    from simstudy.analysis._journal import Journal
    from simstudy.analysis.output.writers import check_folder

    options = {name: value for name, value in context.params.items() if value is not None}
    out = Path(options.pop("out"))
    check_folder(out)
    result = function(**options, progress=True)
    with Journal(progress=True) as journal:
        journal.step(f"Writing to {out}")
        files = result.save(out)

    for note in result.notes:
        say(note)
    print(f"\n{result.tests:,} tests at level {options['alpha']:g}")
    for name, count in result.rejections.items():
        standing = "exploratory" if name in result.exploratory else ""
        if name == result.recommended:
            standing = "recommended"
        print(f"  {name:<18}{count:>9,} rejected   {standing}".rstrip())
    print()
    for reason in dict.fromkeys(result.exploratory.values()):
        names = [name for name, its in result.exploratory.items() if its == reason]
        say(f"exploratory: {', '.join(names)}: {reason}")
    for warning in result.warnings:
        say(f"warning: {warning}")
    say(f"Wrote {out / 'summary.json'} and the files that it lists.")
    say(f"Start with {next(file for file in files if file.suffix == '.html')}.")


def say(text: str) -> None:
    """Print a paragraph, whatever characters the terminal lacks."""
    if sys.stdout.isatty():
        text = textwrap.fill(text, shutil.get_terminal_size().columns, subsequent_indent="  ")
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="backslashreplace").decode(encoding))
