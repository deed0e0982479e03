"""Fill in the templates of the report and the results page."""

import re
from pathlib import Path
from typing import Any

import jinja2

from simstudy.engine.files import atomic
from simstudy.report import wording
from simstudy.report.pages import overview


def render(template: str, path: Path, **content: Any) -> None:
    """Write a template to `path`. Whatever is filled in is escaped for the template's format."""
    is_html = template.endswith(".html")
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=is_html,
        finalize=None if is_html else _as_markdown_text,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    for function in (
        wording.duration,
        wording.heading,
        overview.mean_differences,
        overview.median_seconds,
        wording.number,
        overview.replicate_counts,
        wording.with_error,
    ):
        environment.filters[function.__name__] = function
    with atomic(path) as partial:
        partial.write_text(environment.get_template(template).render(content), encoding="utf-8")


def _as_markdown_text(value: Any) -> Any:
    """Escape all but what is marked ``safe``. An underscore within a word means nothing."""
    if hasattr(value, "__html__"):
        return value
    return re.sub(
        r"[\\`*\[\]<|$&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(str(value).split())
    )
