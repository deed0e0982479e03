"""Tables inside what programs write around them."""

import gzip
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import io, stats

from simstudy import analysis
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.cells import TableFormat
from simstudy.analysis.readers.geo import sample_table
from tests.analysis.files import warned, write
from tests.analysis.formats.writing import matlab_73

VALUES = np.random.default_rng(0).normal(8, 1, (9, 6)).round(3)
SAMPLES = [f"GSM{k}" for k in range(6)]
EXPECTED = stats.ttest_ind(VALUES[:, :3], VALUES[:, 3:], axis=1, equal_var=False).pvalue


def line(key, cells):
    return "\t".join([key, *(f'"{cell}"' for cell in cells)]) + "\n"


BODY = pd.DataFrame(VALUES, [f"{k}_at" for k in range(9)], SAMPLES).rename_axis("ID_REF")
SERIES = (
    '!Series_title\t"A "quoted" title, with commas"\n\n'
    + line("!Sample_geo_accession", SAMPLES)
    + line("!Sample_characteristics_ch1", ["age: 3", *["arm: a"] * 2, *["arm: b"] * 3])
    + line("!Sample_characteristics_ch1", ["arm: a", *[""] * 5])
    + "!series_matrix_table_begin\n"
    + BODY.to_csv(sep="\t")
    + "!series_matrix_table_end\n"
)
DATA_SET = (
    "^DATASET = GDS1\n"
    + "".join(
        f"^SUBSET = {arm}\n!subset_description = {arm}\n!subset_sample_id = {','.join(names)}\n"
        "!subset_type = arm\n"
        for arm, names in (("a", SAMPLES[:3]), ("b", SAMPLES[3:]))
    )
    + "#ID_REF = Platform reference identifier\n!dataset_table_begin\n"
    + BODY.assign(IDENTIFIER="gene")[["IDENTIFIER", *SAMPLES]].to_csv(sep="\t")
    + "!dataset_table_end\n"
)


@pytest.mark.parametrize("text", [SERIES, DATA_SET, "#1.2\n9\t6\n" + BODY.to_csv(sep="\t")])
def test_expression_matrices(tmp_path, text):
    path = write(tmp_path / "e.txt.gz", gzip.compress(text.encode()))
    labels = tmp_path / "l.csv"
    pd.DataFrame({"sample": SAMPLES, "group": [*"aaabbb"]})[::-1].to_csv(labels, index=False)
    result = analysis.groups(path, labels=labels, methods=["bh"])
    np.testing.assert_allclose(result.table["p"], EXPECTED)


@pytest.mark.parametrize("text", [SERIES, DATA_SET])
def test_what_geo_says_of_its_samples(tmp_path, text):
    table = sample_table(write(tmp_path / "e.txt", text), TableFormat(), Journal())
    assert table.text(table.column("sample")) == SAMPLES
    assert table.text(table.column("arm")) == [*"aaabbb"]


def test_a_geo_file_that_is_cut_short(tmp_path):
    with pytest.raises(ValueError, match="cut short"):
        analysis.pvalues(write(tmp_path / "e.txt", SERIES[:-26]))


@pytest.mark.parametrize("comment", ['##contig=<ID=c,note="a', "## a, b", "# a; b; c"])
def test_long_preambles_keep_the_line_numbers(tmp_path, comment):
    text = f"{comment}\n" * 1500 + "#CHROM\tID\tP\n1\ta\t0.01\n1\tb\tNA\n1\tc\t0.5\n"
    result = analysis.pvalues(write(tmp_path / "t.tsv", text))
    assert (result.tests, result.rejections) == (2, {"bh": 1})
    assert warned(result, "line 1503")


def workbook(path, rows, edit=("", "")):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(
                name, text.replace("<v />", "<v></v>").replace("<v/>", "<v></v>").replace(*edit)
            )
    return path


def test_the_stored_results_of_formulas(tmp_path):
    rows, path = [["id", "p"], ["a", 0.5], ["b", "=X"], ["c", 0.2]], tmp_path / "t.xlsx"
    formula = "><f>X</f><v></v>"
    for stored, p in (("><f>X</f><v>0.01</v>", 0.01), (' t="str"><f>X</f><v></v>', np.nan)):
        result = analysis.pvalues(workbook(path, rows, (formula, stored)))
        np.testing.assert_array_equal(result.table["p"], [0.5, p, 0.2])
    for stored in (formula, "><f>X</f><v>0</v>"):  # what libraries leave, never having calculated
        with pytest.raises(ValueError, match="a formula with no stored result"):
            analysis.pvalues(workbook(path, rows, (formula, stored)))


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    path = tmp_path / "t.xlsx"
    for shown in ({"P (Welch)": [0.5, 0.6]}, {"notes": ["a", "b"]}):
        with pd.ExcelWriter(path) as book:
            pd.DataFrame(shown).to_excel(book, sheet_name="results", index=False)
            pd.DataFrame({"p": [1e-6] * 3}).to_excel(book, sheet_name="old", index=False)
            book.sheets["old"].sheet_state = "hidden"
        assert analysis.pvalues(path, sheet="old").tests == 3
        if "notes" in shown:
            with pytest.raises(ValueError, match="only hidden sheets hold a table: 'old'"):
                analysis.pvalues(path)
        else:
            assert analysis.pvalues(path).rejections == {"bh": 0}


def test_vectors_of_a_matlab_file_are_columns(tmp_path):
    variables = {"p": np.array([0.001, 0.5, 0.9]), "name": ["a", "bb", "c"], "alpha": 0.05}
    io.savemat(tmp_path / "old.mat", variables | {"name": np.array(variables["name"], object)})
    for path in (tmp_path / "old.mat", matlab_73(tmp_path / "new.mat", **variables)):
        table = analysis.pvalues(path).table
        assert table["name"][table["rejected_bh"]].tolist() == ["a"]
