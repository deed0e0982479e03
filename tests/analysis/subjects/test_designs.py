"""Adjusting variables, pairs and predictors, against statsmodels and SciPy."""

import json

import nibabel
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
import typer
from scipy import stats
from typer.testing import CliRunner

from simstudy import analysis
from simstudy.analysis._journal import Journal
from simstudy.analysis.inputs import InputOptions, read_subjects
from simstudy.cli import analyze as command_line
from simstudy.cli.analyze._subject_options import with_inputs_of
from tests.analysis.files import nifti, warned
from tests.analysis.subjects.study import (
    CASE,
    DATA,
    LABELS,
    SHUFFLED,
    VALUES,
    N,
    check,
    groups,
    noted,
    refused,
    regression,
    save,
    welch,
)

SINGLE = VALUES.astype(np.float32).astype(float)
PAIRS = LABELS.assign(person=np.where(CASE, CASE.cumsum(), (~CASE).cumsum()))


def lm(formula, labels=LABELS, values=VALUES):
    """The p-value of the formula's first term at each feature."""
    labels = labels.assign(case=1.0 * CASE)
    fits = [smf.ols(f"y ~ {formula}", labels.assign(y=y)).fit() for y in values.T]
    return [fit.pvalues[formula.split()[0]] for fit in fits]


@pytest.fixture(scope="module")
def adjusted():
    return lm("case + age + site")


@pytest.fixture
def run(tmp_path):
    data = save(tmp_path / "d.csv", DATA, index=True)

    def call(labels=SHUFFLED, command=groups, **options):
        return command(data, labels=save(tmp_path / "l.csv", labels), **options)

    return call


def test_variables_may_be_in_the_labels_or_beside_the_measurements(run, tmp_path, adjusted):
    result = run(adjust=["age,site"])
    check(result, adjusted)
    assert noted(result, "'age' (a number), 'site' (a factor with 3 levels)")
    assert (result.table["estimate"][:10] > 0).all()
    whole = DATA.join(LABELS.set_index("sample"))
    options = {"adjust": ["age", "site"]}
    check(groups(save(tmp_path / "t.csv", whole, True), **options), adjusted)
    check(groups(save(tmp_path / "t.csv", whole.T, True), group="group", **options), adjusted)
    halves = [save(tmp_path / f"{k}.csv", whole[own], True) for k, own in enumerate((CASE, ~CASE))]
    check(groups(*halves, **options), adjusted)
    bare = [save(tmp_path / f"{k}.csv", DATA[own].T, True) for k, own in enumerate((CASE, ~CASE))]
    check(groups(*bare, labels=tmp_path / "l.csv", **options), adjusted)


def test_images_and_meshes(tmp_path):
    expected, labels = lm("case + age", values=SINGLE), save(tmp_path / "l.csv", LABELS)
    path = nifti(tmp_path / "d.nii", SINGLE.T.reshape(2, 4, 5, N))
    check(groups(path, labels=labels, adjust="age"), expected)

    def gifti(name, *arrays):
        arrays = [nibabel.gifti.GiftiDataArray(a, intent) for a, intent in arrays]
        nibabel.GiftiImage(darrays=arrays).to_filename(tmp_path / name)
        return tmp_path / name

    path = gifti("d.func.gii", *((row, "none") for row in SINGLE.astype(np.float32)))
    strip = np.add.outer(np.arange(38), np.arange(3)).astype(np.int32)
    points = SINGLE[:3].T.astype(np.float32)
    mesh = gifti("m.surf.gii", (points, "pointset"), (strip, "triangle"))
    result = groups(path, labels=labels, adjust="age", surfaces=[mesh])
    check(result, expected)
    assert result._findings.tests.subjects.neighbours == "mesh"
    assert result.table["vertex"].tolist() == list(range(40))


def test_networks(tmp_path, adjusted):
    stack, (first, second) = np.zeros((N, 9, 9)), np.triu_indices(9, 1)
    stack[:, first, second] = stack[:, second, first] = VALUES[:, :36] * (np.arange(36) > 0)
    np.save(tmp_path / "m.npy", stack)
    options = {"file": tmp_path / "m.npy", "labels": save(tmp_path / "l.csv", PAIRS)}
    check(analysis.networks(**options, adjust=["age", "site"], methods="bh"), [1, *adjusted[1:36]])
    check(analysis.networks(**options, predictor="age", methods="bh"), [1, *lm("age")[1:36]])
    paired = analysis.networks(**options, paired="person")
    check(paired, [1, *stats.ttest_rel(VALUES[CASE], VALUES[~CASE]).pvalue[1:36]])
    assert "algorithm1" in paired.rejections and "algorithm2" not in paired.rejections


def test_regression(run, tmp_path):
    check(run(command=regression, predictor="age", adjust="site"), lm("age + site"))
    check(run(command=regression, predictor="group"), lm("case"))
    check(run(command=regression, predictor="group", test="robust"), welch())
    expected = stats.ttest_1samp(VALUES - 8, 0).pvalue
    check(regression(save(tmp_path / "t.csv", DATA - 8, True)), expected)
    check(regression(save(tmp_path / "t.csv", DATA.T - 8, True)), expected)
    with refused("--subjects rows or --subjects columns"):
        regression(save(tmp_path / "t.csv", DATA))
    assert warned(run(command=regression), "No --predictor")


def test_pairs(run, tmp_path):
    expected = stats.ttest_rel(VALUES[CASE], VALUES[~CASE]).pvalue
    check(run(PAIRS[::-1], paired="person"), expected)
    check(run(PAIRS, paired="person", adjust="age"), lm("case + age + C(person)", PAIRS))
    lone = PAIRS.assign(person=np.where(CASE & (PAIRS["person"] == 1), 50, PAIRS["person"]))
    result = run(lone, paired="person")
    check(result, stats.ttest_rel(VALUES[CASE][1:], VALUES[~CASE][1:]).pvalue)
    assert warned(result, "2 subjects with no partner")
    halves = [DATA[own].set_axis(DATA.index[:12]) for own in (CASE, ~CASE)]
    files = (
        save(tmp_path / "a.csv", halves[0], True),
        save(tmp_path / "b.csv", halves[1][::-1], True),
    )
    check(groups(*files, paired="sample"), expected)


def test_subjects_with_a_missing_variable_are_counted(run):
    labels = LABELS.copy()
    labels.loc[0, "age"] = labels.loc[[0, 5], "site"] = None
    result = run(labels, adjust=["age", "site"])
    check(result, lm("case + age + site", labels))
    assert warned(result, "1 subject with a missing 'age' ('S1')")
    assert warned(result, "1 subject with a missing 'site' ('S6')")


def test_choosing_subjects(run):
    kept = (LABELS["site"] != "west").to_numpy()
    check(run(where=["site=north", "site=south"]), welch(VALUES[kept], CASE[kept]))
    with refused("no subject has 'east'"):
        run(where="site=east")


def test_numbers_that_may_be_codes(run, adjusted):
    labels = LABELS.assign(site=np.tile([1, 2, 3], 8))
    with refused("'site:factor' or --adjust 'site:number'"):
        run(labels, adjust="age,site")
    check(run(labels, adjust="age,site:factor"), adjusted)
    check(run(labels, adjust="site:number"), lm("case + site", labels))


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"a": np.where(CASE, LABELS["site"], "east")}, {"adjust": "age,a"}, "confounded with 'a'"),
        ({"a": LABELS["age"] * 12}, {"adjust": "age,site,a"}, "'a' is.* determined by 'age';"),
        ({"a": LABELS["site"] == "west"}, {"adjust": "site,a"}, "determined by 'site'"),
        ({"a": "M"}, {"adjust": "a"}, "all 24 subjects have 'M'"),
        ({"a": 0.1}, {"adjust": "a"}, "all 24 subjects have '0.1'"),
        ({}, {"adjust": "sample"}, "24 subjects cannot support 25 coefficients: 'sample'"),
        ({}, {"adjust": "weight"}, "no column 'weight'"),
        ({}, {"group": "group", "adjust": "group"}, "it is what is tested"),
        ({"a": [">89", *range(23)]}, {"adjust": "a"}, "'>89' is not a number"),
        ({"a": ["M", "F", "m"] * 8}, {"adjust": "a"}, "'M' and 'm' may be one level or two"),
        ({"a": PAIRS["person"] % 2}, {"paired": "person", "adjust": "a"}, "same within every pair"),
        ({}, {"paired": "site"}, "a pair has one in each group.* --average 'site'"),
        ({}, {"paired": "sample"}, "names no pairs"),
        ({}, {"adjust": "age", "test": "normal"}, "for two bare groups"),
        ({}, {"command": regression, "predictor": "site"}, "a number or has two levels"),
        ({"a": 3}, {"command": regression, "predictor": "a"}, "'a' is the same for every"),
    ],
)
def test_refusals_name_the_variable(run, columns, options, message):
    with refused(message):
        run(PAIRS.assign(**columns), **options)


def test_the_auxiliary_statistic_is_refused_where_it_is_not_valid(run):
    options = {"command": analysis.groups, "methods": ["gap"]}
    assert "gap" in run(**options, adjust="age").rejections
    with refused("gap cannot be used with this design: with --paired"):
        run(PAIRS, **options, paired="person")
    with refused("gap cannot be used with this design: with adjusting variables and unequal"):
        run(**options, adjust="age", test="robust")


def test_the_command_line(analyze, tmp_path):
    save(tmp_path / "d.csv", DATA, True), save(tmp_path / "l.csv", SHUFFLED)
    words = ["d.csv", "--labels", "l.csv", "--predictor", "age", "--adjust", "site,group"]
    summary = analyze("regression", *words).summary
    assert (summary["predictor"], summary["adjusted_for"]) == ("age", ["site", "group"])
    found = pd.read_csv(tmp_path / "out" / "results.csv")["p"]
    np.testing.assert_allclose(found, lm("age + site + case"), rtol=1e-5)


def test_another_command_can_read_with_the_same_options(tmp_path):
    app = typer.Typer()

    @app.command()
    @with_inputs_of(command_line.groups)
    def count(context: typer.Context, times: int = 1, **inputs):
        data = read_subjects("groups", InputOptions.among(context.params), Journal())
        print(json.dumps([times, *data.values.shape, data.design.adjust.shape[1]]))

    files = save(tmp_path / "d.csv", DATA, True), "--labels", save(tmp_path / "l.csv", SHUFFLED)
    run = CliRunner().invoke(app, [*map(str, files), "--adjust", "site", "--times", "3"])
    assert json.loads(run.output) == [3, N, 40, 2]
