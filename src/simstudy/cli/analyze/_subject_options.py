"""The options of the commands on subjects' data, and a way to lend them to another command."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal

from typer import Option

from simstudy.cli.analyze._options import text_option

Adjust = Annotated[
    list[str] | None,
    text_option("Columns to adjust for. Words are factors, as is NAME:factor.", "A,B"),
]
Paired = Annotated[str | None, text_option("The column that names each pair.", "COLUMN")]
Average = Annotated[
    str | None, text_option("Test each person's mean over the rows with their name.", "COLUMN")
]
Where = Annotated[
    list[str] | None, text_option("Use only these subjects; repeatable.", "COLUMN=VALUE")
]
Predictor = Annotated[str | None, text_option("The column whose slope is tested.", "COLUMN")]
SubjectAxis = Annotated[
    Literal["rows", "columns"] | None, Option(help="Where the subjects are in a table.")
]
Columns = Annotated[
    list[str] | None,
    text_option("The measurements: names, patterns (a*) or ranges (a:b).", "LIST"),
]
Ordered = Annotated[bool, Option("--ordered", help="The features lie along a line.")]
Transform = Annotated[
    Literal["log-cpm", "log1p", "fisher", "none"] | None,
    Option(help="For sequencing counts, other counts, or correlations."),
]
GroupTest = Annotated[
    Literal["welch", "pooled", "normal", "robust"],
    Option(help="With --adjust or --paired: least squares, unless robust. The papers use normal."),
]

_NOT_INPUT = ("context", "out", "methods", "alpha", "bandwidth", "leave_one_out")


def with_inputs_of(command: Callable[..., None]) -> Callable[[Callable[..., None]], Any]:
    """Give a command that ends in ``**inputs`` the arguments and input options of `command`."""

    def lend(function: Any) -> Any:
        own = inspect.signature(function).parameters
        lent = inspect.signature(command).parameters
        parameters = [p for name, p in lent.items() if name not in (*_NOT_INPUT, *own)]
        parameters += [p for p in own.values() if p.kind is not p.VAR_KEYWORD]
        by_keyword = [p.replace(kind=p.KEYWORD_ONLY) for p in parameters]
        function.__signature__ = inspect.Signature(by_keyword)
        function.__annotations__ = {p.name: p.annotation for p in parameters}
        return function

    return lend
