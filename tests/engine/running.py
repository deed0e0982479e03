"""Run a project's study in this process, as the workflow's jobs would."""

from pathlib import Path

import pandas as pd

from simstudy.engine.config.functions import forget_edited_code
from simstudy.engine.config.settings import load_settings
from simstudy.engine.run.blocks import run_block
from simstudy.engine.store.collect import collect
from simstudy.engine.store.inventory import missing_blocks, stored_blocks, write_block

RESULTS = Path("results")


def plan(project, **overrides):
    forget_edited_code(always=True)
    study = project.load(**overrides)
    return missing_blocks(study, stored_blocks(study, RESULTS), load_settings(overrides))


def planned(project, **overrides):
    """Return the names of the methods that would run."""
    return {method.name for block in plan(project, **overrides) for method in block.methods}


def simulate(project, **overrides):
    """Return the replicates, and the lines about failures."""
    for block in plan(project, **overrides):
        write_block(block, run_block(block), RESULTS)
    failures = collect(project.load(**overrides), RESULTS)
    return project.replicates(), failures


def with_method(project, code, **study):
    """Let the study run BH and `f` of mine.py, which holds `code`."""
    project.write("mine.py", code)
    methods = {"bh": None, "mine": {"function": "mine.py:f"}}
    project.study(**{"methods": methods, "grid": {"mu": 3}} | study)


def of(rows, method):
    return rows[rows["method"] == method].reset_index(drop=True)


def summary():
    return pd.read_csv(RESULTS / "toy/summary.csv").set_index("method")
