import os
import shutil
import subprocess

import pytest
from pandas.testing import assert_frame_equal

from tests.project import numbers

pytestmark = pytest.mark.slurm


def test_slurm_gives_the_numbers_of_a_local_run_and_retries_with_more_memory(project):
    # Never submit to a cluster that the project's script did not start.
    assert os.environ.get("SIMSTUDY_TEST_SLURM"), "run this with `make test-slurm`"
    project.write(
        "mine.py",
        """
        import os
        def bonferroni(p, alpha):
            if os.path.exists("fail once"):
                os.remove("fail once")
                raise MemoryError
            return p <= alpha / p.size
        """,
    )
    project.study(methods={"bh": None, "mine": {"function": "mine.py:bonferroni"}})
    local = project.simulate("seed=7")
    shutil.rmtree(project.folder / "results")

    project.write("fail once", "")
    quick_polls = ["--slurm-init-seconds-before-status-checks", "2"]
    project.cli("run", "--profile", "slurm", *quick_polls, "--config", "seed=7", "studies=[toy]")
    assert_frame_equal(numbers(project.replicates()), numbers(local))
    assert (project.folder / "results/report.html").exists()
    jobs = subprocess.check_output(["squeue", "-h", "-t", "all", "-o", "%T:%m"], text=True).split()
    assert set(jobs) == {"COMPLETED:1500M", "FAILED:1500M", "COMPLETED:3000M"}
