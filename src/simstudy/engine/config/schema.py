"""The keys of the config files. `config/README.md` says what each means."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from simstudy.engine.config.moved import with_current_function
from simstudy.engine.config.vectors import as_point

Scale = Literal["smoke", "quick", "paper"]
Scalar = bool | int | float | str | None
Point = Annotated[Scalar, BeforeValidator(as_point)]
Where = dict[str, Scalar | list[Point]]

NAME_PATTERN = r"[A-Za-z][A-Za-z0-9_.-]{0,63}"
MOST_REPLICATES = 10_000_000


def matches(values: Mapping[str, Any], where: Where) -> bool:
    """Tell whether each key of `where` has its value, or one of its values."""
    return all(values.get(key) in as_list(wanted) for key, wanted in where.items())


def as_list(value: Any) -> list[Any]:
    """Let a single value stand for a list of one."""
    return list(value) if isinstance(value, list | tuple) else [value]


def check_name(name: str) -> str:
    """Refuse a name that is unfit for a path; labels are the place for free text."""
    if not re.fullmatch(NAME_PATTERN, name):
        raise ValueError(
            f"{name!r} is no valid name: use up to 64 letters, digits, '_', '.' and '-', "
            "starting with a letter (a label may hold any text)"
        )
    return name


def _whole(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"should be a whole number, not {value!r}")
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _per_scale(value: Any) -> Any:
    return value if isinstance(value, dict) else dict.fromkeys(("smoke", "quick", "paper"), value)


Name = Annotated[str, AfterValidator(check_name)]
Texts = Annotated[list[str], BeforeValidator(as_list)]
Count = Annotated[int, Field(ge=1, le=MOST_REPLICATES), BeforeValidator(_whole)]
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Level = Annotated[float, Field(gt=0, lt=1)]
_EMPTY_IF_NULL = BeforeValidator(lambda value: {} if value is None else value)


class Strict(BaseModel):
    """A config entry that refuses keys it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Counts(Strict):
    """Replicates at each scale."""

    smoke: Count
    quick: Count
    paper: Count


CountsByScale = Annotated[Counts, BeforeValidator(_per_scale)]


class CallEntry(Strict):
    """A function and where its arguments come from."""

    use: str | None = None
    function: str | None = None
    needs: Texts = []
    inputs: dict[str, str] = {}
    options: dict[str, Any] = {}
    sources: Texts = []

    @model_validator(mode="before")
    @classmethod
    def _follow_moves(cls, entry: Any) -> Any:
        return with_current_function(entry)


class MeasureEntry(CallEntry):
    """A further result column."""

    methods: Texts | None = None


class SummaryEntry(Strict):
    """A statistic of the replicates, other than the means that every study has."""

    kind: Literal["mean", "sd", "quantile", "exceedance", "bias", "rmse", "coverage"]
    of: Texts
    at: Level | None = None
    above: float | str | None = None
    target: float | str | None = None


class MethodEntry(CallEntry):
    """A method, in a study or in the catalogue."""

    label: str | None = None
    only: Where = {}
    replicates: CountsByScale | None = None
    seconds_per_replicate: Seconds | None = None
    time_limit: Seconds | None = None
    everywhere: bool = True
    added: bool | None = None


class AddedMethodEntry(MethodEntry):
    """A method that joins studies from outside them. Its rule file declares `rule`."""

    rule: str | None = None
    studies: Texts


class GeneratorEntry(Strict):
    """A generator."""

    use: str | None = None
    function: str | None = None
    provides: Texts | None = None
    sources: Texts = []


class CostEntry(Strict):
    """How much longer than `seconds_per_replicate` some scenarios take."""

    where: Where
    times: Annotated[float, Field(gt=0, allow_inf_nan=False)]


class DataEntry(Strict):
    """The real data that a study reads."""

    files: Texts
    source: str
    optional: bool = False
    needed_by: Where = {}  # the scenarios that are left out if optional files are absent


class Inheritance(Strict):
    """The keys of a study's file that say what it takes from other files."""

    extends: Texts = []
    without: Texts = []
    variables: dict[str, Any] = {}


class StudyFile(Inheritance):
    """A file in ``config/studies``. The report layer checks the last five keys."""

    paper: Name
    title: str
    generator: Annotated[
        GeneratorEntry, BeforeValidator(lambda v: {"use": v} if isinstance(v, str) else v)
    ]
    parameters: Annotated[dict[str, Any], _EMPTY_IF_NULL] = {}
    grid: Annotated[list[dict[Name, Any]], BeforeValidator(as_list), Field(min_length=1)] = [{}]
    labels: Texts = []
    alpha: Level = 0.05
    replicates: CountsByScale
    seconds_per_replicate: Seconds = 0.1
    relative_cost: Annotated[list[CostEntry], BeforeValidator(as_list)] = []
    hypothesis: Literal["each", "global"] = "each"
    methods: Annotated[dict[Name, Annotated[MethodEntry, _EMPTY_IF_NULL]], _EMPTY_IF_NULL] = {}
    measures: dict[Name, Annotated[MeasureEntry, _EMPTY_IF_NULL]] = {}
    summaries: Annotated[dict[Name, SummaryEntry], _EMPTY_IF_NULL] = {}
    data: DataEntry | None = None
    figures: Any = None
    tables: Any = None
    claims: Any = None
    published: Any = None
    unavailable: Any = None


OUTPUT_KEYS = ("figures", "tables", "claims", "published", "unavailable")


class Catalogue(Strict):
    """A file in ``config/catalogue``."""

    generators: dict[Name, GeneratorEntry] = {}
    methods: dict[Name, MethodEntry] = {}
    fits: dict[Name, CallEntry] = {}
    measures: dict[Name, MeasureEntry] = {}


class Settings(Strict):
    """``config/config.yaml``, with the command line laid over it."""

    scale: Scale = "quick"
    studies: Texts = ["*"]
    replicates: Count | None = None
    max_replicates: Annotated[dict[str, Count], _EMPTY_IF_NULL] = {}
    seed: Annotated[int, Field(ge=0), BeforeValidator(_whole)] = 1
    data_dir: str | None = None
    block_seconds: Seconds = 60
    block_size: Count | None = None
    time_limit: Seconds | None = None
    isolate: bool = True
    retry_failed: bool = False
    methods: Annotated[dict[Name, AddedMethodEntry], _EMPTY_IF_NULL] = {}
