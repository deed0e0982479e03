"""The methods on your own files: each function reads, tests and returns an :class:`Analysis`.

These are the functions behind ``simstudy analyze``, whose options are their keywords. Bad or
ambiguous input raises a ``ValueError`` that names the file, the place and the cause.
"""

from typing import TYPE_CHECKING

from simstudy.numerics.exports import on_first_use

__all__ = ["Analysis", "groups", "lesions", "networks", "pvalues", "regression"]

if TYPE_CHECKING:
    from simstudy.analysis.commands.groups import groups
    from simstudy.analysis.commands.lesions import lesions
    from simstudy.analysis.commands.networks import networks
    from simstudy.analysis.commands.pvalues import pvalues
    from simstudy.analysis.commands.regression import regression
    from simstudy.analysis.output.result import Analysis
else:
    __getattr__ = on_first_use(
        __name__,
        __all__,
        {name: f"commands.{name}" for name in __all__} | {"Analysis": "output.result"},
    )

    def __dir__() -> list[str]:
        return __all__
