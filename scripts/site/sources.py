"""Turn the repository's Markdown into Sphinx's sources.

The pages hold no markup of Sphinx's own, so that they read well in the repository. What a site
needs besides is added here: the sidebar, which follows ``docs/README.md``, the two references, and
a page for each file or folder of code that a page links to.
"""

import os
import re
import shutil
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from scripts.site import api, commands
from scripts.site.manual import CONTENTS, PAGES, ROOT, links

FRONT, API = ROOT / "README.md", ROOT / "docs/api.md"
LANGUAGES = {".py": "python", ".smk": "python", ".R": "r", ".yaml": "yaml", ".cff": "yaml"}
RUN_OUTPUTS = {"results", "figures", "logs", ".snakemake", "__pycache__"}


def write_sources(folder: Path) -> None:
    """Write every source of the site into `folder`, laid out as in the repository."""
    texts = {page: _with_site_links(page, folder) for page in PAGES}
    texts[CONTENTS] = f"---\norphan: true\n---\n{texts[CONTENTS]}"
    for page, sidebar in _sidebars():
        texts[page] += sidebar
    texts[ROOT / "docs/commands.md"] += commands.reference()
    for module in api.MODULES:
        texts[API] = texts[API].replace(f"| `{module}` |", f"| [`{module}`](api/{module}.rst) |")
    texts[API] += _toctree(f"api/{module}" for module in api.MODULES)
    texts |= {ROOT / "docs/api" / name: text for name, text in api.pages().items()}
    for page, text in texts.items():
        _write(folder / _on_site(page), text)


def _on_site(path: Path) -> Path:
    return Path("index.md") if path == FRONT else path.relative_to(ROOT)


def _with_site_links(page: Path, folder: Path) -> str:
    """Return a page's text, and write the pictures and listings that it links to."""
    text = page.read_text(encoding="utf-8")
    for link in reversed(links(text)):
        target = (page.parent / link["path"]).resolve()
        if not link["path"] or not target.exists():  # Sphinx reports a broken link
            continue
        place = folder / _on_site(target)
        if target.suffix in (".png", ".svg"):
            place.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(target, place)
        elif target not in PAGES:
            place = place.with_name(f"{place.name}.md")
            _write(place, _listing(target))
        path = os.path.relpath(place, (folder / _on_site(page)).parent)
        text = text[: link.start("path")] + path + text[link.end("path") :]
    return text


def _listing(target: Path) -> str:
    """Return a page that shows a file, or every file of a folder."""
    parts = ["---\norphan: true\nnosearch: true\n---", f"# `{target.relative_to(ROOT)}`"]
    for file in sorted(target.rglob("*")) if target.is_dir() else [target]:
        name = file.relative_to(target)
        if file.is_dir() or RUN_OUTPUTS & set(name.parts):
            continue
        if file != target:
            parts.append(f"## `{name}`")
        parts.append(f"````{LANGUAGES.get(file.suffix, 'text')}\n{file.read_text('utf-8')}````")
    return "\n\n".join(parts) + "\n"


def _sidebars() -> Iterable[tuple[Path, str]]:
    """Yield pages with the sidebar's entries under them, from the lists of the contents page."""
    for section in CONTENTS.read_text(encoding="utf-8").split("\n## ")[1:]:
        below, parent = defaultdict(list), FRONT
        for indent, title, path in re.findall(r"^( *)- \[(.+?)\]\((.+?)\)", section, re.MULTILINE):
            page = (CONTENTS.parent / path).resolve()
            name = "self" if page == FRONT else f"/{_on_site(page).with_suffix('')}"
            below[parent if indent else FRONT].append(f"{title} <{name}>")
            parent = parent if indent else page
        for page, entries in below.items():
            yield page, _toctree(entries, section.partition("\n")[0] if page == FRONT else "")


def _toctree(entries: Iterable[str], caption: str = "") -> str:
    options = ":hidden:\n" + (f":caption: {caption}\n" if caption else "")
    return "\n```{toctree}\n" + options + "\n" + "\n".join(entries) + "\n```\n"


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
