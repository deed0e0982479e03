import csv
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
from PIL import Image

from simstudy.engine.run.replicate import Replicate
from simstudy.report.pages.html import write_report
from simstudy.report.pages.results_page import prune_gallery, write_results_page
from simstudy.report.schema import read_outputs
from simstudy.report.tables.building import lay_out, write_table
from simstudy.report.tables.latex import escape
from tests.report.running import FIGURES, ODD_LABEL, RESULTS, fabricate, mine, sample, simulate


def named(**table):
    return [{"name": "table1", "caption": "5% & more.", **table}]


def written(study):
    write_table(study, read_outputs(study).tables[0], RESULTS, FIGURES / "table1")
    rows = list(csv.reader((FIGURES / "table1.csv").read_text().splitlines()))
    return rows, (FIGURES / "table1.tex").read_text()


def test_summary_table_with_a_block_beside_it_and_published_values(project):
    table = named(
        metrics="fdr",
        percent=True,
        labels={"mu": "μ"},
        rows="method",
        columns=["mu", "m"],
        beside=[{"metrics": "power", "columns": "mu"}],
    )
    claim = {"item": "A", "text": "B", "kind": "published", "metric": "fdr", "equals": 0.312}
    project.study(
        grid={"mu": [3, 2], "m": [10, 20]},
        methods={"bh": {"label": "=A_1"}},
        tables=table,
        claims=[claim | {"where": {"mu": 3, "m": 20}}],
    )
    study = project.load()
    stored = fabricate(study, lambda v, _: sample(v["mu"] / 10 + v["m"] / 1000, 0.004))
    (head, row), latex = written(study)
    assert head[:2] + head[-1:] == ["Method", "FDR, μ = 3, m = 10", "Power, μ = 2"]
    assert row == ["'=A_1", "31.0", "32.0", "21.0", "22.0", "31.5", "21.5"]
    assert r"{FDR}" in latex and r"Method & 10 & 20 & 10 & 20 & 3 & 2 \\" in latex
    assert r"=A\_1 & 31.0 & 32.0" in latex
    assert r"5\% \& more. 100 replicates a setting." in latex and "at most 0.4 (FDR)" in latex
    published = lay_out(stored, read_outputs(study).tables[0]).published
    assert published == [["", "31.2", "", "", "", ""]]


def test_table_of_discoveries(project):
    methods = {"bh": None, "own": mine("bonferroni")}
    study = simulate(project, methods=methods, tables=named(kind="discoveries", where={"mu": 3}))
    (head, *rows), _ = written(study)
    replicate = Replicate(study, study.grid[1], 0)
    for column, method in enumerate(methods):
        sites = np.flatnonzero(replicate.result(method).rejected) + 1
        assert [int(row[column]) for row in rows if row[column]] == list(sites)
        assert head[column].endswith(f"({len(sites)})")


def test_latex_escapes():
    assert escape(ODD_LABEL) == (
        r"\textless{}b\textgreater{}50\%\_A\&B\textless{}/b\textgreater{} \$x\$"
    )
    assert escape(r"[λ₀] \input{x}") == r"{[}$\lambda$$_0${]} \textbackslash{}input\{x\}"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.ids, self.text = set(), [], set(), ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]
        self.ids |= {f"#{value}" for name, value in attributes if name == "id"}

    def handle_data(self, data):
        self.text += data


def whole_run(project):
    project.write("config/published/toy.csv", "mu,method,power,replicates\n3,bh,0.01,20\n")
    study = simulate(
        project,
        replicates={"smoke": 2, "quick": 20, "paper": 200},
        methods={"bh": None, "own": mine("fragile", label=ODD_LABEL)},
        figures=[{"name": "fig1", "caption": ODD_LABEL, "x": "mu", "y": "fdr", "gallery": True}],
        tables=named(metrics="power", rows="method", columns="mu"),
        claims=[{"item": "Fig. 1", "text": "a | b", "metric": "power", "above": 0.99}],
        published=[{"file": "toy.csv", "item": "Table 1", "chose_reading": True}],
        unavailable=[{"item": "Fig. 9", "text": "Scans", "reason": "Not public."}],
    )
    project.study("real", data={"files": "scan.npy", "source": "the archive"}, replicates=1)
    (FIGURES / "toy").mkdir(parents=True)
    noise = np.random.default_rng(0).integers(0, 256, (450, 450, 3), dtype=np.uint8)
    Image.fromarray(noise).save(FIGURES / "toy" / "fig1.png")
    return [study, project.load("real")]


def test_report_stands_alone_and_keeps_text_as_text(project):
    write_report(whole_run(project), RESULTS, FIGURES, RESULTS / "report.html")
    page = Page(RESULTS / "report.html")
    assert not page.tags & {"b", "script"}
    assert all(link.startswith("data:") or link in page.ids for link in page.links)
    expected = [ODD_LABEL, "<script>unlucky</script>", "the archive", "Not public.", "(0.010)"]
    assert [text for text in expected if text not in page.text] == []
    assert page.text.index("✗ differs") < page.text.rindex("Figure 1.")


def test_results_page(project):
    heading = "## Where the paper's text, code and numbers disagree"
    project.write("docs/methods/toy.md", f"# Toy\n\nOther.\n\n{heading}\n\n- See [it](../a.md).\n")
    write_results_page(whole_run(project), RESULTS, FIGURES, Path("docs"))
    text = Path("docs/reproduction.md").read_text()
    assert Path("docs/gallery/toy_fig1.png").stat().st_size < 150_000
    assert "| toy | Published values | 0 | 1 | 0 |" in text
    assert r"| Fig. 1: a \| b | bh | power > 0.99 | **" in text
    assert r"\<b>50%\_A\&B\</b> \$x\$" in text
    assert "| `toy` | 2 | 20. Failed and left out" in text and "Projected" in text
    assert "- See [it](methods/../a.md)." in text and "Other." not in text


def test_the_report_opens_with_a_sentence_and_a_figure(project):
    project.write(
        "config/papers.yaml", "toy: {title: A toy, about: It tests <things>}\nlaws: Mine\n"
    )
    write_report(whole_run(project), RESULTS, FIGURES, RESULTS / "report.html")
    html = (RESULTS / "report.html").read_text()
    opening = html[: html.index("<table")]
    assert "It tests &lt;things&gt;; this run reproduces 0 of 1 claims (1 differing)" in opening
    assert "<img" in opening


def test_the_gallery_loses_only_the_images_of_figures_that_are_gone(project):
    studies = whole_run(project)
    for name in ("toy_fig1", "toy_fig2", "laws_fig99", "screenshot"):
        project.write(f"docs/gallery/{name}.png", "")
    prune_gallery(studies, Path("docs"))
    assert {path.stem for path in Path("docs/gallery").iterdir()} == {"toy_fig1", "screenshot"}


def test_a_run_that_declares_nothing_still_has_a_report(project):
    write_report([simulate(project)], RESULTS, FIGURES, RESULTS / "report.html")
    assert "declare no claims" in Page(RESULTS / "report.html").text
