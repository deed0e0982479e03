"""Links between the pages work in the repository, and the contents list every page."""

import re

import pytest

from scripts.site.manual import CONTENTS, FENCED, PAGES, ROOT, links


def anchors(page):
    headings = re.findall(r"^#+ (.+)", FENCED.sub("", page.read_text()), re.MULTILINE)
    words = [re.sub(r"\]\(.*?\)|[^\w -]", "", heading) for heading in headings]
    return {heading.lower().replace(" ", "-") for heading in words}


def broken_links(page):
    for link in links(page.read_text()):
        target = page.parent / link["path"] if link["path"] else page
        if not target.exists() or (link["anchor"] and link["anchor"] not in anchors(target)):
            yield link[0]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_file_and_a_heading(page):
    assert not list(broken_links(page))


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "a.md"
    page.write_text(
        "# The `x` key\n[a](#the-x-key) [b](a.md#y) [c](c.md)\n```python\nf[0](z)\n```\n"
    )
    assert list(broken_links(page)) == ["](a.md#y)", "](c.md)"]


def test_the_contents_list_every_page():
    listed = {(CONTENTS.parent / link["path"]).resolve() for link in links(CONTENTS.read_text())}
    assert not set(PAGES) - listed - {CONTENTS}, "add the page to docs/README.md"
