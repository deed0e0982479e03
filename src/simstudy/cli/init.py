"""``simstudy init``."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from simstudy.engine.errors import UserError

_TEMPLATE = Path(__file__).with_name("project_template")


def init(folder: Annotated[Path, typer.Argument(help="Where to put the project.")]) -> None:
    """Write a small project that runs as it stands: a study, a generator and a method to edit."""
    files = [f for f in _TEMPLATE.rglob("*") if f.is_file() and "__pycache__" not in f.parts]
    targets = {folder / file.relative_to(_TEMPLATE): file for file in sorted(files)}
    for target in targets:
        if target.exists():
            raise UserError(f"{target} exists already, so nothing was written")
    try:
        for target, file in targets.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)
            print(target)
    except OSError as error:
        raise UserError(f"cannot write to {folder}: {error.strerror}") from None
    print(f"\nIn {folder}, `simstudy run` draws figures/my_paper/fig1.png.")
