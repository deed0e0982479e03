import pandas as pd

from tests.report.running import METHODS, ODD_LABEL, mine


def test_snakemake_reports_a_broken_method_under_its_own_label(project):
    """The working folder has a space in its name."""
    project.write("ours.py", METHODS)
    shown = {"caption": "Results.", "methods": "bh"}
    project.study(
        grid={"mu": 4},
        replicates=100,
        figures=[{"name": "fig1", "x": "mu", "y": "fdr", **shown}],
        tables=[{"name": "table1", "metrics": "fdr", "rows": "method", **shown}],
        claims=[
            {"item": "A", "text": "B", "metric": "fdr", "at_most": 0.06, "methods": ["bh", "own"]}
        ],
    )
    project.settings(methods={"own": mine("everything", label=ODD_LABEL, studies="toy")})
    project.run()

    card = pd.read_csv(project.folder / "results/scorecard.csv")
    assert list(card["verdict"]) == ["reproduced", "differs"]
    assert list(pd.read_csv(project.folder / "figures/toy/table1.csv")["Method"]) == [
        "BH",
        ODD_LABEL,
    ]
    assert r"50\%\_A\&B" in (project.folder / "figures/toy/table1.tex").read_text()
    report = (project.folder / "results/report.html").read_text()
    assert "&lt;b&gt;50%_A&amp;B&lt;/b&gt;" in report and "<b>" not in report
    assert "data:image/png;base64," in report
