import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy import analysis, methods, statistics
from simstudy.analysis.commands.covariates import overall_level
from simstudy.statistics._two_sample import moments
from tests.analysis.files import nifti, warned, write

RNG = np.random.default_rng(0)
X = (RNG.normal(size=(12, 60)) + 2 * (np.arange(60) < 15)).astype(np.float32).astype(float)
Y = RNG.normal(size=(10, 60)).astype(np.float32).astype(float)
WELCH = stats.ttest_ind(X, Y, equal_var=False)
LABELS = ["case"] * 12 + ["control"] * 10
FRAME = pd.DataFrame(np.vstack([X, Y]), [f"s{k}" for k in range(22)], [f"g{j}" for j in range(60)])


def run(*paths, **options):
    return analysis.groups(*paths, **{"methods": ["bh"], **options})


def check(result, features=FRAME.columns):
    np.testing.assert_allclose(result.table["p"], WELCH.pvalue, rtol=1e-9)
    np.testing.assert_array_equal(np.sign(result.table["z"]), np.sign(WELCH.statistic))
    if features is not None:
        assert result.table["feature"].tolist() == list(features)


def saved(path, frame, **options):
    frame.to_csv(path, **options)
    return path


@pytest.fixture
def table(tmp_path):
    return saved(tmp_path / "t.csv", FRAME.assign(Group=LABELS, site="north", subject_id=range(22)))


def test_identifiers_and_words_are_not_tested(table):
    check(run(table, group="group"))
    check(run(table))


def test_groups_in_a_row_or_in_the_header(tmp_path):
    wide = FRAME.assign(group=LABELS).T
    check(run(saved(tmp_path / "last.csv", wide), group="group"))
    check(run(saved(tmp_path / "first.csv", wide.iloc[np.r_[60, 0:60]]), group="group"))


@pytest.mark.parametrize("turned", [False, True])
def test_labels_are_matched_by_name_or_taken_in_order(tmp_path, turned):
    path = saved(tmp_path / "t.csv", FRAME.T if turned else FRAME)
    named = pd.DataFrame({"sample": FRAME.index, "arm": LABELS}).iloc[::-1]
    check(run(path, labels=saved(tmp_path / "l.csv", named, index=False)))
    check(run(path, labels=write(tmp_path / "l.txt", "\n".join(LABELS))))


def test_two_files_either_way_round_with_features_in_any_order(tmp_path):
    first, second = FRAME[:12], FRAME.iloc[12:, ::-1]
    check(run(saved(tmp_path / "a.csv", first), saved(tmp_path / "b.csv", second)))
    check(run(saved(tmp_path / "a.csv", first.T), saved(tmp_path / "b.csv", second.T)))
    with pytest.raises(ValueError, match=r"b\.csv: it lacks 1 feature of .*'g59'"):
        run(tmp_path / "a.csv", saved(tmp_path / "b.csv", second.T[1:]))


def test_two_bare_matrices_of_one_shape_need_a_choice(tmp_path):
    paths = [tmp_path / "a.txt", tmp_path / "b.txt"]
    np.savetxt(paths[0], X[:10])
    np.savetxt(paths[1], Y)
    with pytest.raises(ValueError, match="--subjects rows or --subjects columns"):
        run(*paths)
    assert run(*paths, subjects="rows").tests == 60
    assert run(*paths, subjects="columns").tests == 10


@pytest.mark.parametrize(
    ("choice", "expected"),
    [("g2:g4", [2, 3, 4]), ("G5?", range(50, 60)), ("g7,g1", [7, 1])],
)
def test_selecting_columns(table, choice, expected):
    assert run(table, columns=[choice]).table["feature"].tolist() == [f"g{j}" for j in expected]


def test_the_choice_of_test(table):
    np.testing.assert_allclose(run(table, test="pooled").table["p"], stats.ttest_ind(X, Y).pvalue)
    normal = run(table, test="normal")
    np.testing.assert_allclose(normal.table["z"], WELCH.statistic)
    assert warned(normal, "normal approximation")


def test_methods_are_the_library_s(table):
    result = run(table, methods=["cars", "gap", "napa", "laws", "gap_laws"], ordered=True)
    t = statistics.two_sample(X, Y)
    for name, expected in {
        "cars": methods.cars(t.z, t.aux),
        "gap": methods.gap(t.p, t.aux),
        "napa": methods.napa(t.p, t.aux),
        "laws": methods.laws(t.p),
        "gap_laws": methods.gap_laws(t.p, t.aux),
    }.items():
        np.testing.assert_array_equal(result.table[f"rejected_{name}"], expected.rejected)
    assert warned(result, "60 tests are few")
    assert list(analysis.groups(table).rejections) == ["neighbour_bh", "bh", "mirror"]


def test_missing_values_and_constant_features_are_counted(tmp_path):
    frame = FRAME.assign(group=LABELS, flat=0.1)
    frame.iloc[0, 0] = frame.iloc[13:, 1] = np.nan
    frame.loc["s5", "group"] = None
    result = run(saved(tmp_path / "t.csv", frame))
    assert result.tests == 59
    kept = np.delete(X[:, 0], [0, 5])
    assert result.table["p"][0] == pytest.approx(
        stats.ttest_ind(kept, Y[:, 0], equal_var=False).pvalue
    )
    for words in (
        "1 subject with no group",
        "10 values marked as missing",
        "1 feature with fewer than two values in a group ('g1')",
        "1 feature with no variation in a group ('flat')",
    ):
        assert warned(result, words)


def test_three_groups_need_a_choice_and_small_ones_a_warning(tmp_path):
    path = saved(tmp_path / "t.csv", FRAME.assign(dose=["none"] * 12 + ["low", "high"] * 5))
    with pytest.raises(
        ValueError, match=r"'dose': two groups .* 3: 'high' \(5\), 'low' \(5\), 'none'"
    ):
        run(path, group="dose")
    result = run(path, group="dose", compare=["none", "low"])
    np.testing.assert_allclose(result.table["difference"], X.mean(0) - Y[::2].mean(0))
    assert warned(result, "'low' has only 5 subjects")
    check(run(saved(path, FRAME.assign(age=range(20, 42))), group="age", split=32))


def test_a_column_of_numbers_with_many_words_is_refused_not_skipped(tmp_path):
    frame = FRAME.assign(group=LABELS, level=["<0.1"] * 15 + [0.5] * 7)
    with pytest.raises(ValueError, match=r"line 2, column 'level': '<0\.1' is not a number"):
        run(saved(tmp_path / "t.csv", frame))


def test_stacks_of_images(tmp_path):
    volumes = np.zeros((22, 4, 4, 5))
    volumes[:, 1:] = FRAME.to_numpy().reshape(22, 3, 4, 5)
    for k, volume in enumerate(volumes):
        nifti(tmp_path / "all" / f"s{k}_T1.nii", volume)
    labels = saved(
        tmp_path / "l.csv", pd.DataFrame({"id": range(22), "group": LABELS}), index=False
    )
    check(run(tmp_path / "all", labels=labels), None)
    with pytest.raises(ValueError, match="order is ambiguous"):
        run(tmp_path / "all", labels=write(tmp_path / "l.txt", "\n".join(LABELS)))
    first = nifti(tmp_path / "a.nii.gz", np.moveaxis(volumes[:12], 0, -1))
    second = np.moveaxis(volumes[12:], 0, -1)
    check(run(first, nifti(tmp_path / "b.nii.gz", second)), None)
    with pytest.raises(ValueError, match=r"b\.nii\.gz: its affine differs"):
        run(first, nifti(tmp_path / "b.nii.gz", second, np.eye(4)))
    with pytest.raises(ValueError, match=r"21 rows of data, but .* has 12 subjects"):
        run(first, labels=write(tmp_path / "l.txt", "\n".join(LABELS[1:])))


def test_images_with_gaps_match_the_table_s_statistics(tmp_path):
    x = X.copy()
    x[:3, :7] = np.nan
    np.save(tmp_path / "a.npy", x)
    np.save(tmp_path / "b.npy", Y)
    result = run(tmp_path / "a.npy", tmp_path / "b.npy")
    np.testing.assert_allclose(result.table["z"], statistics.two_sample(x, Y).z)


def covariates(x, y):
    return overall_level(moments(x), moments(y), statistics.two_sample(x, y).tested).values()


def test_covariates_ignore_the_labels_where_the_groups_are_alike():
    rng = np.random.default_rng(4)
    normal = rng.normal(size=(30, 2000))
    for values in (rng.lognormal(size=(30, 2000)), normal > 0, normal - normal.mean(axis=0)):
        shuffled = rng.permutation(values)
        one, other = (np.array([*covariates(v[:15], v[15:])]) for v in (values, shuffled))
        assert np.mean(one == other) > 0.999


def test_covariates_are_uncorrelated_with_null_z_when_variances_differ():
    rng = np.random.default_rng(5)
    x, y = rng.normal(3, 1, (10, 20_000)), rng.normal(3, 2, (30, 20_000))
    z, (mean, sd) = statistics.two_sample(x, y).z, covariates(x, y)
    assert abs(np.corrcoef(z, np.vstack([x, y]).mean(axis=0))[0, 1]) > 0.3
    assert abs(np.corrcoef(z, mean)[0, 1]) < 4 / np.sqrt(z.size)
    assert abs(np.corrcoef(np.abs(z), sd)[0, 1]) < 4 / np.sqrt(z.size)


@pytest.mark.parametrize(("size", "is_warned"), [(15, True), (49, True), (50, False)])
def test_cars_is_doubted_until_groups_are_large(tmp_path, size, is_warned):
    x, y = np.random.default_rng(0).normal(size=(2, size, 300))
    x[:, :100] += 2
    np.save(tmp_path / "x.npy", x)
    np.save(tmp_path / "y.npy", y)
    result = run(tmp_path / "x.npy", tmp_path / "y.npy", methods=["cars"])
    assert warned(result, f"cars: a group has only {size}") == is_warned


@pytest.mark.parametrize(
    ("sizes", "test", "expected"),
    [
        ((10, 30), "welch", True),
        ((30, 10), "welch", True),
        ((10, 30), "pooled", False),
        ((10, 10), "welch", False),
        ((20, 60), "welch", False),
    ],
)
def test_a_small_group_beside_a_larger_one_is_a_warning_for_welch(tmp_path, sizes, test, expected):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(sum(sizes), 5))).add_prefix("gene")
    table.assign(group=np.repeat(["a", "b"], sizes)).to_csv(tmp_path / "x.csv", index=False)
    result = analysis.groups(tmp_path / "x.csv", group="group", test=test, methods=["bh"])
    assert bool(warned(result, "Welch's smallest p-values")) == expected
