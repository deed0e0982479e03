"""``simstudy check``."""

from typing import Annotated

import typer

from simstudy.engine.errors import UserError


def check(
    function: Annotated[str, typer.Argument(help="file.py:name or package.module:name.")],
    needs: Annotated[
        list[str] | None, typer.Option(help="An input to pass although it has a default.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Also ask what the library's methods promise.")
    ] = False,
) -> None:
    """Put a method through the contract tests."""
    from simstudy.engine.config.functions import load_function
    from simstudy.testing import check_method

    try:
        check_method(load_function(function), needs=needs or (), strict=strict)
    except ValueError as error:
        raise UserError(str(error)) from None
    except AssertionError as error:
        print(error)
        raise typer.Exit(1) from None
    print(f"{function} keeps the contract")
