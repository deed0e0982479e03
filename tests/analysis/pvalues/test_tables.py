"""What is a test in a table of results, and what its value means."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy import analysis, methods
from tests.analysis.files import warned, write

SIZE = 400
Z = np.random.default_rng(0).normal(size=SIZE) + 3.5 * (np.arange(SIZE) // 40 == 3)
P = 2 * stats.norm.sf(np.abs(Z))
Q = stats.false_discovery_control(P)
NAMES = [f"rs{k}" for k in range(SIZE)]


@pytest.fixture
def run(tmp_path):
    def run(columns, separator=",", **options):
        pd.DataFrame(columns).to_csv(tmp_path / "t.txt", sep=separator, index=False, na_rep="NA")
        return analysis.pvalues(tmp_path / "t.txt", **({"methods": ["bh"]} | options))

    return run


def check(result, p=P):
    np.testing.assert_allclose(result.table["p"], p, rtol=1e-6)
    known = p[~np.isnan(p)]
    assert result.tests == known.size
    assert result.rejections["bh"] == (stats.false_discovery_control(known) <= 0.05).sum() > 0


def replaced(values, rows, by):
    values = np.array(values, dtype=object if isinstance(by, str) else float)
    values[rows] = by
    return values


PROGRAMS = {
    "regenie": {"CHROM": 1, "ID": NAMES, "TEST": "ADD", "CHISQ": Z**2, "LOG10P": -np.log10(P)},
    "plink2 log10": {"#CHROM": 1, "ID": NAMES, "T_STAT": Z, "NEG_LOG10_P": -np.log10(P)},
    "gwas catalog": {"rsid": NAMES, "beta": Z / 9, "neg_log_10_p_value": -np.log10(P)},
    "log10, not negated": {"ID": NAMES, "log10p": np.log10(P)},
    "ln": {"ID": NAMES, "lnP": np.log(P)},
    "bolt": {"SNP": NAMES, "CHR": 2, "BP": np.arange(SIZE), "BETA": Z, "P_BOLT_LMM_INF": P},
    "saige": {"MarkerID": NAMES, "p.value": P, "p.value.NA": P / 2},
    "deseq2": {"": NAMES, "log2FoldChange": Z / 3, "stat": Z, "pvalue": P, "padj": Q},
    "edger": {"": NAMES, "logFC": Z / 3, "F": Z**2, "PValue": P, "FDR": Q},
    "limma": {"": NAMES, "t": Z, "P.Value": P, "adj.P.Val": Q, "B": Z**2 - 4},
    "seurat": {"": NAMES, "p_val": P, "p_val_adj": np.minimum(P * SIZE, 1)},
    "by hand": {"gene": NAMES, "P (Welch)": P},
}


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_usual_programs_need_no_option(run, program):
    check(run(PROGRAMS[program], "\t"))


@pytest.mark.parametrize(
    ("name", "values", "options"),
    [
        ("value", -np.log10(P), {"kind": "neglog10p"}),
        ("logp", np.log(P), {"kind": "lnp"}),
        ("value", -np.sign(Z) * np.log10(P), {"kind": "neglog10p"}),
        ("F", stats.f.isf(P, 3, 24), {"kind": "f", "df": "3,24"}),
        ("F", stats.f.isf(P, 3, 24), {"df": (3, 24)}),
        ("CHISQ", Z**2, {"kind": "f", "df": "1,inf"}),
        ("t", np.sign(Z) * stats.t.isf(P / 2, 12), {"df": 12}),
        ("z", np.sign(Z) * stats.t.isf(P / 2, 12), {"kind": "z", "df": 12}),
    ],
)
def test_each_kind_gives_the_p_values_back(run, name, values, options):
    result = run({"id": NAMES, name: values}, **options)
    np.testing.assert_allclose(result.table["p"], P, rtol=1e-5)
    assert values.tolist() == result.table["input_z" if name == "z" else name].tolist()


@pytest.mark.parametrize(
    ("name", "values", "options", "advice"),
    [
        ("value", -np.log10(P), {}, "--kind neglog10p for -log10 p"),
        ("value", np.log(P), {}, "--kind lnp if it is e"),
        ("logp", -np.log10(P), {}, "--kind neglog10p if the base is 10"),
        ("value", 1 - P, {}, "--kind one-minus-p"),
        ("LOG10P", -np.log10(P), {"kind": "z"}, "give --kind neglog10p"),
        ("LOG10P", -np.log10(P), {"kind": "lnp"}, "give --kind neglog10p"),
        ("pval", P, {"kind": "z"}, "give --kind p"),
        ("T_STAT", Z, {}, "degrees of freedom with --df"),
        ("F", Z**2, {}, "give --kind f"),
        ("F", Z**2, {"kind": "f"}, "--df, as in --df 3,24"),
        ("F", Z**2, {"df": 24}, "give --kind f"),
        ("CHISQ", Z**2, {}, "--kind f --df 1,inf"),
        ("logFC", Z, {}, "estimates, not tests"),
        ("A1FREQ", P, {}, "estimates, not tests"),
        ("FDR", Q, {}, "give the unadjusted ones"),
        ("p", replaced(P, [3, 4], -9), {}, "give --missing -9"),
        ("value", replaced(P, slice(90), -9), {}, "give --missing -9"),
        ("z", replaced(Z, 3, -999), {}, "give --missing -999"),
        ("z", replaced(Z, slice(5), -9), {}, "give --missing -9"),
        ("LOG10P", replaced(-np.log10(P), 3, -1), {}, "give --missing -1"),
        ("p", replaced(P, 3, "failed"), {}, "name it with --missing"),
        ("p", replaced(P, 3, "<0.001"), {}, "a bound; give the value itself"),
    ],
)
def test_values_of_doubtful_meaning_stop_with_the_option(run, name, values, options, advice):
    with pytest.raises(ValueError, match=advice) as error:
        run({"id": NAMES, name: values}, column=name, **options)
    assert "--kind z" not in str(error.value)


@pytest.mark.parametrize("code", [-9, 0, "failed"])
def test_codes_for_missing_leave_places_alone(run, code):
    result = run({"x": np.arange(SIZE), "p": replaced(P, [3, 4], code)}, missing=code)
    check(result, replaced(P, [3, 4], np.nan))
    assert "Columns of coordinates: 'x'." in result.notes


def test_a_value_that_looks_like_a_code_can_be_confirmed(run):
    assert run({"z": replaced(Z, 3, 99)}, missing="none").table["rejected_bh"][3]


def test_p_values_at_the_limits_of_a_double(tmp_path):
    path = write(tmp_path / "t.txt", "SNP P_BOLT_LMM\na 1.0E-400\nb 1.0000000000000002\n")
    assert analysis.pvalues(path).table["p"].tolist() == [0, 1]


@pytest.mark.parametrize("name", ["padj", "corrected by me"])
def test_adjusted_p_values_are_not_adjusted_twice(run, name):
    with pytest.raises(ValueError, match=r"already adjusted.*give --column 'pvalue'"):
        run({"pvalue": P, name: Q.round(5)}, column=name)
    assert warned(run({"p": Q}), "already adjusted")
    assert not run({"p": P.round(2).clip(0.01)}).warnings
    assert warned(run({"p_adj_age": P}, column="p_adj_age", kind="p"), "adjusted twice")


@pytest.mark.parametrize("column", ["TEST", "term"])
@pytest.mark.parametrize("identifiers", [NAMES, ["."] * SIZE])
def test_rows_of_nuisance_terms_are_not_tests(run, column, identifiers):
    columns = {
        "POS": np.repeat(np.arange(SIZE) * 7, 3),
        "ID": np.repeat(identifiers, 3),
        column: ["ADD", "AGE", "PC1"] * SIZE,
        "P": np.column_stack([P, P * 1e-20, P[::-1]]).ravel(),
    }
    for rows in (slice(None), slice(-1)):
        with pytest.raises(ValueError, match=f"'ADD', 'AGE', 'PC1'.*--where {column}=ADD"):
            run(pd.DataFrame(columns)[rows])
    check(run(columns, where=[f"{column}=ADD"]))
    check(run(columns, where={column.lower(): "add"}))
    assert run(columns, where=[f"{column}=ADD", f"{column}=PC*"]).tests == 2 * SIZE
    assert run(columns, where=[f"{column}=ADD", "POS=7.0"]).tests == 1
    with pytest.raises(ValueError, match="no row holds 'DOM'; its values are 'ADD'"):
        run(columns, where=[f"{column}=DOM"])


def test_a_slip_of_typing_does_not_cost_a_row(run):
    arms = ["ADD", "Add", "ADD.", "ＡＤＤ", "AGE"]
    assert run({"arm": arms, "p": P[:5]}, where=["arm=ADD"]).tests == 4


def test_a_pile_of_large_p_values_at_low_counts_costs_mirror_nothing(run):
    rng = np.random.default_rng(3)
    level = np.r_[rng.lognormal(4, 1, 2000), rng.uniform(0, 0.3, 400)]
    z = rng.normal(size=2000) + 3.5 * (np.arange(2000) < 300)
    p = np.r_[2 * stats.norm.sf(np.abs(z)), rng.uniform(0.87, 0.9, 400)]
    result = run({"baseMean": level, "pvalue": p}, methods=["mirror"])
    assert "Columns of covariates: 'baseMean'." in result.notes
    assert result.rejections["mirror"] >= result.rejections["bh"] > 100


def test_other_repeats_count_but_are_pointed_out(run):
    check(run({"gene": NAMES, "test": ["t", "wilcoxon"] * (SIZE // 2), "p": P}))
    result = run({"gene": NAMES[:200] * 2, "tissue": np.repeat(["a", "b"], 200), "p": P})
    check(result)
    assert warned(result, "In 200 rows column 'gene' repeats")


def test_a_list_of_the_best_tests_with_their_number_is_bh_on_all(run):
    best = P < 0.05
    result = run({"p": P[best], "covariate": np.arange(best.sum()) % 7}, tests=SIZE, methods=())
    assert (result.tests, result.rejections) == (SIZE, {"bh": (Q <= 0.05).sum()})
    found = result.table["rejected_bh"]
    np.testing.assert_allclose(result.table["q_bh"][found], Q[Q <= 0.05])
    assert not result.warnings
    with pytest.raises(ValueError, match="alone has 400"):
        run({"p": P}, tests=10)
    with pytest.raises(ValueError, match="mirror needs every test"):
        run({"p": P}, tests=1000, methods=["mirror"])


def test_headers_that_look_like_numbers(tmp_path):
    path = tmp_path / "t.csv"
    pd.Series(P).to_csv(path, index=False)
    with pytest.raises(ValueError, match="--column 0 if it is the header"):
        analysis.pvalues(path)
    check(analysis.pvalues(path, column="0"))
    check(analysis.pvalues(path, column="1"), np.r_[0, P])
    pd.Series(P).to_csv(path)
    check(analysis.pvalues(path, column="0"))
    pd.DataFrame(np.column_stack([Z, P])).to_csv(path, index=False)
    check(analysis.pvalues(path, column="1"))
    pd.Series(Z, name=2019).to_csv(path, index=False)
    with pytest.raises(ValueError, match="--column 2019 if it is the header"):
        analysis.pvalues(path)
    assert analysis.pvalues(write(path, "0\n0.25\n0\n1\n")).tests == 4


@pytest.mark.parametrize("name", ["Position", "baseMean", "z"])
@pytest.mark.parametrize("gap", [np.nan, "unplaced"])
def test_a_guessed_column_never_removes_a_test(run, name, gap):
    columns = {name: replaced(Z if name == "z" else np.arange(SIZE), slice(120, 150), gap), "p": P}
    result = run(columns, methods=())
    check(result)
    assert warned(result, repr(name))


def test_a_named_column_sets_rows_aside(run):
    columns = {"Position": replaced(np.arange(SIZE), slice(30), np.nan), "p": P}
    with pytest.raises(ValueError, match="give --coordinates 'Position'"):
        run(columns, methods=["laws"])
    check(run(columns, coordinates=["Position"]), replaced(P, slice(30), np.nan))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("log2FoldChange", Z * np.random.default_rng(1).lognormal(size=SIZE)),
        ("score", Z),
        ("odds", np.exp(Z / 5)),
        ("rank", stats.rankdata(P)),
    ],
)
def test_a_covariate_computed_from_the_test_is_refused(run, name, values):
    with pytest.raises(ValueError, match=f"'{name}': this is no covariate"):
        run({"p": P, name: values}, covariates=[name], methods=["mirror"])


def test_guessed_side_information_from_the_test_is_left_out(run):
    for name in ("covariate", "position"):
        result = run({"p": P, name: stats.rankdata(P)}, methods=())
        assert list(result.rejections) == ["bh"]
        assert warned(result, f"{name!r} was not used")
    with pytest.raises(ValueError, match="sorted by their results"):
        run({"p": np.sort(P)}, methods=["laws"])


@pytest.mark.parametrize(
    ("chromosomes", "position", "options"),
    [
        ([1, 2, 10, 11], "POS", {}),
        (["chr2", "chr10", "chrX", "chrM"], "POS", {"coordinates": ["CHR", "POS"]}),
        ([9, 10, "X", "MT"], "BP", {}),
        ([1, 2, 3, 4], "offset", {"coordinates": ["offset"]}),
    ],
)
def test_positions_are_ordered_within_chromosomes(run, chromosomes, position, options):
    rng = np.random.default_rng(2)
    places = rng.integers(1, 1000, (4, 100)).cumsum(axis=1).ravel()
    table = pd.DataFrame({"CHR": np.repeat(chromosomes, 100), position: places, "P": P})
    order = rng.permutation(SIZE)
    result = run(table.iloc[order], methods=["laws"], **options)
    np.testing.assert_array_equal(result.table["rejected_laws"], methods.laws(P).rejected[order])
