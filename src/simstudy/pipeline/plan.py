"""What a run should produce: everything that the rule files ask about."""

import math
import os
import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from simstudy.engine.config.catalogue import catalogue
from simstudy.engine.config.loading import load_study
from simstudy.engine.config.schema import Settings
from simstudy.engine.config.settings import select_studies, study_files
from simstudy.engine.config.study import Study
from simstudy.engine.errors import UserError, config_error, unknown
from simstudy.engine.run.blocks import Block, group_of
from simstudy.engine.store.block_files import StoredBlock, all_blocks, digest_of
from simstudy.engine.store.inventory import missing_blocks
from simstudy.engine.store.parquet import read_metadata
from simstudy.engine.store.reasons import reasons
from simstudy.pipeline import stamps
from simstudy.pipeline.layout import FIGURES, RESULTS, SETTINGS_VARIABLE
from simstudy.report.schema import read_outputs


class Plan:
    """The checked studies of a run, and the blocks that each still lacks."""

    def __init__(self, settings: Settings, *, reads_results: bool = True) -> None:
        self.settings = settings
        names = select_studies(settings.studies, "--config", "studies")
        self.studies = {name: load_study(name, settings) for name in names}
        self.outputs = {name: read_outputs(study) for name, study in self.studies.items()}
        self.active = {name: s for name, s in self.studies.items() if not s.skipped}
        self.figures = self._by_stem("figures")
        self.tables = self._by_stem("tables")
        self.forced: set[str] = set()  # the groups of blocks whose stored rows are to be replaced
        self._on_disk = {
            name: all_blocks(study, RESULTS) if reads_results else []
            for name, study in self.active.items()
        }
        self._check_caps()

    def export(self) -> None:
        """Tell the jobs which Python and which settings to use, with no shell quoting between."""
        os.environ["SIMSTUDY_PYTHON"] = sys.executable
        os.environ[SETTINGS_VARIABLE] = self.settings.model_dump_json(exclude_unset=True)

    def added_methods(self, *, external: bool) -> list[str]:
        """Return the names of the added functions, or of the added rules."""
        methods = (m for study in self.active.values() for m in study.methods.values())
        return sorted({m.name for m in methods if m.added and m.external == external})

    def blocks(self, name: str) -> list[str]:
        """Return the files that hold, or will hold, a study's rows."""
        paths = [block.path for block in self._kept(name) if block.tasks]
        return sorted(map(str, [*paths, *(RESULTS / block.path for block in self.missing(name))]))

    def missing(self, name: str) -> list[Block]:
        """Return the blocks that this run must make for a study."""
        return missing_blocks(self.study(name), self._kept(name), self.settings)

    def reasons(self, name: str) -> list[str]:
        """Return why stored rows of a study are computed again, unless that was forced."""
        planned = [b for b in self.missing(name) if group_of(b.methods[0]) not in self.forced]
        return reasons(self.study(name), self._on_disk[name], planned, RESULTS)

    def other_files(self, name: str) -> list[str]:
        """Return all that is among a study's blocks, but that no rule would make today."""
        claimed = {
            str(RESULTS / Block.named(self.active[name], block.path.stem).path)
            for block in self._on_disk[name]
            if block.tasks and _describes(self.active[name], block.path.stem)
        }
        files = [path for path in (RESULTS / name / "blocks").rglob("*") if path.is_file()]
        return sorted(set(map(str, files)) - claimed)

    def block_pattern(self) -> str:
        """Match the names of blocks that a job could make.

        A stored block may predate a change to the grid. Its rows are good, but its name no
        longer describes it, so no rule may claim it.
        """
        outdated = [
            block.path.stem
            for name, stored in self._on_disk.items()
            for block in stored
            if block.tasks and not _describes(self.active[name], block.path.stem)
        ]
        return f"(?!{one_of(outdated)})[^/]+"

    def minutes(self, name: str, block: str) -> int:
        """Return a time limit for a block: room for a slow machine, and for compiling."""
        return 5 + math.ceil(3 * Block.named(self.study(name), block).seconds / 60)

    def study(self, name: str) -> Study:
        """Return a study that this run carries out."""
        if name not in self.active:
            reason = self.studies[name].skipped if name in self.studies else "is not in 'studies'"
            raise UserError(f"study {name} {reason}")
        return self.active[name]

    def replicates(self) -> list[str]:
        """Return every study's table of replicates."""
        return [str(RESULTS / name / "replicates.parquet") for name in self.active]

    def inputs_of(self, drawings: Mapping[str, tuple[Study, Any]], stem: str) -> list[str]:
        """Return what a figure or table is made from."""
        folder = RESULTS / drawings[stem][0].name
        files = [str(folder / name) for name in ("replicates.parquet", "summary.csv")]
        return [*files, self.stamps[f"figures/{stem}"]]

    def drawings(self) -> list[str]:
        """Return the files of all figures and tables."""
        return [
            f"{FIGURES / stem}.{suffix}"
            for stems, suffixes in ((self.figures, ("pdf", "png")), (self.tables, ("csv", "tex")))
            for stem in stems
            for suffix in suffixes
        ]

    @cached_property
    def stamps(self) -> dict[str, str]:
        """The stamp of each output that has a fixed name; see :mod:`simstudy.pipeline.stamps`."""
        return stamps.stamps_of(self.studies, self.outputs, self.figures | self.tables)

    def missing_stamps(self) -> list[str]:
        """Return the stamps of the outputs that are out of date."""
        outdated = {f"results/{name}" for name in self.active if not self._is_collected(name)}
        return [s for key, s in self.stamps.items() if key in outdated or not Path(s).exists()]

    def _is_collected(self, name: str) -> bool:
        """Tell whether a study's table was made from just the rows that count now."""
        try:
            made_from = read_metadata(RESULTS / name / "replicates.parquet").get("blocks")
        except UserError:
            return False
        return made_from == digest_of(self._on_disk[name]) and not self.missing(name)

    def _kept(self, name: str) -> list[StoredBlock]:
        """Return the stored blocks, less the tasks that this run was forced to compute again."""
        study = self.study(name)
        if not self.forced:
            return self._on_disk[name]
        forced = {
            study.task(scenario, method)
            for scenario in study.scenarios
            for method in study.methods_at(scenario)
            if group_of(method) in self.forced
        }
        blocks = [replace(block, tasks=block.tasks - forced) for block in self._on_disk[name]]
        return [block for block in blocks if block.tasks or block.void.keys() - forced]

    def _by_stem(self, section: str) -> dict[str, tuple[Study, Any]]:
        found: dict[str, tuple[Study, Any]] = {}
        for name, study in self.active.items():
            for item in getattr(self.outputs[name], section):
                stem = f"{item.paper}/{item.name}"
                if stem in found:
                    other = found[stem][0].name
                    raise config_error(study.path, section, f"{other} makes {stem} too")
                found[stem] = (study, item)
        return found

    def _check_caps(self) -> None:
        known = {*study_files(), *catalogue().methods, *self.settings.methods}
        if self.settings.max_replicates.keys() - known:
            for name in study_files():
                study = self.studies.get(name) or load_study(name, self.settings)
                known.update(study.methods, (f"{name}/{method}" for method in study.methods))
        for name in self.settings.max_replicates.keys() - known:
            raise UserError(f"max_replicates: {unknown('study or method', name, known)}")


def one_of(names: Iterable[str]) -> str:
    """Return a wildcard constraint that matches just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


def _describes(study: Study, name: str) -> bool:
    try:
        Block.named(study, name)
    except UserError:
        return False
    return True
