"""The one-page report of an analysis."""

import json
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

from simstudy import analysis
from simstudy.analysis.output.methods_paragraph import methods_paragraph
from simstudy.analysis.output.page import write_page
from tests.analysis.files import write

MARKUP = "<b id=x>&amp"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.attributes, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(" ".join(data.split()))


@pytest.fixture
def result(tmp_path):
    p = np.r_[2e-9, 1e-9, np.nan, np.linspace(0.1, 1, 40)]
    columns = {MARKUP: [f"{MARKUP}{k}" for k in range(43)], "p": p, "covariate": np.arange(43) % 5}
    pd.DataFrame(columns).to_csv(tmp_path / f"{MARKUP}.csv", index=False)
    return analysis.pvalues(tmp_path / f"{MARKUP}.csv")


def test_the_page_says_everything_loads_nothing_and_keeps_text_as_text(result, tmp_path):
    result.save(tmp_path / "out")
    page = Page(tmp_path / "out" / "report.html")
    assert "id" not in dict(page.attributes)
    links = [value for name, value in page.attributes if name in ("src", "href")]
    assert [link[:22] for link in links] == ["data:image/png;base64,"]
    assert {*result.notes, *result.warnings, f"Analysis of {MARKUP}.csv", "2 of 42"} <= {
        *page.texts
    }
    assert [text for text in page.texts if text.startswith(MARKUP)] == [
        MARKUP + row for row in ("", "1", "0")
    ]
    assert any("set aside 1 row with a missing value" in text for text in page.texts)


def test_another_s_report_is_left_alone(result, tmp_path):
    (tmp_path / "out").mkdir()
    write(tmp_path / "out" / "report.html", "mine")
    assert tmp_path / "out" / "analysis-report.html" in result.save(tmp_path / "out")
    assert (tmp_path / "out" / "report.html").read_text() == "mine"


def test_an_exploratory_method_is_marked_everywhere(analyze, result, tmp_path):
    findings = replace(result._findings, exploratory={"mirror": "its tests are correlated."})
    summary = {"tests": 42, "recommended": "bh", "rejections": result.rejections, "files": []}
    summary |= {"exploratory": findings.exploratory, "warnings": [], "notes": [], **result._details}
    picture = write(tmp_path / "picture.png", b"")
    write_page(tmp_path / "page.html", summary, result.table, findings, "t.csv", picture)
    texts = Page(tmp_path / "page.html").texts
    assert texts[texts.index("Exploratory.") + 1] == "Its tests are correlated."
    assert any(f"mirror ({result.rejections['mirror']}) as exploratory" in text for text in texts)
    run = analyze("pvalues", f"{MARKUP}.csv")
    assert next(iter(run.summary["rejections"])) == run.summary["recommended"] == "bh"
    assert "2 rejected   recommended" in run.out
    assert json.dumps(result.exploratory) == json.dumps(run.summary["exploratory"])


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (
            {"test": "welch", "groups": {"a": 3, "b": 4}},
            "a (n = 3) and b (n = 4) by Welch's t-test",
        ),
        ({"test": "pooled", "groups": {"a": 3, "b": 3}, "paired_by": "id"}, "by a paired t-test"),
        (
            {"test": "robust", "groups": {"a": 3, "b": 4}, "adjusted_for": ["age", "sex"]},
            "(HC2) standard errors, adjusting for age and sex",
        ),
        ({"test": "pooled", "subjects": 9}, "of 9 subjects against zero by a one-sample t-test"),
        ({"test": "pooled", "subjects": 9, "predictor": "age"}, "the slope on age in 9 subjects"),
        ({"harm": "lower", "subjects": 9}, "total lesion size (one-sided, with lower scores"),
    ],
)
def test_the_methods_paragraph_names_the_test(result, design, words):
    assert words in methods_paragraph(result._findings, design | {"set_aside": {}})
