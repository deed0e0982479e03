import numpy as np
import pytest
from matplotlib.text import Text

from simstudy.engine.errors import ConfigError
from simstudy.engine.run.replicate import Replicate
from simstudy.report.figures.drawing import compose, draw_figure
from simstudy.report.figures.style import journal_style, method_style, read_styles
from simstudy.report.schema import read_outputs
from simstudy.report.study_results import StudyResults
from tests.report.running import FIGURES, ODD_LABEL, RESULTS, fabricate, mine, sample, simulate

VOLUME = """
import numpy as np

from simstudy.generators import provides

@provides("p", "volume")
def image(rng, side: int = 20):
    truth = np.zeros((side, side + 10), dtype=bool)
    truth[2, 6] = True
    p = np.where(truth, 0, rng.uniform(0.1, 1, truth.shape))
    volume = np.arange(24.0).reshape(2, 3, 4)
    return {"truth": truth, "p": p, "volume": volume, "note": "Synthetic stand-in"}
"""


def named(**figure):
    return [{"name": "fig1", "caption": "A figure.", **figure}]


def drawn(study):
    with journal_style():
        return compose(study, read_outputs(study).figures[0], RESULTS)


def texts(sheet):
    return " | ".join(" ".join(text.get_text().split()) for text in sheet.findobj(Text))


def picture(project, side=20, **figure):
    project.write("image.py", VOLUME)
    project.study(
        generator={"function": "image.py:image"}, grid={"side": side}, figures=named(**figure)
    )
    return drawn(project.load())


def test_lines_show_the_summary_its_errors_and_the_nominal_level(project):
    study = simulate(project, grid={"mu": [3, 2]}, replicates=9, figures=named(x="mu", y="fdr"))
    sheet = drawn(study)
    (axes,), stored = sheet.axes, StudyResults(study, RESULTS)
    rows = [stored.summary(scenario, "bh") for scenario in study.grid[::-1]]
    line, nominal = axes.lines
    assert line.get_xydata().tolist() == [[2, rows[0]["fdr"]], [3, rows[1]["fdr"]]]
    assert list(nominal.get_ydata()) == [0.05, 0.05]
    tops = [bar[1, 1] for bar in axes.collections[0].get_segments()]
    assert tops == pytest.approx([row["fdr"] + 2 * row["fdr_mcse"] for row in rows])
    assert "9 replicates a setting." in texts(sheet)


def test_added_methods_join_and_failures_are_counted(project):
    methods = {
        "bh": None,
        "own": mine("fragile", label="_own", replicates=12),
        "aside": mine("bonferroni", everywhere=False),
    }
    figures = named(x="mu", y="power", methods=["bh"])
    sheet = drawn(simulate(project, methods=methods, figures=figures))
    assert [text.get_text() for text in sheet.legends[0].texts] == ["BH", "_own"]
    failed = project.replicates()["error"].count()
    assert f"(_own: 12). Failed and left out: {failed} of _own." in texts(sheet)


def test_files_are_whole_and_the_same_each_time_with_any_label(project):
    methods = {"own": mine("bonferroni", label=ODD_LABEL + r" $\nonsense{$")}
    figures = named(x="mu", y="fdr", log_x=True)
    study = simulate(project, methods=methods, figures=figures)
    contents = []
    for _ in range(2):
        draw_figure(study, read_outputs(study).figures[0], RESULTS, FIGURES / "fig1.5")
        contents.append({path.name: path.read_bytes() for path in FIGURES.iterdir()})
    assert contents[0] == contents[1]
    assert {name: data[1:4] for name, data in contents[0].items()} == {
        "fig1.5.png": b"PNG",
        "fig1.5.pdf": b"PDF",
    }


def test_facets_cross_thin_and_share_their_axes(project):
    grid = {"mu": [2, 3], "m": [30, 40, 50], "kind": ["flat", "tent"]}
    figures = named(x="mu", y="power", columns=[{"each": ["kind", "m"]}], labels={"flat": "Flat"})
    sheet = drawn(simulate(project, settings={"scale": "smoke"}, grid=grid, figures=figures))
    titles = [axes.get_title() for axes in sheet.axes]
    assert titles == ["Flat, m = 30", "Flat, m = 50", "tent, m = 30", "tent, m = 50"]
    assert len({axes.get_ylim() for axes in sheet.axes}) == 1


def test_a_figure_that_the_scale_leaves_out_says_so(project):
    grid, figures = {"mu": [1, 2, 3]}, named(x="mu", y="fdr", where={"mu": 2})
    study = simulate(project, settings={"scale": "smoke"}, grid=grid, figures=figures)
    assert "not run at this scale" in texts(drawn(study))


def test_heatmap_marks_only_a_significant_excess(project):
    project.study(grid={"mu": [4, 6, 8]}, figures=named(kind="heatmap", x="mu", y="fdr"))
    study = project.load()
    fabricate(study, lambda values, _: sample(values["mu"] / 100, 0.01))
    cells = [(text.get_text(), text.get_fontweight()) for text in drawn(study).axes[0].texts]
    assert cells == [(".040", "normal"), (".060", "normal"), (".080", "bold")]


def test_panels_of_one_replicate_show_its_arrays(project):
    columns = [
        {"kind": "profile", "show": ["z", "own.prior"], "x": "coords"},
        {"kind": "histogram", "show": "p", "select": {"z": [1, None], "truth": True}},
        {"kind": "scatter", "x": "z", "y": "p", "colour": "own.prior"},
        {"kind": "strips"},
    ]
    figures = named(where={"mu": 3}, replicate=2, columns=columns)
    study = simulate(project, methods={"own": mine("bonferroni")}, figures=figures)
    profile, histogram, scatter, strips, _bar = drawn(study).axes
    replicate = Replicate(study, study.grid[1], 2)
    z, result = replicate.input("z"), replicate.result("own")
    assert np.array_equal([line.get_ydata() for line in profile.lines], [z, result.prior])
    assert sum(bar.get_height() for bar in histogram.patches) == (z[:20] >= 1).sum()
    assert np.array_equal(scatter.collections[0].get_offsets()[:, 0], z)
    marked = strips.collections[0].get_offsets()[:, 0]
    assert np.array_equal(marked, np.flatnonzero(result.rejected) + 1)


def test_maps_slice_share_a_colour_bar_and_print_the_note(project):
    columns = [{"slice": [None, None, 1]}, {"slice": [None, None, 4]}]
    sheet = picture(project, kind="map", show="volume", columns=columns)
    first, last, _bar = sheet.axes
    assert last.images[0].get_array().tolist() == [[3, 15], [7, 19], [11, 23]]
    assert first.images[0].get_clim() == last.images[0].get_clim() == (0, 23)
    assert "Synthetic stand-in. One replicate." in texts(sheet)


@pytest.mark.parametrize(("image", "place"), [(False, [3, 7]), (True, [7, 3])])
def test_a_lone_rejection_in_a_large_map_gets_a_marker(project, image, place):
    sheet = picture(project, 400, kind="map", show="bh.rejected", image=image)
    true, false = sheet.axes[0].lines
    assert (true.get_xydata().tolist(), len(false.get_xydata())) == ([place], 0)
    assert "1 rejected" in texts(sheet)


@pytest.mark.parametrize(
    ("figure", "message"),
    [
        ({"show": "volume"}, r"shape \(2, 3, 4\), but a map needs 2 axes"),
        ({"show": "volume", "slice": [3, None, None]}, "is outside 'volume'"),
        ({"show": "bh.statistik"}, "did you mean 'statistic'"),
        ({"show": "p", "select": {"volume": True}}, "but the panel's is"),
    ],
)
def test_an_array_that_does_not_fit_is_named(project, figure, message):
    project.write("image.py", VOLUME)
    figures = named(kind="map", **figure)
    project.study(generator={"function": "image.py:image"}, grid={}, figures=figures)
    study = project.load()
    with pytest.raises(ConfigError, match=f"toy.yaml: figure fig1: .*{message}"):
        draw_figure(study, read_outputs(study).figures[0], RESULTS, FIGURES / "fig1")


def test_a_users_method_looks_unlike_any_built_in_one_unless_told(project):
    built_in = {style.colour for style in read_styles().values()}
    assert not built_in & {method_style(f"own{n}").colour for n in range(40)}
    project.write("config/styles.yaml", 'own: {colour: "#123456"}')
    assert (method_style("own").colour, method_style("bh").colour) == ("#123456", "#000000")
