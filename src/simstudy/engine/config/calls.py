"""Bind a config entry to its function: where each argument comes from, and what code it runs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from simstudy.engine.config.catalogue import catalogue
from simstudy.engine.config.functions import (
    Function,
    accepts,
    checked_argument,
    load_function,
    parameters_of,
)
from simstudy.engine.config.live import is_live, live_function
from simstudy.engine.config.moved import with_current_arguments
from simstudy.engine.config.schema import CallEntry
from simstudy.engine.config.vectors import as_argument
from simstudy.engine.errors import ConfigError, config_error, unknown
from simstudy.engine.store.code_digest import code_digest
from simstudy.engine.store.digests import digest, files_digest
from simstudy.engine.store.scripts import reached_from_rule

Entry = TypeVar("Entry", bound=BaseModel)


@dataclass(frozen=True)
class Place:
    """A key of a config file."""

    file: Path | str
    key: str

    def __truediv__(self, key: str) -> "Place":
        return Place(self.file, f"{self.key}.{key}")

    def error(self, problem: object) -> ConfigError:
        """Return the error for a problem at this key."""
        return config_error(self.file, self.key, str(problem))


@dataclass(frozen=True, eq=False)
class Call:
    """A method, fit or measure, ready to be called. A rule has no `function`."""

    name: str
    place: Place
    function: Function | None
    code: str
    inputs: Mapping[str, str]
    options: Mapping[str, Any]
    fits: Mapping[str, "Call"] = field(default_factory=dict)
    supplied: tuple[str, ...] = ()  # by the engine: alpha, rng, result, truth
    reference: str = ""  # to its function, as the config has it
    untracked: tuple[str, ...] = ()  # what a rule uses, but its digest does not cover

    @property
    def with_fits(self) -> list["Call"]:
        """Itself, and all the fits that it rests on."""
        return [self, *(call for fit in self.fits.values() for call in fit.with_fits)]

    @property
    def references(self) -> set[str]:
        """The grid parameters that its options refer to."""
        own = {value[1:] for value in self.options.values() if _is_reference(value)}
        return own.union(*(fit.references for fit in self.fits.values()))

    def options_at(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return the options in a scenario, checked against the function's annotations."""
        options = {}
        for name, value in self.options.items():
            try:
                if _is_reference(value):
                    if value[1:] not in values:
                        raise ValueError(unknown("grid parameter", value[1:], values))
                    value = as_argument(values[value[1:]])
                options[name] = (
                    checked_argument(self.function, name, value) if self.function else value
                )
            except ValueError as error:
                raise (self.place / "options" / name).error(error) from None
        return options

    def key_at(self, values: Mapping[str, Any]) -> str:
        """Return the digest of all that decides its result, the data aside."""
        fits = {name: fit.key_at(values) for name, fit in self.fits.items()}
        stream = self.name if "rng" in self.supplied else None
        return digest(self.code, self.inputs, self.options_at(values), fits, stream)


def from_catalogue(name: str, entry: Entry, section: str, place: Place) -> Entry:
    """Fill an entry that has no function of its own from the catalogue's `section`."""
    given = {key: getattr(entry, key) for key in entry.model_fields_set}
    if given.get("function"):
        if given.get("use"):
            raise place.error("give either 'use' or 'function', not both")
        return entry
    entries = getattr(catalogue(), section)
    use = given.get("use") or name
    if use not in entries:
        raise place.error(unknown(section[:-1], use, entries))
    base = dict(entries[use])
    if use != name:
        base.pop("label", None)  # or a variant would be labelled as the original
    if "inputs" in given:
        given["inputs"] = with_current_arguments(use, given["inputs"])
    for key in ("options", "inputs"):
        if key in given:
            given[key] = base[key] | given[key]
    if "needs" in given:
        given["needs"] = base["needs"] + given["needs"]
    return entry.model_copy(update=base | given)


def load_code(reference: str, sources: Iterable[str], place: Place) -> tuple[Function, str]:
    """Return a function and the digest of the code that it runs."""
    if is_live(reference):
        return live_function(reference), digest(reference)
    try:
        function = load_function(reference)
    except ValueError as error:
        raise (place / "function").error(error) from None
    return function, digest(code_digest(reference), _sources_digest(sources, place))


def bind(
    name: str,
    entry: CallEntry,
    place: Place,
    provided: Iterable[str],
    suppliable: tuple[str, ...] = ("alpha", "rng"),
    within: tuple[str, ...] = (),
) -> Call:
    """Decide where each argument of the entry's function comes from; `within` are open fits."""
    assert entry.function
    function, code = load_code(entry.function, entry.sources, place)
    parameters = parameters_of(function)
    required = [key for key, p in parameters.items() if p.default is p.empty]
    wanted = {key: key for key in [*required, *entry.needs]} | entry.inputs
    supplied = tuple(key for key in suppliable if key in parameters and key not in entry.options)

    inputs, fits = {}, {}
    for argument, source in wanted.items():
        if argument in supplied or argument in entry.options:
            continue
        if not accepts(function, argument):
            raise place.error(
                f"{entry.function} has no argument {argument!r} to receive that input"
            )
        if source in catalogue().fits and source not in provided:
            if source in within:
                raise place.error(f"the fit {source!r} needs its own result")
            fit = catalogue().fits[source]
            fits[argument] = bind(source, fit, place, provided, within=(*within, source))
        else:
            inputs[argument] = _available(source, provided, name, place)
    return Call(name, place, function, code, inputs, entry.options, fits, supplied, entry.function)


def bind_rule(
    name: str, entry: CallEntry, rule: str, place: Place, provided: Iterable[str]
) -> Call:
    """Describe a method that is a Snakemake rule; the files that it reaches count too."""
    if not entry.needs:
        raise place.error("say which inputs it needs, such as needs=['p']")
    if getattr(entry, "time_limit", None):
        raise (place / "time_limit").error("a rule has none; put `timeout` in its command")
    reach = reached_from_rule(rule)
    code = digest(files_digest(reach.files), _sources_digest(entry.sources, place))
    is_seeded = "seed" in entry.needs and "seed" not in provided
    needs = [need for need in entry.needs if not (is_seeded and need == "seed")]
    return Call(
        name,
        place,
        None,
        code,
        {need: _available(need, provided, name, place) for need in needs},
        entry.options,
        supplied=("rng",) if is_seeded else (),
        untracked=tuple(reach.untracked),
    )


def _available(source: str, provided: Iterable[str], name: str, place: Place) -> str:
    if source not in provided:
        raise place.error(
            f"{name!r} needs {source!r}, which the study's generator does not provide "
            f"(it provides {', '.join(provided) or 'nothing'})"
        )
    return source


def _sources_digest(sources: Iterable[str], place: Place) -> str:
    for source in sources:
        if not Path(source).exists():
            raise (place / "sources").error(f"there is no file {source!r}")
    return files_digest(map(Path, sources))


def _is_reference(value: Any) -> bool:
    return isinstance(value, str) and value.startswith("$")
