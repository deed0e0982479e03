"""A rehearsal's report: one page that needs no other file."""

import base64
import io
from pathlib import Path

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import Design
from simstudy.analysis.rehearsal.answers import unit, where
from simstudy.analysis.rehearsal.project import EFFECTS
from simstudy.analysis.rehearsal.verdicts import FEWEST_REPLICATES, Verdict
from simstudy.engine.files import atomic
from simstudy.generators._real_noise.source import NoiseSource
from simstudy.report.figures.style import GREY, journal_style, method_style


def write_page(
    path: Path,
    answers: dict[str, str],
    verdicts: list[Verdict],
    summary: pd.DataFrame,
    noise: NoiseSource,
    design: Design,
    alpha: float,
    journal: Journal,
) -> None:
    """Write the answers, the picture, a table of the methods and how it was all done.

    The picture is also saved beside the page.
    """
    picture = _picture(summary, noise, alpha)
    with atomic(path.with_name("picture.png")) as partial:
        partial.write_bytes(picture)
    folders = [Path(__file__).parent, Path(__file__).parents[1] / "output/templates"]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders), autoescape=True, undefined=jinja2.StrictUndefined
    )
    page = environment.get_template("rehearsal.html").render(
        answers=answers,
        verdicts=verdicts,
        picture=base64.b64encode(picture).decode(),
        where={pattern: where(pattern, noise) for pattern in EFFECTS},
        unit=unit(design),
        noise=noise,
        alpha=alpha,
        replicates=int((summary["replicates"] + summary["failures"]).max()),
        fewest=FEWEST_REPLICATES,
        journal=journal,
    )
    with atomic(path) as partial:
        partial.write_text(page, encoding="utf-8")


def _picture(summary: pd.DataFrame, noise: NoiseSource, alpha: float) -> bytes:
    """Return FDR and power against the effect's size, as a PNG."""
    styles = {name: method_style(name) for name in summary["method"].unique()}
    with journal_style():
        figure = Figure(figsize=(6.8, 5), layout="constrained")
        axes = figure.subplots(2, len(EFFECTS), sharex=True, sharey="row")
        for (above, below), pattern in zip(axes.T, EFFECTS, strict=True):
            shown = summary[summary["pattern"].isin(["none", pattern])]
            for method, rows in shown.groupby("method", sort=False):
                look = styles[str(method)].as_line() | {"elinewidth": 0.6, "label": method}
                above.errorbar(rows["effect_size"], rows["fdr"], rows["fdr_mcse"], **look)
                below.errorbar(rows["effect_size"], rows["power"], rows["power_mcse"], **look)
            above.axhline(alpha, color=GREY, linewidth=0.8, linestyle="dashed", zorder=0)
            above.set_title(f"Effects {where(pattern, noise)}")
            below.set_xlabel("Size of the effects (0: no signal)")
        axes[0, 0].set(ylabel="False discovery rate", ylim=(0, None))
        axes[1, 0].set(ylabel="Power", ylim=(0, 1.02))
        figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
        png = io.BytesIO()
        figure.savefig(png, format="png")
    return png.getvalue()
