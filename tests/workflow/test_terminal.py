"""A run says little, and ends with where to look."""

import io
import os
import pty
import re
import subprocess
import sys

from snakemake_logger_plugin_simstudy import progress

FIGURE = {"name": "fig1", "caption": "Rates.", "x": "mu", "y": "fdr"}
CLAIM = {"item": "Fig. 1", "text": "A tie", "metric": "power", "order": ["bh", "mine"]}


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-P", "-m", "simstudy.cli", *arguments]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        try:
            while part := os.read(ours, 4096):
                shown += part
        except OSError:  # Linux's way of saying that the other end is closed
            pass
    os.close(ours)
    assert process.returncode == 0, shown
    return re.sub(r"\x1b\[[\d;?]*\w", "", shown.decode())


def test_a_run_shows_a_bar_then_the_verdicts_and_the_report(project):
    project.edit("mine.py", "    return", "    __import__('warnings').warn('<slow>')\n    return")
    study = {"methods": {"bh": None, "mine": {"function": "mine.py:bonferroni"}}, "claims": [CLAIM]}
    project.study(**study, figures=[FIGURE])
    shown = on_a_terminal("run", "--cores", "1")
    assert re.search(r"Simulating [━╸╺ ]+\d+%, \d/8 jobs, about \d+ s left", shown)
    assert shown.count("\n") < 10
    report = project.folder / "results/report.html"
    assert shown.splitlines()[-2:] == [
        "Verdicts: 0 reproduced, 0 differ, 1 undecided.",
        f"Report: {report}",
    ]
    assert re.search(r"warning<td[^>]*>8 of 8<td>UserWarning: &lt;slow&gt;", report.read_text())
    (log,) = project.folder.glob(".snakemake/log/*.log")
    assert "Drawing toy/fig1" in log.read_text()

    project.study(**study, figures=[FIGURE | {"name": "fig2"}])
    output = project.run()
    assert len(output.splitlines()) < 10 and output.endswith(f"Report: {report}\n")
    assert {file.stem for file in project.folder.glob("figures/toy/*")} == {"fig2"}


def test_the_time_left_goes_by_the_work_and_not_by_the_count_of_jobs(monkeypatch):
    now = 0.0
    monkeypatch.setattr(progress.time, "monotonic", lambda: now)
    stream = io.StringIO()
    shown = progress.Progress({"simulate": 2, "total": 2}, 58.5 + 178.5, stream)
    now = 120.0
    shown.advance(58.5)
    assert stream.getvalue().splitlines() == [
        "Simulating: 2 jobs",
        "25%, 1/2 jobs, about 6 min left",
    ]
