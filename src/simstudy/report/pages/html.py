"""The whole run on one page that needs no other file."""

import base64
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from simstudy.engine.config.study import Study
from simstudy.report.entries import Figure
from simstudy.report.pages.overview import Overview
from simstudy.report.pages.templating import render
from simstudy.report.tables.building import lay_out


def write_report(studies: Sequence[Study], results: Path, figures: Path, path: Path) -> None:
    """Write the report, from the stored replicates and the drawn figures."""

    def picture(figure: Figure) -> dict[str, object]:
        png = (figures / figure.paper / f"{figure.name}.png").read_bytes()
        width, height = (int.from_bytes(png[at : at + 4]) for at in (16, 20))  # in PNG's header
        return {"data": base64.b64encode(png).decode(), "width": width, "height": height}

    render(
        "report.html",
        path,
        run=Overview(studies, results),
        picture=picture,
        lay_out=lay_out,
        written=datetime.now(UTC),
    )
