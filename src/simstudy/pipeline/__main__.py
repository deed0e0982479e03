"""The jobs that the rules start: ``python -m simstudy.pipeline JOB ARGUMENT...``.

Each imports only what it needs, because start-up is most of a small job.
"""

import json
import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path

from simstudy.engine.config.loading import load_study
from simstudy.engine.config.schema import Settings
from simstudy.engine.config.settings import select_studies, study_files
from simstudy.engine.config.study import Study
from simstudy.engine.errors import UserError
from simstudy.engine.run.blocks import Block, group_of, run_block
from simstudy.pipeline.layout import FIGURES, FORCED_VARIABLE, RESULTS, SETTINGS_VARIABLE

JOBS: dict[str, Callable[..., None]] = {}


def _job(function: Callable[..., None]) -> Callable[..., None]:
    JOBS[function.__name__.lstrip("_")] = function
    return function


def _settings() -> Settings:
    return Settings.model_validate_json(os.environ[SETTINGS_VARIABLE])


def _study(name: str) -> Study:
    return load_study(name, _settings())


def _studies() -> list[Study]:
    return [_study(name) for name in select_studies(_settings().studies, "--config", "studies")]


def _forced_at(block: Block) -> float:
    forced = json.loads(os.environ.get(FORCED_VARIABLE, "{}"))
    return forced.get(group_of(block.methods[0]), 0.0)


@_job
def _simulate(study: str, name: str) -> None:
    from simstudy.engine.store.inventory import write_block

    block = Block.named(_study(study), name)
    write_block(block, run_block(block), RESULTS, _forced_at(block))
    print(f"{block}, in {sum(os.times()[:4]):.1f} s")


@_job
def _export(study: str, name: str, tests: str) -> None:
    from simstudy.engine.run.exchange import write_tests

    write_tests(Block.named(_study(study), name), Path(tests))


@_job
def _score(study: str, name: str, decisions: str) -> None:
    from simstudy.engine.run.decisions import score_decisions
    from simstudy.engine.store.inventory import write_block

    try:
        block = Block.named(_study(study), name)
    except UserError:  # the rule may have run the edited code
        Path(decisions).unlink()
        raise
    write_block(block, score_decisions(block, Path(decisions)), RESULTS, _forced_at(block))
    print(block)


@_job
def _stamp(*stamps: str) -> None:
    from simstudy.pipeline.stamps import renew

    for stamp in stamps:
        renew(Path(stamp))


@_job
def _collect(study: str) -> None:
    from simstudy.engine.store.collect import collect

    for line in collect(_study(study), RESULTS):
        print(f"WARNING {line}")


@_job
def _figure(name: str, stem: str) -> None:
    from simstudy.report.figures.drawing import draw_figure
    from simstudy.report.schema import read_outputs

    study = _study(name)
    (figure,) = (f for f in read_outputs(study).figures if f"{f.paper}/{f.name}" == stem)
    draw_figure(study, figure, RESULTS, FIGURES / stem)


@_job
def _table(name: str, stem: str) -> None:
    from simstudy.report.schema import read_outputs
    from simstudy.report.tables.building import write_table

    study = _study(name)
    (table,) = (t for t in read_outputs(study).tables if f"{t.paper}/{t.name}" == stem)
    write_table(study, table, RESULTS, FIGURES / stem)


@_job
def _scorecard(path: str) -> None:
    from simstudy.report.scorecard.gathering import write_scorecard

    write_scorecard(_studies(), RESULTS, Path(path))


@_job
def _report(path: str) -> None:
    from simstudy.report.pages.html import write_report

    write_report(_studies(), RESULTS, FIGURES, Path(path))


@_job
def _page(path: str) -> None:
    from simstudy.report.pages.results_page import prune_gallery, write_results_page

    write_results_page(_studies(), RESULTS, FIGURES, Path(path).parent)
    prune_gallery([_study(name) for name in study_files()], Path(path).parent)


if __name__ == "__main__":
    try:
        JOBS[sys.argv[1]](*sys.argv[2:])
    except UserError as error:
        if error.__cause__:  # the user's own code raised, and they will want to see where
            traceback.print_exception(error.__cause__)
        sys.exit(f"ERROR {error}")
