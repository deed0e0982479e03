"""Results for the report's tests, made without Snakemake."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from simstudy.engine.config.settings import load_settings
from simstudy.engine.run.blocks import run_block
from simstudy.engine.store.collect import collect
from simstudy.engine.store.inventory import missing_blocks, stored_blocks, write_block
from simstudy.engine.store.parquet import write_table
from simstudy.report.scorecard.gathering import judge_study
from simstudy.report.study_results import StudyResults

RESULTS, FIGURES = Path("results"), Path("figures")
ODD_LABEL = "<b>50%_A&B</b> $x$"

METHODS = """
import numpy as np

from simstudy.methods import Discoveries

def bonferroni(p, alpha):
    return Discoveries(p <= alpha / p.size, prior=np.where(p < 0.1, 0.5, 0.01))

def everything(p):
    return p <= 1

def fragile(p):
    if p.flat[-1] < 0.5:
        raise ValueError("<script>unlucky</script>")
    return p < 0.001
"""


def mine(name, **keys):
    return {"function": f"ours.py:{name}", **keys}


def simulate(project, name="toy", settings=None, **changes):
    """Write a study, run it, and return it."""
    settings = settings or {}
    project.write("ours.py", METHODS)
    project.study(name, **changes)
    return run(project.load(name, **settings), settings)


def run(study, settings=None):
    settings = load_settings(settings or {})
    for block in missing_blocks(study, stored_blocks(study, RESULTS), settings):
        write_block(block, run_block(block), RESULTS)
    collect(study, RESULTS)
    return study


def fabricate(study, outcome):
    """Store ``outcome(values, method)`` as the FDP and power of each replicate."""
    parts = []
    for scenario in study.scenarios:
        for method in study.methods_at(scenario):
            values = np.asarray(outcome(scenario.values, method.name), dtype=float)
            columns = {"replicate": np.arange(len(values)), "method": method.name}
            columns |= {"rejections": 100, "false_rejections": np.round(100 * values)}
            columns |= {"fdp": values, "power": values, "seconds": 0.01, "error": None}
            parts.append(pd.DataFrame({**scenario.values, **columns}))
    table = pa.Table.from_pandas(pd.concat(parts), preserve_index=False)
    write_table(table, RESULTS / study.name / "replicates.parquet", {"packages": {}})
    return StudyResults(study, RESULTS)


def sample(mean, error, count=100):
    """Return values with just this mean and standard error."""
    return mean + np.resize([-1.0, 1.0], count) * error * np.sqrt(count - 1)


def judged(study):
    return list(judge_study(study, StudyResults(study, RESULTS)))
