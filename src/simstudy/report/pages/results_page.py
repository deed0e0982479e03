"""The page of the docs that says what reproduces, with its gallery."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from PIL import Image

from simstudy.engine.config.study import Study
from simstudy.engine.files import atomic
from simstudy.report.pages.headings import read_headings
from simstudy.report.pages.overview import Overview
from simstudy.report.pages.templating import render
from simstudy.report.schema import read_outputs
from simstudy.report.tables.building import lay_out

_MOST_BYTES = 150_000
# The first keeps the colours of thin lines; the second, with fewer, those of large areas.
_PALETTES = ((128, Image.Quantize.MAXCOVERAGE), (32, Image.Quantize.MEDIANCUT))
_DISAGREEMENTS = re.compile(
    r"^## Where the paper's text, code and numbers disagree\n(.*?)(?=^## |\Z)", re.M | re.S
)
_RELATIVE_LINK = re.compile(r"\]\((?![a-z]+:)([^)]*)\)")


def write_results_page(studies: Sequence[Study], results: Path, figures: Path, docs: Path) -> None:
    """Write ``reproduction.md`` and ``gallery/<paper>_<name>.png`` under `docs`."""
    run = Overview(studies, results)
    for paper in run.papers:
        for figure in paper.figures:
            if figure.gallery:
                with atomic(docs / "gallery" / f"{paper.name}_{figure.name}.png") as partial:
                    partial.write_bytes(small_png(figures / paper.name / f"{figure.name}.png"))
    disagreements = list(_disagreements(docs))
    path = docs / "reproduction.md"
    render("reproduction.md", path, run=run, lay_out=lay_out, disagreements=disagreements)


def prune_gallery(every_study: Sequence[Study], docs: Path) -> None:
    """Remove the papers' gallery images that belong to no figure of any study."""
    outputs = [read_outputs(study) for study in every_study]
    figures = [figure for each in outputs for figure in each.figures]
    kept = {f"{figure.paper}_{figure.name}.png" for figure in figures if figure.gallery}
    papers = {*read_headings(), *(figure.paper for figure in figures)}
    for path in sorted((docs / "gallery").glob("*.png")):
        if path.name not in kept and path.name.startswith(tuple(f"{paper}_" for paper in papers)):
            path.unlink()


def small_png(path: Path) -> bytes:
    """Return the picture in few colours, shrunk as far as it takes to be small."""
    with Image.open(path) as file:
        picture = file.convert("RGB")
    while True:
        for colours, method in _PALETTES:
            content = io.BytesIO()
            picture.quantize(colours, method).save(content, "png", optimize=True)
            if content.tell() < _MOST_BYTES:
                return content.getvalue()
        picture.thumbnail((0.8 * picture.width, picture.height), Image.Resampling.LANCZOS)


def _disagreements(docs: Path) -> Iterator[dict[str, str]]:
    """Yield that section of each page about methods, with its links made to work from `docs`."""
    for path in sorted(docs.glob("methods/*.md")):
        text = path.read_text(encoding="utf-8")
        if section := _DISAGREEMENTS.search(text):
            body = section[1].strip().replace("](#", f"]({path.name}#")
            body = re.sub(r"^#", "##", _RELATIVE_LINK.sub(r"](methods/\1)", body), flags=re.M)
            title = text.partition("\n")[0].lstrip("# ")
            yield {"title": title, "link": f"methods/{path.name}", "body": body}
