"""The reference of the command line, from the help of the commands themselves."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import typer

from simstudy.cli import app


def reference() -> str:
    """Return Markdown with a section for each command."""
    return "\n" + "\n\n".join(_sections(typer.main.get_command(app), "simstudy")) + "\n"


def _sections(command: Any, name: str) -> Iterator[str]:
    if hasattr(command, "commands"):
        for word, below in command.commands.items():
            yield from _sections(below, f"{name} {word}")
        return
    context = typer.Context(command, info_name=name)
    yield f"## {name}"
    yield _plain(inspect.cleandoc(command.help))
    yield f"```text\n{name} {' '.join(command.collect_usage_pieces(context))}\n```"
    records = [parameter.get_help_record(context) for parameter in command.params]
    rows = [f"| `{_cell(flag)}` | {_plain(text)} |" for flag, text in filter(None, records)]
    if rows:
        yield "\n".join(["| Argument | Meaning |", "|---|---|", *rows])


def _cell(code: str) -> str:
    return code.replace("|", r"\|")


def _plain(text: str) -> str:
    """Keep help text from being read as Markdown."""
    return re.sub(r"([\\`*_<>\[\]|$])", r"\\\1", text)
