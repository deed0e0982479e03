"""``simstudy check``."""

from pathlib import Path
from typing import Annotated

import typer

from simstudy.engine.errors import UserError, unknown


def check(
    function: Annotated[
        str,
        typer.Argument(help="file.py:name or package.module:name, or a method of the --study."),
    ],
    needs: Annotated[
        list[str] | None, typer.Option(help="An input to pass although it has a default.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Also ask what the library's methods promise.")
    ] = False,
    study: Annotated[
        str | None, typer.Option(help="Take the data from this study's generator.")
    ] = None,
) -> None:
    """Put a method through the contract tests."""
    if strict and study:
        raise UserError("--strict uses made-up data, so it does not go with --study")
    try:
        if study:
            remarks = _on_study(function, needs or [], study)
        else:
            remarks = _on_any_data(function, needs or [], strict)
    except AssertionError as error:
        print(error)
        if not study:
            print("If it is meant for other data, such as a design matrix, add --study NAME.")
        raise typer.Exit(1) from None
    print(f"{function} keeps the contract", *remarks, sep="\n")


def _on_any_data(reference: str, needs: list[str], strict: bool) -> list[str]:
    """Check on made-up data, or in the first study of this folder that has the other inputs."""
    from simstudy.engine.config.functions import load_function
    from simstudy.engine.config.settings import study_files
    from simstudy.engine.files import CONFIG
    from simstudy.testing._made_up import check_on_made_up_data

    try:
        function = load_function(reference)
    except ValueError as error:
        raise UserError(str(error)) from None
    try:
        return check_on_made_up_data(function, needs=needs, strict=strict)
    except ValueError as error:
        lacking = f"{error}; name a study whose generator provides it with --study"
    own = [name for name, file in study_files().items() if CONFIG not in file.parents]
    reasons = []
    for name in [] if strict else own:
        try:
            return _on_study(reference, needs, name)
        except UserError as error:
            reasons.append(f"Study {name} does not serve: {error}")
    raise UserError("\n".join([lacking, *reasons]))


def _on_study(reference: str, needs: list[str], name: str) -> list[str]:
    """Check a method with the options that the study gives it, if it lists it."""
    from simstudy.pipeline.opening import opened
    from simstudy.testing._on_study import check_function, check_in_study

    with opened(name, {}) as (study, _):
        listed = [
            method
            for method in study.methods.values()
            if reference == method.name or Path(reference) == Path(method.call.reference)
        ]
        if listed and listed[0].external:
            raise UserError(f"{reference!r} is a rule; try it with `simstudy run` at smoke scale")
        if listed and not needs:
            return [line for m in listed for line in check_in_study(study, m, m.name)]
        if not listed and ":" not in reference:
            raise UserError(unknown("method", reference, study.methods))
    return check_function(listed[0].call.reference if listed else reference, {"needs": needs}, name)
