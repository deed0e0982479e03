"""Arrays of single replicates, recomputed for figures and tables."""

from typing import Any

import numpy as np

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Study
from simstudy.engine.errors import UserError, unknown
from simstudy.engine.run.replicate import Replicate

_FIELDS = ("rejected", "prior", "weights", "statistic")


class NoResult(Exception):
    """A method has no result here. The figure says so in its place."""


class Replays:
    """Draws each replicate once, however many panels show it."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._drawn: dict[tuple[int, int], Replicate] = {}

    def replicate(self, scenario: Scenario, number: int = 0) -> Replicate:
        """Return the replicate that the workflow computed under this number."""
        if (scenario.index, number) not in self._drawn:
            self._drawn[scenario.index, number] = Replicate(self.study, scenario, number)
        return self._drawn[scenario.index, number]

    def notes(self) -> list[str]:
        """Return what the generator says of its data, such as that they are synthetic."""
        replicates = list(self._drawn.values()) or [self.replicate(self.study.scenarios[0])]
        return list(dict.fromkeys(str(r.note) for r in replicates if r.note))


def owner_of(study: Study, name: str, method: str | None) -> tuple[str | None, str]:
    """Split an array's name into its method, which an input lacks, and its field."""
    if name == "truth" or name in study.generator.provides:
        return None, name
    owner, _, field = name.rpartition(".")
    return owner or method, field


def array_of(replicate: Replicate, name: str, method: str | None = None) -> np.ndarray:
    """Return ``truth``, an input, ``method.field``, or a field of `method`."""
    study = replicate.study
    owner, field = owner_of(study, name, method)
    if owner is None:
        if (value := replicate.input(field)) is None:
            raise NoResult(f"{field} is not known")
        return np.asarray(value)
    if study.methods[owner] not in study.methods_at(replicate.scenario):
        raise NoResult("not run")
    try:
        result = replicate.result(owner)
    except Exception as error:  # as in the simulation, one method's failure stops nothing else
        raise NoResult(f"failed ({type(error).__name__})") from error
    arrays: dict[str, Any] = {key: getattr(result, key) for key in _FIELDS} | dict(result.fitted)
    if arrays.get(field) is None:
        held = [key for key, value in arrays.items() if value is not None]
        raise UserError(f"method {owner!r}: {unknown('array', field, held)}")
    return np.asarray(arrays[field])
