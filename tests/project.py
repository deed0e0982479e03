"""A throwaway project: a tiny study whose generator and methods are files of its own."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pandas as pd
from ruamel.yaml import YAML

from simstudy.engine.config.loading import load_study
from simstudy.engine.config.settings import load_settings

GENERATOR = """
from typing import Annotated, Literal

import numpy as np
from annotated_types import Gt
from scipy.special import ndtr

from simstudy.generators import provides


@provides("p", "z", "coords", "samples")
def toy(
    rng, mu: float = 3.0, m: Annotated[int, Gt(0)] = 100, kind: Literal["flat", "tent"] = "flat"
):
    truth = (np.arange(m) < 20) & (mu != 0)
    z = rng.normal(mu * truth)
    return {
        "truth": truth,
        "z": z,
        "p": 2 * ndtr(-abs(z)),
        "coords": np.arange(1.0, m + 1)[:, None],
        "samples": lambda: (np.tile(z, (2, 1)), np.zeros((3, m))),
    }
"""

METHOD = """
def bonferroni(p, alpha, factor: float = 1.0):
    return p <= factor * alpha / p.size
"""

STUDY = {
    "paper": "toy",
    "title": "A toy",
    "generator": {"function": "model.py:toy"},
    "grid": {"mu": [2, 3]},
    "replicates": {"smoke": 2, "quick": 4, "paper": 6},
    "seconds_per_replicate": 0.001,
    "methods": {"bh": None},
}


class Project:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.environment = {}
        self.write("model.py", GENERATOR)
        self.write("mine.py", METHOD)
        self.study()
        self.settings()

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text))
        return path

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new))

    def study(self, name="toy", **changes):
        self._dump(f"config/studies/{name}.yaml", STUDY | changes)

    def settings(self, **keys):
        self._dump("config/config.yaml", {"studies": ["toy"]} | keys)

    def load(self, name="toy", **overrides):
        """Load a study in this process, whose working folder must be the project's."""
        return load_study(name, load_settings(overrides))

    def start(self, *arguments, **options):
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "simstudy.cli", *arguments],
            cwd=self.folder,
            env=os.environ | self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def cli(self, *arguments, succeeds=True):
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def run(self, *config, cores=1, target=None, succeeds=True):
        """Run the real Snakemake, for everything or for one file."""
        arguments = ["run", *([target] if target else []), "--cores", str(cores)]
        return self.cli(*arguments, *(["--config", *config] if config else []), succeeds=succeeds)

    def simulate(self, *config, **options):
        """Run as far as the toy study's tables, and return the replicates."""
        self.output = self.run(*config, target="results/toy/summary.csv", **options)
        return self.replicates()

    def replicates(self, study="toy"):
        return pd.read_parquet(self.folder / "results" / study / "replicates.parquet")

    def files(self):
        """Return the time stamp of every output."""
        found = [*self.folder.glob("results/**/*.*"), *self.folder.glob("figures/**/*.*")]
        return {
            str(path.relative_to(self.folder)): path.stat().st_mtime_ns
            for path in found
            if path.is_file() and "/." not in str(path.relative_to(self.folder))
        }

    def _dump(self, name, content):
        writer = YAML(typ="safe")
        writer.sort_base_mapping_type_on_output = False
        writer.dump(content, self.write(name, ""))


def numbers(replicates):
    """Drop the one column that may differ between runs."""
    return replicates.drop(columns="seconds").reset_index(drop=True)
