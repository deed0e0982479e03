import json
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass
class Run:
    status: int
    out: str
    err: str
    folder: Path

    @property
    def summary(self):
        assert self.status == 0, self.err
        return json.loads((self.folder / "summary.json").read_text())


@pytest.fixture
def analyze(tmp_path, monkeypatch, capsys):
    """Run `simstudy analyze` with tmp_path as the working folder."""
    from simstudy.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*words):
        words = [str(word) for word in words]
        if "--out" not in words and words[0] != "examples":
            words += ["--out", "out"]
        monkeypatch.setattr(sys, "argv", ["simstudy", "analyze", *words])
        with pytest.raises(SystemExit) as stop:
            main()
        folder = words[words.index("--out") + 1] if "--out" in words else words[1]
        return Run(stop.value.code, *capsys.readouterr(), tmp_path / folder)

    return run
