import os
import sys
from pathlib import Path

import pytest

# Tests run side by side; threads of their own would only compete.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real data sets, which may not be redistributed with the project."""
    folder = os.environ.get("SIMSTUDY_DATA_DIR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real data sets: set SIMSTUDY_DATA_DIR (see docs/data.md)")
    return Path(folder).resolve()


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A small project, in a folder with a space in its name, as the working folder."""
    from simstudy.engine.config import functions
    from tests.project import Project

    made = Project(tmp_path / "my project")
    monkeypatch.chdir(made.folder)
    monkeypatch.setattr("sys.path", list(sys.path))
    functions.forget_edited_code(always=True)
    return made
