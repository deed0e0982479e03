"""Each rule of the engine, through the real Snakemake."""

import os
import shutil
import signal
import time

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from simstudy.engine.files import WORKFLOW
from tests.project import numbers

MINE = {"function": "mine.py:bonferroni"}
FIGURE = {"name": "fig1", "caption": "Rates.", "x": "mu", "y": "fdr"}


def blocks(project):
    return {name: stamp for name, stamp in project.files().items() if "/blocks/" in name}


def new_rows(before, after):
    """Return the rows that were computed afresh: a reused row keeps its time to the nanosecond."""
    merged = after.merge(
        before[["mu", "replicate", "method", "seconds"]], how="left", indicator=True
    )
    return merged[merged["_merge"] == "left_only"]


def test_numbers_do_not_depend_on_cores_or_block_size(project):
    project.study(methods={"bh": None, "mine": MINE})
    whole = project.simulate(cores=1)
    assert len(blocks(project)) == 2
    shutil.rmtree(project.folder / "results")
    split = project.simulate("block_size=3", cores=2)
    assert len(blocks(project)) == 8
    assert_frame_equal(numbers(whole), numbers(split))


def test_a_killed_run_resumes_to_the_same_numbers(project):
    project.write(
        "mine.py",
        """
        import pathlib, time
        def bonferroni(p, alpha):
            if pathlib.Path("trap").exists() and list(pathlib.Path("results").rglob("s*.parquet")):
                pathlib.Path("caught").touch()
                time.sleep(120)
            return p <= alpha / p.size
        """,
    )
    project.study(methods={"mine": MINE})
    expected = project.simulate()
    shutil.rmtree(project.folder / "results")

    trap = project.write("trap", "")
    command = ["run", "results/toy/summary.csv", "--cores", "1", "--config", "block_size=4"]
    process = project.start(*command, start_new_session=True)
    try:
        while not (project.folder / "caught").exists():
            assert process.poll() is None, process.communicate()[0]
            time.sleep(0.05)
        assert "another run is writing" in project.cli(*command, succeeds=False)
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
    trap.unlink()

    finished = blocks(project)
    assert len(finished) == 1
    project.cli(*command)
    assert_frame_equal(numbers(project.replicates()), numbers(expected))
    assert finished.items() < blocks(project).items()


@pytest.mark.parametrize("keep_records", [True, False])
def test_each_change_reruns_just_what_it_should(project, keep_records):
    study = {"methods": {"bh": None, "mine": MINE}, "figures": [FIGURE, FIGURE | {"name": "fig2"}]}

    def rerun(*config):
        if not keep_records:
            shutil.rmtree(project.folder / ".snakemake")
        rows, files = project.replicates(), project.files()
        project.output = project.run(*config, cores=2)
        changed = {name for name, stamp in project.files().items() if files.get(name) != stamp}
        return new_rows(rows, project.replicates()), changed

    project.study(**study)
    project.run("scale=smoke", cores=2)

    rows, changed = rerun()
    assert set(rows["replicate"]) == {2, 3} and len(rows) == 8
    assert "figures/toy/fig1.png" in changed

    study["grid"] = {"mu": [1, 2, 3]}
    project.study(**study)
    rows, _ = rerun()
    assert set(rows["mu"]) == {1} and len(rows) == 8
    original = project.replicates()

    project.edit("mine.py", "p <= factor", "p <= 10 * factor")
    rows, _ = rerun()
    assert set(rows["method"]) == {"mine"} and len(rows) == 12
    assert not numbers(project.replicates()).equals(numbers(original))

    project.edit("mine.py", "p <= 10 * factor", "p <= factor")
    _, changed = rerun()
    assert not any("/blocks/" in name for name in changed)
    assert_frame_equal(project.replicates(), original)

    study["figures"][1]["y"] = "power"
    project.study(**study)
    _, changed = rerun()
    assert changed == {"figures/toy/fig2.pdf", "figures/toy/fig2.png", "results/report.html"}

    project.edit("mine.py", "    return", "    # a remark\n    return")
    assert rerun()[1] == set() and "Nothing to be done" in project.output


def test_a_file_asked_for_by_name_is_never_stale(project):
    project.simulate()
    shutil.rmtree(project.folder / ".snakemake")
    project.cli("run", "--config", "replicates=2", "--", "results/toy/summary.csv")
    assert project.replicates()["replicate"].max() == 1


def test_editing_a_library_method_reruns_that_method_alone(project, tmp_path):
    copy = tmp_path / "checkout"
    for folder in ("src", "config", "workflow", "profiles"):
        shutil.copytree(WORKFLOW / folder, copy / folder)
    for file in ("Snakefile", "environment.yml"):
        shutil.copy(WORKFLOW / file, copy)
    project.environment["PYTHONPATH"] = str(copy / "src")
    project.study(methods={"bh": None, "laws": None})
    before = project.simulate()
    project.edit(copy / "src/simstudy/methods/_bh.py", "as_level(alpha)", "as_level(alpha * 9)")
    after = project.simulate()
    assert set(new_rows(before, after)["method"]) == {"bh"}
    assert after["rejections"].sum() > before["rejections"].sum()


def test_a_method_that_raises_leaves_rows_and_is_counted_everywhere(project):
    project.edit("mine.py", "    return", "    assert p[-1] < 0.5, 'last too large'\n    return")
    project.study(methods={"bh": None, "mine": MINE}, replicates=10)
    rows = project.simulate()
    failed = rows[rows["error"].notna()]
    assert 0 < len(failed) < 20 and set(failed["method"]) == {"mine"}
    assert failed["error"].str.contains("last too large").all() and failed["fdp"].isna().all()
    assert f"'mine' failed on {len(failed)} of 20" in project.output
    summary = pd.read_csv(project.folder / "results/toy/summary.csv")
    assert summary["failures"].sum() == len(failed)
    assert (summary["failures"] + summary["replicates"] == 10).all()

    replayed = project.cli("replay", "toy", "--failed", succeeds=False)
    assert f"replicate {failed['replicate'].iloc[0]}," in replayed and "mine.py" in replayed

    project.edit("mine.py", "< 0.5", "< 0")
    assert "'mine' failed on every replicate" in project.run(succeeds=False)


def test_a_job_has_one_thread(project):
    project.write(
        "mine.py",
        """
        import numba, pyarrow
        def bonferroni(p):
            assert numba.config.NUMBA_NUM_THREADS == pyarrow.cpu_count() == 1
            return p < 0.01
        """,
    )
    project.environment = {"NUMBA_NUM_THREADS": "4", "OMP_NUM_THREADS": "4"}
    project.study(methods={"mine": MINE})
    assert project.simulate(cores=2)["error"].isna().all()


def test_a_mistake_stops_the_run_before_any_job(project):
    project.study(methods={"bh": None, "napa": None})
    output = project.run(succeeds=False)
    assert "toy.yaml: methods.napa: 'napa' needs 'aux'" in output and 'File "' not in output
    assert not project.files()


def test_a_study_without_its_data_is_skipped_with_the_source(project):
    output = project.run("studies=[napa_dti]")
    assert "Skipping napa_dti" in output and "refund" in output
    assert (project.folder / "results/report.html").exists()


def test_the_workflow_gives_the_published_counts_on_the_real_tracts(project, data_dir):
    project.run("studies=[napa_dti]", f"data_dir={data_dir}")
    counts = project.replicates("napa_dti").set_index("method")["rejections"]
    assert counts[["napa", "bh", "gap", "laws", "gap_laws"]].tolist() == [30, 0, 7, 25, 17]
