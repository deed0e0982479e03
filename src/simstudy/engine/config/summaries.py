"""What is estimated from a method's replicates: the built-in summaries and a study's own."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simstudy.engine.config.calls import Place
from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.schema import StudyFile, SummaryEntry
from simstudy.engine.errors import unknown

OUTCOME_NAMES = {
    "fdp": "FDP",
    "fnp": "FNP",
    "power": "Power",
    "rejections": "Rejections",
    "false_rejections": "False rejections",
    "non_nulls": "Signals",
    "seconds": "Seconds",
}
"""What every replicate has a value of, besides the study's measures, with its label."""

_PROPORTIONS = ("fdp", "fnp", "power")
_FURTHER_KEY = {
    "quantile": "at",
    "exceedance": "above",
    "bias": "target",
    "rmse": "target",
    "coverage": "target",
}


@dataclass(frozen=True)
class Summary:
    """A statistic of the columns `of`. `constant` is its `at`, `above` or `target`."""

    kind: str
    of: tuple[str, ...]
    constant: float | str | None = None  # text names a column

    @property
    def is_rate(self) -> bool:
        """Whether it lies between 0 and 1."""
        if self.kind in ("mean", "quantile"):
            return self.of[0] in _PROPORTIONS
        return self.kind in ("ratio", "exceedance", "coverage")


STANDARD = {
    "fdr": Summary("mean", ("fdp",)),
    "mfdr": Summary("ratio", ("false_rejections", "rejections")),
    "power": Summary("mean", ("power",)),
    "rejections": Summary("mean", ("rejections",)),
}
# These give way to a study's measure, summary or grid parameter of the same name.
REPLACEABLE = {
    "fwer": Summary("exceedance", ("false_rejections",), 0),
    "fnr": Summary("mean", ("fnp",)),
    "fdx": Summary("exceedance", ("fdp",), 0.1),
}


def default_summaries(measures: Collection[str], columns: Collection[str]) -> dict[str, Summary]:
    """Return what every study with these measures and grid columns estimates."""
    means = {name: Summary("mean", (name,)) for name in measures}
    taken = {*measures, *columns}
    free = {name: s for name, s in REPLACEABLE.items() if taken.isdisjoint([name, *s.of])}
    return STANDARD | means | free


def read_summaries(
    spec: StudyFile,
    path: Path,
    grid: tuple[Scenario, ...],
    fixed: Mapping[str, Any],
    taken: Collection[str],
) -> dict[str, Summary]:
    """Return all of a study's summaries. `fixed` are the generator's arguments off the grid."""
    columns = list(grid[0].values)
    summaries = default_summaries(spec.measures, columns)
    for name, entry in spec.summaries.items():
        place = Place(path, f"summaries.{name}")
        if name in (*taken, *columns, *spec.measures) or name.endswith("_mcse"):
            raise place.error(f"{name!r} is the name of a result column")
        known = [*OUTCOME_NAMES, *spec.measures]
        _check_entry(entry, known, place)
        constant = getattr(entry, _FURTHER_KEY[entry.kind]) if entry.kind in _FURTHER_KEY else None
        if isinstance(constant, str):
            constant = _resolved(constant, known, grid, fixed, place / _FURTHER_KEY[entry.kind])
        summaries[name] = Summary(entry.kind, tuple(entry.of), constant)
    return summaries


def _check_entry(entry: SummaryEntry, known: list[str], place: Place) -> None:
    for name in entry.of:
        if name not in known:
            raise (place / "of").error(unknown("outcome or measure", name, known))
    if entry.kind == "coverage" and len(entry.of) != 2:
        raise (place / "of").error("coverage needs the interval's two ends: [lower, upper]")
    if entry.kind != "coverage" and len(entry.of) != 1:
        raise (place / "of").error("takes one name")
    for key in ("at", "above", "target"):
        is_needed = key == _FURTHER_KEY.get(entry.kind)
        if is_needed and getattr(entry, key) is None:
            raise (place / key).error(f"a summary of kind {entry.kind!r} needs this key")
        if not is_needed and getattr(entry, key) is not None:
            raise (place / key).error(f"has no meaning in a summary of kind {entry.kind!r}")


def _resolved(
    text: str, known: list[str], grid: tuple[Scenario, ...], fixed: Mapping[str, Any], place: Place
) -> float | str:
    """Return the number that ``$name`` stands for, or the column in which it varies."""
    if not text.startswith("$"):
        if text not in known:
            problem = unknown("outcome or measure", text, known)
            raise place.error(f"{problem} (a parameter is written $name)")
        return text
    name = text[1:]
    is_varied = name in grid[0].values
    if not is_varied and name not in fixed:
        raise place.error(unknown("parameter", name, [*grid[0].values, *fixed]))
    for value in [scenario.values[name] for scenario in grid] if is_varied else [fixed[name]]:
        if type(value) not in (int, float):
            raise place.error(f"{text} should be a number, not {value!r}")
    return name if is_varied else fixed[name]
