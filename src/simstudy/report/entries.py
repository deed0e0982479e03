"""The keys of figures, tables and claims. ``docs/figures.md`` and ``scorecard.md`` explain them."""
# ruff: noqa: RUF012  (pydantic copies defaults)

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from simstudy.engine.config.schema import Count, Name, Point, Scalar, Strict, Texts, Where, as_list

Number = Annotated[float, Field(allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Slack = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Bound = Number | Literal["alpha"]
SomeTexts = Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)]
Inches = Annotated[float, Field(ge=0.3, le=30)]
OfStudy = Literal["lines", "heatmap", "tradeoff", "distribution", "boxes"]
OfReplicate = Literal["profile", "strips", "map", "histogram", "scatter", "curves", "volume"]


class Panel(Strict):
    """What one pair of axes shows."""

    kind: Literal[OfStudy, OfReplicate] = "lines"
    where: Where = {}
    methods: SomeTexts | None = None
    x: str | None = None
    y: Texts = []
    by: str | None = None
    along: str | None = None
    x_label: str | None = None
    y_label: str | None = None
    categorical: bool = False
    log: bool = False
    log_x: bool = False
    log_y: bool = False
    linear_to: Positive | None = None
    limits: tuple[Number, Number] | None = None
    replicate: Annotated[int, Field(ge=0)] = 0
    show: Texts = []
    colour: str | None = None
    background: str | None = None
    arrow: str | None = None
    slice: list[Annotated[int, Field(ge=1)] | None] | None = None
    select: dict[str, bool | tuple[Number | None, Number | None]] = {}
    image: bool = False
    view: tuple[Number, Number] = (35, 30)
    bins: Annotated[int, Field(ge=1, le=1000)] = 20
    threshold: Number | None = None


class Facet(Panel):
    """A row or column of panels, or with `each` a run of them."""

    each: Texts = []
    title: str | None = None


def _as_facets(value: Any) -> list[Any]:
    return [{"each": entry} if isinstance(entry, str) else entry for entry in as_list(value)]


Facets = Annotated[list[Facet], BeforeValidator(_as_facets)]


class Output(Strict):
    """What figures and tables share."""

    name: Name
    caption: str
    paper: Name
    labels: dict[Scalar, str] = {}
    gallery: bool = False


class Figure(Output, Panel):
    """A grid of panels."""

    rows: Facets = []
    columns: Facets = []
    wrap: Annotated[int, Field(ge=1)] | None = None
    share_y: Literal["row", "all", "none"] = "row"
    size: tuple[Inches, Inches] | None = None


class ColumnBlock(Strict):
    """Columns of a summary table."""

    metrics: Texts = []
    columns: Texts = []


class TableEntry(Output, ColumnBlock):
    """A table of summaries, or of the tests that each method rejects."""

    kind: Literal["summary", "discoveries"] = "summary"
    where: Where = {}
    methods: SomeTexts | None = None
    rows: Texts = []
    beside: list[ColumnBlock] = []
    percent: bool = False
    formats: dict[str, Annotated[str, Field(pattern=r"^,?\.\d{1,2}[efg]$")]] = {}
    names: str | None = None


class Subtrahend(Strict):
    """What a claim takes away from its metric."""

    method: str | None = None
    metric: str | None = None
    times: Number = 1


def _as_subtrahend(value: Any) -> Any:
    return {"method": value} if isinstance(value, str) else value


class Claim(Strict):
    """A statement that the replicates can bear out or contradict."""

    item: str
    text: str
    paper: Name
    kind: Literal["published", "claim", "expectation"] = "claim"
    chose_reading: bool = False

    metric: str
    methods: SomeTexts | None = None
    where: Where = {}
    minus: Annotated[Subtrahend | None, BeforeValidator(_as_subtrahend)] = None
    change: Annotated[dict[str, tuple[Point, Point]], Field(max_length=1)] = {}
    average: bool | Texts = False

    at_most: Bound | None = None
    at_least: Bound | None = None
    above: Bound | None = None
    below: Bound | None = None
    equals: Number | dict[str, Number] | None = None
    order: Annotated[list[SomeTexts], Field(min_length=2)] | None = None
    increasing: str | None = None
    decreasing: str | None = None

    somewhere: bool = False
    roughly: bool = False
    readings: dict[str, Annotated[list[Scalar], BeforeValidator(as_list), Field(min_length=1)]] = {}
    tolerance: Slack = 0
    their_replicates: Count | None = None
    allow_se: Positive | None = None
    precision: Positive | None = None


class PublishedFile(Strict):
    """A CSV file of a paper's own numbers."""

    file: str
    item: str
    where: Where = {}
    metrics: dict[str, str] = {}
    rounding: Slack = 0
    tolerance: Slack = 0
    chose_reading: bool = False
    pooled: bool = False
    correlation: Annotated[float, Field(ge=0, le=1)] = 0


class Unavailable(Strict):
    """A result of the paper that cannot be checked."""

    item: str
    text: str
    reason: str
