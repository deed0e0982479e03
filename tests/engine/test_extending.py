"""Studies that extend others, and a project's own catalogue."""

import pytest

from simstudy.engine.errors import ConfigError
from simstudy.engine.run.replicate import Replicate
from simstudy.report.schema import read_outputs

FIGURE = {"name": "fig1", "caption": "FDR.", "x": "mu", "y": "fdr"}
CLAIM = {"item": "Fig. 1", "text": "BH holds", "metric": "fdr", "at_most": "alpha"}


def heir(project, text):
    project.write("config/studies/heir.yaml", text)
    return project.load("heir")


def tasks(study):
    return {(str(s), m.name): study.task(s, m) for s in study.grid for m in study.methods_at(s)}


def test_an_heir_is_the_study_that_is_written_out_in_full(project):
    laws = {"label": "Mine", "options": {"bandwidth": 5, "floor": 0.01}}
    project.study(parameters={"m": 50}, methods={"bh": None, "sabha": None, "laws": laws})
    short = heir(
        project,
        """
        extends: toy
        parameters: {kind: tent}
        grid: {mu: [4]}
        without: methods.sabha
        methods: {bh: , laws: {options: {bandwidth: 9}}, adaptive_bh: }
        """,
    )
    laws["options"]["bandwidth"] = 9
    methods = {"bh": None, "laws": laws, "adaptive_bh": None}
    project.study("full", parameters={"m": 50, "kind": "tent"}, grid={"mu": [4]}, methods=methods)
    assert list(tasks(short).items()) == list(tasks(project.load("full")).items())
    assert short.methods["laws"].label == "Mine"


def test_another_function_inherits_no_options(project):
    project.study(methods={"own": {"use": "laws", "options": {"bandwidth": 5}}})
    study = heir(project, "extends: toy\nmethods: {own: {function: 'mine.py:bonferroni'}}")
    assert study.methods["own"].call.options == {}


def test_an_heir_overwrites_no_figure_and_is_not_scored_on_another_study_s_claims(project):
    project.study(figures=[FIGURE], claims=[CLAIM])
    outputs = read_outputs(heir(project, "extends: toy"))
    assert [figure.name for figure in outputs.figures] == ["heir_fig1"]
    assert not outputs.claims
    for dropping in ("figures: []", "without: figures.fig1", "without: figures.heir_fig1"):
        assert not read_outputs(heir(project, f"extends: toy\n{dropping}")).figures


def test_a_base_passes_on_its_claims_with_the_heir_s_variables(project):
    claim = CLAIM | {"item": "Fig. ${number}", "at_most": "${bound}"}
    project.study("bases/base", claims=[claim], variables={"bound": 0.1, "number": 1})
    study = heir(project, f"extends: bases/base.yaml\nvariables: {{number: 7}}\nclaims: [{CLAIM}]")
    claims = read_outputs(study).claims
    assert [(c.item, c.at_most) for c in claims] == [("Fig. 7", 0.1), ("Fig. 1", "alpha")]


def test_a_study_may_extend_the_built_in_one_that_it_replaces(project):
    project.write("config/studies/laws_fig2.yaml", "extends: laws_fig2\nalpha: 0.1")
    study = project.load("laws_fig2")
    assert study.alpha == 0.1
    assert read_outputs(study).figures[0].name == "fig2"
    assert read_outputs(study).claims
    assert project.load("laws_fig3").alpha == 0.05


@pytest.mark.parametrize(
    ("base", "own", "message"),
    [
        ({"alpha": 2}, "", r"^config/studies/toy.yaml: alpha: .*inherited by .*heir.yaml"),
        ({}, "alpha: 2", r"^config/studies/heir.yaml: alpha: [^(]*$"),
        ({"parameters": {"m": -1}}, "parameters: {kind: tent}", r"toy.yaml: parameters.m: "),
        ({"methods": {"bhh": None}}, "methods: {laws: }", r"toy.yaml: methods.bhh: .*'bh'"),
        ({"figures": [FIGURE]}, "figures: [{name: b, oops: 1}]", r"heir.yaml: figures.0.oops: "),
        ({"figures": [FIGURE | {"oops": 1}]}, "", r"toy.yaml: figures.0.oops: "),
        ({"extends": "heir"}, "", r"toy.yaml: extends: .*heir → toy → heir"),
        ({"extends": "tyo"}, "", r"toy.yaml: extends: unknown study 'tyo'; did you mean 'toy'"),
        ({"extends": "no.yaml"}, "", r"toy.yaml: extends: there is no file config/studies/no.yaml"),
        ({"extends": 3}, "", r"toy.yaml: extends: "),
        ({}, "without: methods.laws", r"heir.yaml: without: no key 'methods.laws' is inherited"),
        ({"title": "${tilte}"}, "variables: {title: a}", r"toy.yaml: title: unknown variable"),
    ],
)
def test_an_error_names_the_file_that_holds_the_key(project, base, own, message):
    project.study(**base)
    with pytest.raises(ConfigError, match=message):
        read_outputs(heir(project, f"extends: toy\n{own}"))


def test_a_project_s_own_catalogue_gives_methods_and_fits(project):
    project.write(
        "shared.py",
        """
        def cut(p):
            return p.min()

        def best(p, cut):
            return p <= cut
        """,
    )
    catalogue = "methods: {best: {function: 'shared.py:best'}}\nfits: {cut: {function: '%s'}}"
    project.write("config/catalogue/mine.yaml", catalogue % "shared.py:cut")
    project.study(methods={"bh": None, "best": None})
    study = project.load()
    assert Replicate(study, study.grid[0], 0).result("best").count == 1
    assert [method.added for method in study.methods.values()] == [False, True]

    project.write("config/catalogue/mine.yaml", catalogue % "shared.py:best")
    with pytest.raises(ConfigError, match="the fit 'cut' needs its own result"):
        project.load()
    project.write("config/catalogue/more.yaml", "fits: {cut: {function: 'shared.py:cut'}}")
    with pytest.raises(ConfigError, match=r"more\.yaml: fits\.cut: another file has this name"):
        project.load()


def test_a_figure_goes_by_its_name_with_the_variables_filled_in(project):
    project.study(figures=[FIGURE | {"name": "fig${number}"}], variables={"number": 4})
    assert not read_outputs(heir(project, "extends: toy\nwithout: figures.fig4")).figures
    own = FIGURE | {"name": "heir_fig4", "caption": "Mine."}
    (figure,) = read_outputs(heir(project, f"extends: toy\nfigures: [{own}]")).figures
    assert figure.caption == "Mine."
