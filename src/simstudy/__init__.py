"""Simulation studies of false discovery rate methods that use side information.

The public interface is what ``__all__`` lists here and in :mod:`simstudy.methods`,
:mod:`simstudy.statistics`, :mod:`simstudy.generators`, :mod:`simstudy.analysis` and
:mod:`simstudy.testing`. Everything else is private and may change.
"""

from importlib import import_module
from pathlib import Path

__all__ = ["SNAKEFILE", "Results", "__version__", "draw", "run"]
__version__ = "0.1.0"

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the workflow inside the package; a checkout has it at its root.
_ROOT = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]

SNAKEFILE = str(_ROOT / "Snakefile")
"""The workflow's Snakefile, for loading it as a Snakemake module."""


def __getattr__(name: str) -> object:
    """Load the engine on first use, so that importing a method does not."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("simstudy.pipeline.notebook"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
