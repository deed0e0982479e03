"""Run the code blocks of a page in the working folder, by the conventions in CONTRIBUTING.md."""

import os
import re
import subprocess
import sys
from pathlib import Path

import simstudy
from scripts.site.manual import FENCED, links
from simstudy.engine.config.loading import load_study
from simstudy.engine.config.settings import load_settings
from simstudy.report.figures.style import read_styles
from simstudy.report.pages.results_page import small_png
from simstudy.report.schema import read_outputs

FILE_NAME = re.compile(r"# (\S+\.\w+|Snakefile)\n")
SKIPPED = re.compile(r"<!-- not run: .+ -->\n\Z")


def blocks(page):
    text = page.read_text()
    return [b for b in FENCED.finditer(text) if not SKIPPED.search(text[: b.start()])]


def run_page(page):
    """Return what the page's commands printed, and the names that its Python defined."""
    folder, printed, session = Path.cwd(), [], {}
    for block in blocks(page):
        language, code = block["language"], block["code"]
        if named := FILE_NAME.match(code):
            _save(Path(named[1]), code)
        elif language == "sh":
            printed.append(_shell(code))
        else:
            assert language == "python", f"name the file of this block, or say why not:\n{code}"
            exec(code, session)
    os.chdir(folder)
    _check_pictures(page)
    return "".join(printed), session


def _save(path, code):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(code)
    if path.name == "styles.yaml":
        assert code.splitlines()[1].partition(":")[0] in read_styles()
    elif path.parent.name == "studies" or path.name == "config.yaml":
        study = path.stem if path.parent.name == "studies" else "laws_fig2"
        read_outputs(load_study(study, load_settings({})))
        assert simstudy.run(study, scale="smoke", replicates=1).replicates["error"].isna().all()


def _shell(code):
    """Run commands, and stay in the folder where they end."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", f"{code}\npwd"],
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 0, f"a command failed:\n{done.stdout}"
    os.chdir(done.stdout.splitlines()[-1])
    return done.stdout


def _check_pictures(page):
    for link in links(page.read_text()):
        if drawn := re.search(r' "(.+)"', link[0]):
            assert Path(drawn[1]).stat().st_size > 10_000
            if os.environ.get("SIMSTUDY_WRITE_PICTURES"):
                (page.parent / link["path"]).write_bytes(small_png(Path(drawn[1])))
