"""The steps of a rehearsal: read, write a study, run it, and report."""

import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from simstudy.analysis._errors import InputError
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import Request
from simstudy.analysis.commands.testing import tests_of
from simstudy.analysis.inputs import InputOptions, read_subjects
from simstudy.analysis.output.writers import check_folder
from simstudy.analysis.rehearsal import project
from simstudy.analysis.rehearsal.answers import answers, standardised
from simstudy.analysis.rehearsal.noise import noise_in, part_of
from simstudy.analysis.rehearsal.page import write_page
from simstudy.analysis.rehearsal.verdicts import verdicts_on
from simstudy.engine.files import write_csv


def rehearse(
    command: str,
    inputs: InputOptions,
    out: Path,
    *,
    methods: Iterable[str],
    alpha: float,
    replicates: int,
    max_tests: int,
    engine_arguments: Sequence[str],
) -> tuple[dict[str, str], list[str]]:
    """Write ``report.html`` and ``summary.csv`` in `out`. Return the answers and the warnings."""
    alpha = Request.checked(command, (), alpha).alpha
    check_folder(out)
    project.check_no_other_project(out)
    with Journal(progress=True) as journal:
        data = part_of(read_subjects(command, inputs, journal), max_tests, journal)
        tests = tests_of(data, journal).tests
        entries = project.method_entries(command, methods, tests)
        assert tests.subjects
        noise = noise_in(tests.subjects)
    # What an earlier rehearsal said must not outlive a failure of this one.
    for name in project.OUTPUTS:
        (out / name).unlink(missing_ok=True)
    project.write_project(out, noise, tests, entries, alpha, replicates)

    summary = _simulate(out, engine_arguments)
    sizes = [standardised(effect, noise, data.design) for effect in summary["effect"]]
    summary.insert(summary.columns.get_loc("effect") + 1, "effect_size", sizes)
    verdicts = verdicts_on(summary, alpha)
    found = answers(verdicts, noise, data.design, alpha)
    write_csv(summary, out / "summary.csv")
    write_page(out / "report.html", found, verdicts, summary, noise, data.design, alpha, journal)
    return found, journal.warnings


def _simulate(out: Path, arguments: Sequence[str]) -> pd.DataFrame:
    target = f"results/{project.STUDY}/summary.csv"
    command = [sys.executable, "-P", "-m", "simstudy.cli", "run", target, *arguments]
    if subprocess.run(command, cwd=out).returncode:
        raise InputError(out, "the simulation stopped, as said above; the same command resumes it")
    return pd.read_csv(out / target, dtype={"method": str}, keep_default_na=False, na_values=[""])
