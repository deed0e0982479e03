"""The manual's Markdown pages, and the links on them."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CONTENTS = ROOT / "docs/README.md"
PAGES = sorted(
    page
    for pattern in (
        "README.md",
        "CONTRIBUTING.md",
        "examples/README.md",
        "config/**/*.md",
        "docs/**/*.md",
    )
    for page in ROOT.glob(pattern)
)
FENCED = re.compile(r"^```(?P<language>\w*)\n(?P<code>.*?)^```$", re.MULTILINE | re.DOTALL)
# The part of a relative link, or of a picture, after its text.
LINK = re.compile(r'\]\((?!\w+:)(?P<path>[^)#\s]*)(?:#(?P<anchor>[^)\s]+))?(?: "[^"]*")?\)')


def links(text: str) -> list[re.Match[str]]:
    """Return a page's relative links, leaving out what looks like one in a block of code."""
    code = [range(*block.span()) for block in FENCED.finditer(text)]
    return [link for link in LINK.finditer(text) if not any(link.start() in c for c in code)]
