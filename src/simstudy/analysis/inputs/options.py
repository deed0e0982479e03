"""The options that say which files hold the subjects' data, and what is what in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from simstudy.analysis._errors import InputError, check_choice
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import listed
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.link_vectors import TRIANGLES
from simstudy.analysis.roles.conditions import conditions

NONE = "none"  # answers a question that the reading step would otherwise stop to ask
TESTS = ("welch", "pooled", "normal", "robust")
TRANSFORMS = ("fisher", "log1p", "log-cpm", NONE)
_OTHER_NAMES = {"masks": "file", "scores": "labels", "column": "predictor"}  # of `lesions`


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """The input keywords of ``groups``, ``regression``, ``networks`` and ``lesions``."""

    file: Path | str
    second: Path | str | None = None
    labels: Path | str | None = None
    group: str | None = None
    predictor: str | None = None
    compare: Sequence[str] = ()
    split: float | None = None
    adjust: Sequence[str] = ()
    paired: str | None = None
    average: str | None = None
    where: Sequence[str] = ()
    test: str | None = None
    harm: str | None = None
    id_column: str | None = None
    subjects: str | None = None
    columns: Sequence[str] = ()
    ordered: bool = False
    missing: Sequence[str] = ()
    transform: str | None = None
    mask: Path | str | None = None
    volume: str | None = None
    surfaces: Sequence[Path | str] = ()
    nodes: Path | str | None = None
    drop_nodes: Sequence[str] = ()
    variable: str | None = None
    triangle: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    @classmethod
    def among(cls, keywords: Mapping[str, Any]) -> "InputOptions":
        """Pick the input options from all the keywords of a command."""
        known = {field.name for field in fields(cls)}
        given = {_OTHER_NAMES.get(name, name): value for name, value in keywords.items()}
        chosen = {k: v for k, v in given.items() if k in known and v is not None}
        for name in ("columns", "where", "missing", "surfaces"):
            if isinstance(chosen.get(name), str | int | float | Path):
                chosen[name] = [chosen[name]]
        chosen["missing"] = [str(code) for code in chosen.get("missing", ())]
        for name in ("compare", "adjust", "drop_nodes"):
            chosen[name] = listed(chosen.get(name, ()))
        return cls(**chosen)

    def __post_init__(self) -> None:
        check_choice("--subjects", self.subjects, ("rows", "columns"))
        check_choice("--test", self.test, TESTS)
        check_choice("--transform", self.transform, TRANSFORMS)
        check_choice("--harm", self.harm, ("higher", "lower", "either"))
        check_choice("--decimal", self.decimal, (".", ","))
        if self.compare and (len(self.compare) != 2 or self.compare[0] == self.compare[1]):
            cause = f"two different groups are needed, not {tuple(self.compare)}"
            raise InputError("--compare", cause)
        if self.compare and self.split is not None:
            raise InputError("--split", "cannot be combined with --compare")
        check_choice("--triangle", self.triangle, TRIANGLES)
        conditions(self.where)
        forms_groups = self.group or self.compare or self.split is not None
        if self.predictor and (forms_groups or self.second or self.paired):
            raise InputError(
                "--predictor", "it replaces the groups, so drop what forms or pairs them"
            )
        if self.second and (forms_groups or (self.labels and not self.variable_names)):
            cause = "two files are the two groups, so drop --group, --labels, --compare and --split"
            raise InputError(self.second, cause)

    def open_files(self, journal: Journal) -> list[Path]:
        """Record the one file of measurements, or the two."""
        paths = [journal.open(path) for path in (self.file, self.second) if path is not None]
        if len(paths) == 2 and paths[0].resolve() == paths[1].resolve():
            raise InputError(paths[1], "the same file is given for both groups")
        return paths

    @property
    def terms(self) -> list[tuple[str, str | None]]:
        """Each adjusting variable's name, and "factor" or "number" if the user says which."""
        split = [term.rpartition(":") for term in self.adjust]
        return [
            (name, kind) if name and kind in ("factor", "number") else (term, None)
            for term, (name, _, kind) in zip(self.adjust, split, strict=True)
        ]

    @property
    def conditions(self) -> list[tuple[str, str]]:
        """The column and the value of each ``--where``."""
        return conditions(self.where)

    @property
    def variable_names(self) -> list[str]:
        """The columns that describe the subjects, and so are no features."""
        average = None if self.average == NONE else self.average
        named = [self.group, self.predictor, self.paired, average]
        return [*filter(None, named), *(name for name, _ in [*self.terms, *self.conditions])]

    @property
    def codes(self) -> tuple[str, ...]:
        """What stands for a missing measurement."""
        return tuple(code for code in self.missing if code != NONE)

    @property
    def asks_about_codes(self) -> bool:
        """Whether to stop at a value that looks like a code for missing."""
        return NONE not in self.missing

    @property
    def form(self) -> TableFormat:
        """How tables are written. Codes that are numbers are applied later, where they belong."""
        words = tuple(code for code in self.codes if as_number(code) is None)
        return TableFormat(self.encoding, self.decimal, self.sheet, missing=words)

    @property
    def numeric_codes(self) -> list[float]:
        """The codes for missing that are numbers."""
        return [number for code in self.codes if (number := as_number(code)) is not None]


def as_number(word: str) -> float | None:
    """Read a number with either decimal mark."""
    try:
        return float(word.replace(",", "."))
    except ValueError:
        return None
