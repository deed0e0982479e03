"""What an earlier release stored still opens."""

import shutil
from pathlib import Path

import pandas as pd

from simstudy.engine.run.replicate import Replicate
from simstudy.engine.store.parquet import read_metadata, read_replicates, read_table
from simstudy.engine.store.summary import summarise

FORMAT_1 = Path(__file__).parents[1] / "reference" / "format1"


def test_format_1_results_open_whole():
    folder = FORMAT_1 / "results/tiny"
    assert read_metadata(folder / "replicates.parquet")["config"]["grid"] == [{"mu": [2, 3]}]
    summary = summarise(read_replicates(folder / "replicates.parquet"), ["mu"])
    stored = pd.read_csv(folder / "summary.csv")
    pd.testing.assert_frame_equal(summary[stored.columns], stored, check_dtype=False)
    assert [len(read_table(block)) for block in folder.glob("blocks/*/*.parquet")] == [12]


def test_a_format_1_config_still_gives_its_numbers(project):
    shutil.copytree(FORMAT_1 / "config", project.folder / "config", dirs_exist_ok=True)
    study = project.load("tiny")
    scenarios = {scenario.values["mu"]: scenario for scenario in study.grid}
    for row in read_replicates(FORMAT_1 / "results/tiny/replicates.parquet").itertuples():
        replicate = Replicate(study, scenarios[row.mu], row.replicate)
        assert replicate.result(row.method).count == row.rejections
