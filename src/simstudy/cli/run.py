"""``simstudy run``."""

import os
import sys
from pathlib import Path

from simstudy import SNAKEFILE
from simstudy.engine.files import WORKFLOW


def run() -> None:
    """Run the workflow, writing to this folder. Further arguments go to Snakemake.

    For example: simstudy run --cores 2 --config scale=smoke 'studies=[laws_*]'

    --config retry_failed=true runs the failed rows again, --forceall all rows, and -n none.
    With -p or --verbose you see Snakemake's own messages in place of the progress bar.
    """
    arguments = sys.argv[2:]  # as typed: the parser would drop a "--"
    for position in range(1, len(arguments)):
        profile = arguments[position]
        shipped = WORKFLOW / "profiles" / Path(profile).name
        if (
            arguments[position - 1] == "--profile"
            and not Path(profile).exists()
            and shipped.is_dir()
        ):
            arguments[position] = str(shipped)
    # The folder may have a default profile of its own, which names no logger.
    snakemake = [sys.executable, "-P", "-m", "snakemake", "--logger", "simstudy"]
    snakemake += ["--snakefile", SNAKEFILE]
    os.execv(sys.executable, [*snakemake, *arguments])
