"""What the papers' own figures call for: published values, marks, curves and volumes."""

import numpy as np
import pytest

from simstudy.report.figures.volume_panels import project as seen_from
from simstudy.report.scorecard.gathering import judge_study
from simstudy.report.study_results import StudyResults
from tests.adhd_files import write_volumes
from tests.report.running import RESULTS, run, simulate
from tests.report.test_figure_drawing import drawn, named, picture, texts


def test_published_values_are_drawn_on_an_axis_that_bends(project):
    project.write("config/published/toy.csv", "mu,method,fdr,replicates\n3,bh,0.5,100\n")
    figures = named(x="mu", y="fdr", linear_to=0.1)
    published = [{"file": "toy.csv", "item": "Table 1"}]
    sheet = drawn(simulate(project, grid={"mu": [3, 2]}, figures=figures, published=published))
    (axes,) = sheet.axes
    (dashes,) = (line for line in axes.lines if line.get_marker() == "_")
    assert [3, 0.5] in dashes.get_xydata().tolist() and axes.get_ylim()[1] > 0.5
    assert sheet.legends[0].texts[-1].get_text() == "Published value"
    zero, level, bend, top = axes.transData.transform([[2, y] for y in (0, 0.05, 0.1, 0.5)])[:, 1]
    assert level - zero == pytest.approx(bend - level)
    assert top - bend < bend - zero


def test_a_histogram_greys_the_bars_beyond_its_threshold(project):
    sheet = picture(project, kind="histogram", show="p", limits=[0, 1], bins=4, threshold=0.5)
    bars = sheet.axes[0].patches
    assert [len(set(bar.get_facecolor()[:3])) == 1 for bar in bars] == [False, False, True, True]
    assert sheet.axes[0].lines[1].get_ydata()[0] == np.mean([bar.get_height() for bar in bars[2:]])


@pytest.mark.parametrize(("image", "tip"), [(True, (7, 3)), (False, (3, 7))])
def test_an_arrow_points_at_its_site(project, image, tip):
    sheet = picture(project, kind="map", show="p", arrow="truth", image=image)
    assert sheet.axes[0].texts[0].xy == tip


def test_curves_put_each_method_in_one_panel(project):
    methods = {"laws": None, "sabha": None}
    figures = named(kind="curves", x="p", y="prior", where={"mu": 3})
    project.study(methods=methods, figures=figures)
    (axes,) = drawn(project.load()).axes
    assert len(axes.lines) == 2
    assert (np.diff(axes.lines[0].get_xdata()) >= 0).all()


def test_a_volume_is_seen_from_the_front_and_from_above():
    sites = np.zeros((4, 4, 4), dtype=bool)
    sites[1, 0, 3] = sites[2, 3, 0] = True
    np.testing.assert_allclose(seen_from(sites, 0, 0).T, [[2, 0], [1, 3]], atol=1e-12)
    np.testing.assert_allclose(seen_from(sites, 0, 90).T, [[2, 3], [1, 0]], atol=1e-12)


@pytest.mark.parametrize("name", ["laws_fig9", "napa_adhd"])
def test_the_adhd_studies_run_on_supplied_volumes(project, tmp_path, name):
    write_volumes(tmp_path / "data")
    study = run(project.load(name, data_dir=str(tmp_path / "data")))
    stored = StudyResults(study, RESULTS)
    assert stored.frame["error"].isna().all() and (stored.frame["rejections"] > 10).all()
    assert all(row.ours is not None for row in judge_study(study, stored))
    if name == "laws_fig9":
        count = stored.summary(study.grid[0], "laws")["rejections"]
        assert f"{count:.0f} sites, from azimuth 35°" in texts(drawn(study))
