"""A failure costs its own row or measure, is named, and can be tried again."""

import time

import psutil
import pytest

from simstudy.engine.errors import UserError
from simstudy.engine.run.blocks import Block
from simstudy.engine.store.remarks import Remarks
from tests.engine.running import of, plan, planned, simulate, summary, with_method

SOMETIMES = """
import ctypes, os, signal, subprocess, time
def f(p):
    if p[-1] < 0.5:
        {}
    return p < 0.001
def g(result, p):
    return f(p).sum()
def sound(p):
    return p < 0.001
"""
FATAL = {
    "ctypes.string_at(0)": "crashed (Segmentation fault",
    "os.abort()": "crashed (Abort",
    "os._exit(0)": "ended the process with exit status 0",
    "os.kill(os.getpid(), signal.SIGKILL)": "was killed",
    "time.sleep(1e6)": "was stopped at the time limit of 1 s",
}


@pytest.fixture(autouse=True)
def off_the_cluster(monkeypatch):
    monkeypatch.delenv("SLURM_JOB_ID", raising=False)


@pytest.mark.parametrize("statement", FATAL)
def test_a_crash_or_a_hang_costs_one_row(project, statement, capfd):
    methods = {name: {"function": f"mine.py:{name}", "added": False} for name in ("sound", "f")}
    with_method(project, SOMETIMES.format(statement), methods=methods | {"bh": None})
    rows, (line,) = simulate(project, time_limit=1 if "sleep" in statement else None)
    failed = of(rows, "f")["error"].notna()
    assert 0 < failed.sum() < 4 and rows["error"].count() == failed.sum()
    assert of(rows, "f")["rejections"][~failed].eq(of(rows, "sound")["rejections"][~failed]).all()
    assert f"replicate {failed.idxmax()} of mu=3: {FATAL[statement]}" in line
    assert f"toy (mu=3), replicate {failed.idxmax()}: method 'f'" in capfd.readouterr().err


def test_a_time_limit_ends_the_programs_that_the_method_started(project):
    code = """
        import subprocess
        def f(p):
            subprocess.run("echo $$ > pid; exec sleep 1000", shell=True)
        """
    methods = {"mine": {"function": "mine.py:f", "time_limit": 1}}
    with_method(project, code, methods=methods, replicates=1)
    with pytest.raises(UserError, match=r"failed on every replicate.*time limit of 1 s"):
        simulate(project)
    pid, deadline = int((project.folder / "pid").read_text()), time.monotonic() + 10
    while psutil.pid_exists(pid) and psutil.Process(pid).status() != "zombie":
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_generator_that_crashes_stops_the_job_and_says_where(project):
    project.edit("model.py", "    z = rng", "    mu < 3 or __import__('os')._exit(1)\n    z = rng")
    with pytest.raises(UserError, match=r"\(mu=3\), replicate 0: the generator 'toy' ended the"):
        simulate(project)


@pytest.mark.parametrize("statement", ["1 / 0", "raise SystemExit", "os._exit(0)"])
def test_a_measure_that_fails_blanks_only_itself(project, statement):
    code = SOMETIMES.format(statement) + "def count(result): return result.count"
    measures = {name: {"function": f"mine.py:{name}", "methods": ["b"]} for name in ("g", "count")}
    methods = {"bh": None, "b": {"use": "bh"}}
    with_method(project, code, methods=methods, measures=measures, replicates=8)
    rows, (line,) = simulate(project)
    measured = of(rows, "b")
    assert measured["fdp"].equals(of(rows, "bh")["fdp"]) and rows["error"].isna().all()
    assert measured["count"].eq(measured["rejections"]).all()
    blank = measured["g"].isna().sum()
    assert 0 < blank < 8 and f"measure 'g' of method 'b' failed on {blank} of 8" in line
    assert summary().loc["b", ["replicates", "failures", "measure_errors"]].tolist() == [
        8,
        0,
        blank,
    ]
    assert sum(len(block.replicates) for block in plan(project, retry_failed=True)) == blank


def test_failed_rows_are_retried_alone_when_asked(project):
    code = SOMETIMES.format("assert not os.path.exists('outage')")
    with_method(project, code, replicates=60, grid={"mu": [2, 3]})
    outage = project.write("outage", "")
    before, _ = simulate(project)
    failed = before["error"].notna()
    assert simulate(project, retry_failed=True)[0]["error"].notna().equals(failed)
    outage.unlink()
    assert not planned(project) and simulate(project)[1]

    blocks = plan(project, retry_failed=True)
    assert sum(len(block.replicates) * len(block.tasks) for block in blocks) == failed.sum()
    assert all(Block.named(block.study, block.name) == block for block in blocks)
    after, lines = simulate(project, retry_failed=True)
    assert (
        not lines
        and after["error"].isna().all()
        and after[~failed]["seconds"].equals(before[~failed]["seconds"])
    )
    assert not planned(project, retry_failed=True)


def test_warnings_and_notes_are_counted_by_method(project):
    code = """
        import warnings
        from simstudy.methods import Discoveries
        def f(p):
            warnings.warn("did not converge")
            notes = [f"fell back at {p[-1]:.3f}"] if p[-1] < 0.5 else []
            return Discoveries((p < 0.001).astype(int), notes=notes)
        """
    with_method(project, code, replicates=10)
    rows = of(simulate(project)[0], "mine")
    noted = rows["notes"].ne("").sum()
    assert 0 < noted < 10
    assert summary()[["warnings", "notes"]].to_numpy().tolist() == [[0, 0], [10, noted]]
    assert summary().loc["mine", "first_warning"] == "UserWarning: did not converge"
    counts = [(each["kind"], each["count"]) for each in Remarks(rows, ["mu"]).commonest()]
    assert counts == [("warning", 10), ("note", noted)]


def test_a_study_keeps_its_own_columns_called_notes_and_warnings(project):
    code = "def f(p): return p < 0.01\ndef g(result): return 7"
    measures = {"notes": {"function": "mine.py:g", "methods": ["bh"]}}
    with_method(project, code, measures=measures, grid={"warnings": "on"}, labels=["warnings"])
    simulate(project)
    assert summary().loc["bh", ["notes", "warnings"]].tolist() == [7, "on"]


@pytest.mark.parametrize(
    "call",
    [
        "subprocess.run([sys.executable, '-S', '-c', BURN])",
        "pool().apply(exec, [BURN, {}])",  # its process outlives the call
    ],
)
def test_seconds_include_child_processes(project, call):
    code = f"""
        import functools, multiprocessing, subprocess, sys
        BURN = "import time\\nend = time.process_time() + 0.1\\nwhile time.process_time() < end: 0"
        pool = functools.cache(lambda: multiprocessing.get_context("fork").Pool(1))
        def f(p):
            {call}
            return p < 0.001
        """
    with_method(project, code, replicates=2)
    assert of(simulate(project)[0], "mine")["seconds"].ge(0.07).all()
