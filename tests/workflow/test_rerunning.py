"""Forcing, deleting and retrying do what they say, through the real Snakemake."""

import fcntl
import shutil
import subprocess
import sys

from tests.engine.running import of, simulate, with_method

# No digest can see an environment variable.
HIDDEN = "import os\ndef f(p): return p < float(os.environ.get('CUT', 0))"
SUMMARY = "results/toy/summary.csv"


def with_a_moved_block(project):
    """Store rows in blocks whose names describe an earlier grid, and more than a run wants."""
    with_method(project, HIDDEN, grid={"mu": [3]})
    simulate(project, replicates=8, block_size=4)
    with_method(project, HIDDEN, grid={"mu": [2, 3]})
    return simulate(project)[0]


def test_forceall_replaces_every_row_and_older_rows_never_return(project):
    with_a_moved_block(project)
    project.environment["CUT"] = "2"
    project.cli("run", SUMMARY, "--cores", "1", "--forceall")
    assert (of(project.replicates(), "mine")["rejections"] == 100).all()
    assert "Nothing to be done" in project.run(target=SUMMARY)
    assert (of(project.simulate("replicates=8"), "mine")["rejections"] == 100).all()
    assert "an earlier run was forced" in project.output


def test_forcing_one_rule_replaces_its_rows_alone(project):
    before = with_a_moved_block(project)
    project.environment["CUT"] = "2"
    project.cli("run", SUMMARY, "--cores", "1", "--forcerun", "simulate_mine")
    assert (of(project.replicates(), "mine")["rejections"] == 100).all()
    assert of(project.replicates(), "bh").equals(of(before, "bh"))


def test_delete_all_output_deletes_every_block(project):
    with_a_moved_block(project)
    project.study(methods={"bh": None})
    blocks = list(project.folder.rglob("*.parquet"))
    project.cli("run", "--delete-all-output", "--dry-run")
    assert all(block.exists() for block in blocks)
    project.cli("run", "--delete-all-output")
    assert not list(project.folder.rglob("*.parquet"))


def test_deleted_blocks_are_made_again_and_an_unseen_import_is_never_stale(project):
    project.write("dynk.py", "SHIFT = 0")
    with_method(project, HIDDEN + " + __import__('dynk').SHIFT")
    first = project.simulate()
    project.write("dynk.py", "SHIFT = 2")
    assert (of(project.simulate(), "mine")["rejections"] == 100).all()
    assert "Recomputing mine in toy: its code or data changed (dynk.py)." in project.output
    project.write("dynk.py", "SHIFT = 0")
    shutil.rmtree(project.folder / ".snakemake")
    assert project.simulate().equals(first) and "Simulating" not in project.output

    project.environment["CUT"] = "2"
    shutil.rmtree(project.folder / "results/toy/blocks/mine")
    assert (of(project.simulate(), "mine")["rejections"] == 100).all()


def test_every_run_reports_failures_until_they_are_retried(project):
    code = """
        import os
        print("on import")
        def f(p, liberal=False):
            print("chatter")
            assert not os.path.exists("outage") or p[-1] < 0.5, "no licence"
            return p < (2 if liberal else 0)
        """
    project.write("mine.py", code)
    project.settings(methods={"mine": {"function": "mine.py:f", "studies": ["toy"]}})
    option = "methods={mine: {options: {liberal: false}}}"
    outage = project.write("outage", "")
    rows = of(project.simulate(option), "mine")
    assert rows["rejections"].max() == 0
    assert "chatter" not in project.output and "on import" not in project.output
    (log,) = project.folder.glob("logs/toy/blocks/mine/*.log")
    assert "chatter" in log.read_text() and "no licence" in log.read_text()

    outage.unlink()
    output = project.run(option, target=SUMMARY)
    assert "Nothing to be done" in output and f"failed on {rows['error'].count()} of 8" in output
    assert project.simulate(option, "retry_failed=true")["error"].isna().all()
    assert "WARNING" not in project.output


def test_the_lock_holds_for_a_module_but_lets_a_dry_run_pass(project):
    project.write(
        "Snakefile",
        """
        from simstudy import SNAKEFILE
        module simstudy:
            snakefile: SNAKEFILE
        use rule * from simstudy as simstudy_*
        """,
    )
    command = [sys.executable, "-m", "snakemake", SUMMARY, "--nolock", "--cores", "1"]
    with project.write("results/.lock", "").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        refused = subprocess.run(command, capture_output=True, text=True)
        assert refused.returncode and "another run is writing" in refused.stderr
        assert subprocess.run([*command, "-n"], capture_output=True).returncode == 0
    assert not project.files()
