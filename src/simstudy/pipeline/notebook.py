"""Run a study, or draw its data, from Python: ``simstudy.run`` and ``simstudy.draw``."""

import json
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from simstudy.engine.config.grid import scenario_at
from simstudy.engine.config.live import is_live
from simstudy.engine.config.schema import Settings
from simstudy.engine.config.study import Study
from simstudy.engine.errors import UserError, validate
from simstudy.engine.run.blocks import Block, run_block
from simstudy.engine.run.replicate import Replicate
from simstudy.engine.store.collect import collect, gather
from simstudy.engine.store.inventory import missing_blocks, stored_blocks, write_block
from simstudy.engine.store.parquet import read_metadata
from simstudy.engine.store.summary import paired_differences, summarise
from simstudy.pipeline.layout import RESULTS
from simstudy.pipeline.lock import holding_results
from simstudy.pipeline.opening import opened
from simstudy.pipeline.stamps import has_stamp


@dataclass(frozen=True, eq=False)
class Results:
    """A study's three result tables, with the columns of the files of these names.

    Attributes
    ----------
    replicates : DataFrame
        A row for each scenario, replicate and method.
    summary : DataFrame
        A row for each scenario and method: each metric, with its Monte Carlo standard error.
    paired : DataFrame
        A row for each scenario and ordered pair of methods: their differences on the same data.
    """

    replicates: pd.DataFrame
    summary: pd.DataFrame
    paired: pd.DataFrame

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name} {len(frame):,}" for name, frame in vars(self).items())
        return f"<Results, in rows: {sizes}>"


def run(study: str | Mapping[str, Any], **settings: Any) -> Results:
    """Run a study in this process, with the numbers that ``simstudy run`` gives.

    Rows that ``results/`` in the working folder holds are reused, and new ones are added to it.
    Files that were edited since the last call are read again.

    Parameters
    ----------
    study : str or mapping
        A study's name, or the keys of a study's file, where `paper` and `title` are optional.
        A generator, method or measure may be a function object. Such a function can depend on
        anything in the session, so its rows are computed on every call and never stored.
    **settings
        Keys of ``config/config.yaml``, such as `replicates`, `scale`, `seed` and `data_dir`.

    Returns
    -------
    Results
        The data frames `replicates`, `summary` and `paired`. A warning tells of any failures.

    Examples
    --------
    >>> import contextlib, tempfile
    >>> import simstudy
    >>> def bonferroni(p, alpha):
    ...     return p <= alpha / p.size
    >>> study = {
    ...     "generator": "lattice_signals",
    ...     "parameters": {"shape": "blocks", "mu": 3, "pi0": 0.9},
    ...     "methods": {"bh": None, "bonferroni": bonferroni},
    ... }
    >>> with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    ...     results = simstudy.run(study, replicates=5)
    >>> results.summary["method"].tolist()
    ['bh', 'bonferroni']
    """
    with opened(study, settings) as (loaded, chosen), tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        has_file = isinstance(study, str) and not _has_live(loaded, *loaded.methods)
        blocks = missing_blocks(loaded, stored_blocks(loaded, RESULTS), chosen)
        if rules := [block for block in blocks if block.methods[0].external]:
            if not has_file:
                raise _cannot_run_rule(rules[0].methods[0].name)
            _run_rules(rules, chosen, scratch)
        with holding_results():
            for block in blocks:
                if block not in rules:
                    is_kept = not _has_live(loaded, *(method.name for method in block.methods))
                    write_block(block, run_block(block), RESULTS if is_kept else scratch)
            # The workflow's own result files stay, since its figures and report rest on them.
            if has_file and not has_stamp(loaded.name):
                collect(loaded, RESULTS)
            _, frame, about = gather(loaded, scratch, RESULTS)
    for line in about["failures"]:
        warnings.warn(line if has_file else line.partition(" `simstudy replay")[0], stacklevel=2)
    for line in about["untracked"]:
        warnings.warn(f"changes to this would go unseen: {line}", stacklevel=2)
    summary = summarise(frame, loaded.columns, loaded.summaries)
    return Results(frame, summary, paired_differences(frame, loaded.columns))


def draw(study: str | Mapping[str, Any], *, replicate: int = 0, **point: Any) -> dict[str, Any]:
    """Return the data that the methods of a study see in one replicate.

    Parameters
    ----------
    study : str or mapping
        As for :func:`run`.
    replicate : int
        The replicate's number, from 0.
    **point
        Values of enough grid parameters to leave one data set. Also `data_dir` and `seed`. The
        default seed is that of the workflow's stored results, or else the configured one.

    Returns
    -------
    dict
        ``truth``, and every input that the generator provides.

    Examples
    --------
    >>> import simstudy
    >>> data = simstudy.draw("laws_fig2", replicate=3, varied="mu", mu=3)
    >>> data["p"].shape
    (5000,)
    """
    if isinstance(replicate, bool) or not hasattr(replicate, "__index__") or replicate < 0:
        raise UserError(f"replicate should be a whole number from 0, not {replicate!r}")
    settings = {"data_dir": point.pop("data_dir")} if "data_dir" in point else {}
    with opened(study, settings | {"replicates": 1}) as (loaded, _):
        table = RESULTS / loaded.name / "replicates.parquet"
        if "seed" in point and "seed" not in loaded.columns:
            given = validate(Settings, {"seed": point.pop("seed")}, "settings")
            loaded = replace(loaded, seed=given.seed)
        elif isinstance(study, str) and has_stamp(study) and table.exists():
            loaded = replace(loaded, seed=read_metadata(table)["seed"])
        drawn = Replicate(loaded, scenario_at(loaded.grid, point), int(replicate))
        return {name: drawn.input(name) for name in ("truth", *loaded.generator.provides)}


def _has_live(study: Study, *methods: str) -> bool:
    return any(is_live(ref) for name in methods for ref in study.own_code(study.methods[name]))


def _run_rules(blocks: list[Block], settings: Settings, scratch: Path) -> None:
    """Have the workflow make the blocks of methods that are rules."""
    name = blocks[0].study.name
    config = scratch / "settings.json"
    keys = settings.model_dump(mode="json", exclude_unset=True)
    config.write_text(json.dumps(keys | {"studies": [name]}))
    targets = [str(RESULTS / block.path) for block in blocks]
    command = ["-P", "-m", "simstudy.cli", "run", *targets, "--cores", "1", "--configfile", config]
    done = subprocess.run(
        [sys.executable, *map(str, command)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    if done.returncode:
        raise UserError(f"the rules of study {name} failed:\n{done.stdout[-3000:]}")


def _cannot_run_rule(method: str) -> UserError:
    return UserError(
        f"method {method!r} is a rule, and the workflow that runs rules cannot see a mapping or a "
        "function object. Put the study and its functions in files, or leave the rule out with "
        f"methods={{{method!r}: {{'studies': []}}}}"
    )
