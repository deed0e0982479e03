"""Write the project in which the engine runs a rehearsal."""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from simstudy.analysis._errors import InputError
from simstudy.analysis._hypotheses import Tests
from simstudy.analysis._procedures import listed
from simstudy.engine.config.functions import load_function, parameters_of
from simstudy.engine.config.schema import check_name
from simstudy.engine.errors import unknown
from simstudy.engine.files import atomic
from simstudy.generators._real_noise.source import NoiseSource
from simstudy.methods._declarations import DECLARATIONS, needing, suited_to

STUDY = "rehearsal"
NOISE = "noise.npz"
OUTPUTS = ("report.html", "picture.png", "summary.csv")
# The mean of t at a signal: from where hardly any is found to where nearly all are.
EFFECTS = {"clustered": [2, 3, 4, 6], "scattered": [3, 4, 6]}

_MARK = "# Written by `simstudy rehearse`, which writes it afresh each time.\n"
_AS_ANALYZED = "simstudy.analysis.rehearsal.as_analyzed"
_ONLY_IF_ASKED = ("fdr_smoothing", "gap_laws", "sabha")  # slow, or near relatives of LAWS
_GLOBAL_TESTS = ("max_test",)
_SECONDS_PER_VALUE = 1e-6  # all methods, roughly


def method_entries(command: str, asked: Iterable[str], tests: Tests) -> dict[str, dict[str, Any]]:
    """Return BH, neighbour_bh and the methods asked for; if none is built in, all that apply."""
    names = listed(asked)
    own = [name for name in names if ":" in name]
    lacking = [*tests.withheld, *([] if tests.grid else ["lattice", "covariates", "prior"])]
    applicable = [n for n in suited_to(command) if n not in (*needing(*lacking), *_GLOBAL_TESTS)]
    built_in = [name.lower().replace("-", "_") for name in names if name not in own]
    for name in built_in:
        if name not in applicable:
            problem = unknown("method", name, applicable)
            if name in DECLARATIONS:
                problem = f"{name} cannot be rehearsed on these data; {', '.join(applicable)} can"
            raise InputError("--method", f"{problem} (give your own as file.py:function)")
    built_in = built_in or [name for name in applicable if name not in _ONLY_IF_ASKED]
    entries = {
        name: {
            "function": f"{_AS_ANALYZED}:run",
            "options": {"method": name},
            "label": name,
            "added": False,
        }
        for name in ("bh", "neighbour_bh", *built_in)
    }
    for reference in own:
        name, entry = _own_entry(reference)
        while name in entries:
            name = f"own_{name}"
        entries[name] = entry
    return entries


def _own_entry(reference: str) -> tuple[str, dict[str, Any]]:
    location, _, name = reference.rpartition(":")
    try:
        function = load_function(reference)
        check_name(name)
    except ValueError as error:
        raise InputError("--method", str(error)) from None
    file = Path(*location.split(".")).with_suffix(".py")
    if location.endswith(".py") or file.is_file():  # the engine runs in another folder
        location = str((Path(location) if location.endswith(".py") else file).resolve())
    needs = ["mask"] if "mask" in parameters_of(function) else []
    return name, {"function": f"{location}:{name}", "needs": needs}


def write_project(
    folder: Path,
    noise: NoiseSource,
    tests: Tests,
    methods: dict[str, dict[str, Any]],
    alpha: float,
    replicates: int,
) -> None:
    """Write the noise, the study and the fit that its methods share."""
    assert tests.subjects
    design = tests.subjects.design
    grid = [{"pattern": "none", "effect": 0}]
    grid += [{"pattern": pattern, "effect": effects} for pattern, effects in EFFECTS.items()]
    study = {
        "paper": STUDY,
        "title": "Effects planted in your own noise",
        "generator": "real_noise",
        "data": {"files": [NOISE], "source": "simstudy rehearse"},
        "parameters": {
            "dataset": NOISE,
            "test": "logistic" if design.test == "logistic" else "linear",
        },
        "grid": grid,
        "alpha": alpha,
        "replicates": replicates,
        "seconds_per_replicate": 0.1 + _SECONDS_PER_VALUE * noise.values.size,
        "methods": methods,
    }
    options = {
        "test": design.test,
        "grouped": design.groups is not None and design.pairs is None,
        "on_grid": tests.grid is not None,
    }
    fits = {"tested": {"function": f"{_AS_ANALYZED}:tested", "options": options}}
    settings = folder / "config/config.yaml"
    _write_yaml(folder / f"config/studies/{STUDY}.yaml", study, _MARK)
    _write_yaml(folder / f"config/catalogue/{STUDY}.yaml", {"fits": fits}, _MARK)
    if not settings.exists():  # from then on it is the user's, who may add methods to it
        _write_yaml(settings, {"studies": [STUDY], "data_dir": "."}, "")
    with atomic(folder / NOISE) as partial:
        noise.save(partial)


def check_no_other_project(folder: Path) -> None:
    """Refuse a folder whose files a rehearsal would overwrite, unless a rehearsal made them."""
    study = folder / f"config/studies/{STUDY}.yaml"
    if study.is_file() and study.read_bytes().startswith(_MARK.encode()):
        return
    for name in ("config", "results", NOISE, *OUTPUTS):
        if (folder / name).exists():
            raise InputError(
                folder, f"it has a {name!r} that no rehearsal wrote; name a new folder"
            )


def _write_yaml(path: Path, content: dict[str, Any], heading: str) -> None:
    writer, text = YAML(typ="safe"), io.StringIO()
    writer.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    writer.dump(content, text)
    with atomic(path) as partial:
        partial.write_text(heading + text.getvalue(), encoding="utf-8")
