"""Expand a study's grid into scenarios."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from simstudy.engine.config.calls import Place
from simstudy.engine.config.functions import Function, accepts, checked_argument, parameters_of
from simstudy.engine.config.schema import Scalar, StudyFile, as_list
from simstudy.engine.config.vectors import as_argument, as_point
from simstudy.engine.errors import ConfigError, UserError, unknown
from simstudy.engine.store.digests import canonical

MOST_SCENARIOS = 10_000
_FROM_ENGINE = {"rng", "data_dir"}
_KINDS = "a number, text, boolean or null, or a list of these"


@dataclass(frozen=True, eq=False)
class Scenario:
    """One point of a grid."""

    index: int
    values: Mapping[str, Scalar]
    alpha: float
    arguments: Mapping[str, Any]  # of the generator, where they differ from its defaults
    in_smoke: bool

    def __str__(self) -> str:
        return ", ".join(f"{k}={v}" for k, v in self.values.items()) or "its only scenario"


def expand_grid(
    spec: StudyFile, file: Path, generator: Function, referenced: set[str]
) -> tuple[Scenario, ...]:
    """Return every scenario, in the order written. `referenced` are the options' ``$names``."""
    parts = [
        {key: [as_point(value) for value in as_list(values)] for key, values in part.items()}
        for part in spec.grid
    ]
    size = sum(math.prod(map(len, part.values())) for part in parts)
    if size > MOST_SCENARIOS:
        raise Place(file, "grid").error(f"has {size:,} scenarios; the limit is {MOST_SCENARIOS:,}")

    columns = list(dict.fromkeys(key for part in parts for key in part))
    if strays := set(spec.labels) - set(columns):
        raise Place(file, "labels").error(unknown("grid parameter", min(strays), columns))
    not_passed = {"alpha", *spec.labels} | (referenced - parameters_of(generator).keys())
    fixed = {
        key: _checked(generator, key, value, Place(file, "parameters"))
        for key, value in spec.parameters.items()
    }
    defaults = defaults_of(generator)
    fallback = {key: as_point(value) for key, value in (defaults | fixed).items()}
    fallback["alpha"] = spec.alpha

    scenarios: dict[tuple[Scalar, ...], Scenario] = {}
    for number, part in enumerate(parts):
        place = Place(file, f"grid.{number}" if len(parts) > 1 else "grid")
        _check_part(part, place)
        passed = {
            key: _checked_points(generator, key, values, place)
            for key, values in part.items()
            if key not in not_passed
        }
        if lacking := parameters_of(generator).keys() - {*fallback, *passed, *_FROM_ENGINE}:
            raise place.error(f"the generator needs a value for {min(lacking)!r}")
        for key in columns:
            if key not in part and not isinstance(fallback.get(key), Scalar):
                raise place.error(
                    f"needs a value for {key!r}, which another part of the grid varies: "
                    f"{fallback[key]!r} is not {_KINDS}"
                )
        for combination in itertools.product(*part.values()):
            point = dict(zip(part, combination, strict=True))
            values = {key: point.get(key, fallback.get(key)) for key in columns}
            arguments = fixed | {key: checked[point[key]] for key, checked in passed.items()}
            scenario = Scenario(
                index=len(scenarios),
                values=values,
                alpha=point.get("alpha", spec.alpha),
                arguments=_without_defaults(arguments, defaults),
                in_smoke=all(_in_smoke(point[key], part[key]) for key in part),
            )
            if scenarios.setdefault(tuple(values.values()), scenario) is not scenario:
                raise place.error(f"({scenario}) appears twice; drop one, or give each a label")
    return tuple(scenarios.values())


def scenario_at(grid: Sequence[Scenario], point: Mapping[str, Any]) -> Scenario:
    """Return the scenario with these values. Several may match, if they have the same data."""
    found = list(grid)
    for key, value in point.items():
        if key not in grid[0].values:
            raise UserError(unknown("grid parameter", key, grid[0].values))
        held = ", ".join(dict.fromkeys(repr(scenario.values[key]) for scenario in found))
        wanted = as_point(value.tolist() if isinstance(value, np.ndarray) else value)
        found = [scenario for scenario in found if scenario.values[key] == wanted]
        if not found:
            raise UserError(f"no scenario has {key}={value!r}; here {key} is one of {held}")
    for other in found:
        if canonical(other.arguments) != canonical(found[0].arguments):
            keys = [key for key, value in other.values.items() if value != found[0].values[key]]
            raise UserError(
                f"several data sets match, such as ({found[0]}) and ({other}); "
                f"give a value for {' or '.join(map(repr, keys))}"
            )
    return found[0]


def defaults_of(generator: Function) -> dict[str, Any]:
    """Return the arguments that a generator has defaults for, with arrays as lists."""
    return {
        key: p.default.tolist() if isinstance(p.default, np.ndarray) else p.default
        for key, p in parameters_of(generator).items()
        if p.default is not p.empty
    }


def _check_part(part: Mapping[str, list[Any]], place: Place) -> None:
    for key, values in part.items():
        if not values:
            raise (place / key).error("needs at least one value")
        for value in values:
            if not isinstance(value, Scalar):
                raise (place / key).error(f"{value!r} is not {_KINDS}")
            if key == "alpha" and not (isinstance(value, float) and 0 < value < 1):
                raise (place / key).error(f"should be between 0 and 1, not {value!r}")


def _checked_points(
    generator: Function, key: str, points: list[Scalar], place: Place
) -> dict[Scalar, Any]:
    """Return the generator's argument at each point of a grid parameter."""
    try:
        return {point: _checked(generator, key, as_argument(point), place) for point in points}
    except ConfigError as error:
        try:
            _checked(generator, key, points, place)
        except ConfigError:
            raise error from None
        hint = f"a list in a grid gives several scenarios; one vector is written [{points}]"
        raise (place / key).error(f"{error.problem} ({hint})") from None


def _checked(generator: Function, key: str, value: Any, place: Place) -> Any:
    if key in _FROM_ENGINE:
        raise (place / key).error("the engine supplies this argument")
    if not accepts(generator, key):
        valid = parameters_of(generator).keys() - _FROM_ENGINE
        raise (place / key).error(unknown("parameter", key, valid))
    try:
        return checked_argument(generator, key, value)
    except ValueError as error:
        raise (place / key).error(error) from None


def _without_defaults(arguments: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """Spelling out a default, or giving the generator a new option, must not change the seed."""
    return {
        key: value
        for key, value in arguments.items()
        if key not in defaults or canonical(value) != canonical(defaults[key])
    }


def _in_smoke(value: Scalar, values: list[Scalar]) -> bool:
    return isinstance(value, str | bool | None) or value in (values[0], values[-1])
