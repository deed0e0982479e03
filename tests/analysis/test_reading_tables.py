"""A table, however it was saved, gives the clean file's result or a message with the cause."""

import gzip
import struct

import numpy as np
import openpyxl
import pandas as pd
import pytest

from simstudy import analysis
from simstudy.analysis.readers import decoding, grids
from tests.analysis.files import warned, write

GENES = ["Café", "007", "a b", "NA", "SEPT2"]
P = [0.001, 0.5, 2e-05, 0.734, 1.0]
LENGTHS = [1200.5, 3400.0, 15000.0, 12.25, 1.234]
CLEAN = (
    "gene,p,covariate\nCafé,0.001,1200.5\n007,0.5,3400\na b,2e-05,15000\n"
    "NA,0.734,12.25\nSEPT2,1,1.234\n"
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
QUOTED = CLEAN.replace("a b", '"a b"')
ROWS = CLEAN.splitlines()

FORMS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "excel's unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "gzip": gzip.compress(CLEAN.encode()),
    "old mac": CLEAN.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1200", "1.200").replace("3400", "3.400"),
    "thousands spaces": GERMAN.replace("15000", "15\xa0000"),
    "thousands commas": CLEAN.replace("15000", '"15,000"'),
    "sep line": "sep=;\n" + GERMAN,
    "pipes": CLEAN.replace(",", "|"),
    "aligned with spaces": QUOTED.replace(",", "   "),
    "spaces around cells": QUOTED.replace(",", " , "),
    "title": "Results of trial 3, final\n\n" + CLEAN,
    "padded title and details": "Results,,\nRows:,5,\n,,\n" + CLEAN,
    "comments": "# made by a script; version 2\n" + CLEAN,
    "empty rows": CLEAN.replace("007", "\n,,\n  \n007") + ",,\n\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "capitals": CLEAN.replace(",p,", ", P.Value ,"),
    "r's write.csv": "\n".join(f'"{k or ""}",{row}' for k, row in enumerate(ROWS)),
    "r's write.table": "\n".join(
        f"{k} {row}" if k else row for k, row in enumerate(QUOTED.replace(",", " ").splitlines())
    ),
    "unicode minus": CLEAN.replace("e-05", "e−05"),
}


def check(result):
    assert result.table["gene"].tolist() == GENES
    assert result.table["p"].tolist() == P
    assert result.table["covariate"].tolist() == LENGTHS
    assert (result.tests, result.rejections) == (5, {"bh": 2})


def read(path, **options):
    return analysis.pvalues(path, methods=["bh"], **options)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(tmp_path, form):
    check(read(write(tmp_path / "t.CSV", FORMS[form])))


def test_parquet_and_xlsx(tmp_path):
    frame = pd.DataFrame({"gene": GENES, "p": P, "covariate": LENGTHS})
    frame.set_index("gene").to_parquet(tmp_path / "t.parquet")
    check(read(tmp_path / "t.parquet"))
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        pd.DataFrame({"Notes": ["first", "second"]}).to_excel(book, sheet_name="about")
        frame.to_excel(book, sheet_name="data", startrow=2, startcol=1, index=False)
    check(read(tmp_path / "t.xlsx"))


def test_a_stored_number_is_not_read_with_the_decimal_comma_of_typed_ones(tmp_path):
    frame = pd.DataFrame(
        {"gene": GENES, "p": P, "covariate": ["1.200,5", "3.400", 15000, "12,25", 1.234]}
    )
    frame.to_excel(tmp_path / "t.xlsx", index=False)
    check(read(tmp_path / "t.xlsx", decimal=","))


def test_two_likely_sheets_need_a_choice(tmp_path):
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        for name, p in (("one", [0.5, 0.6]), ("two", [0.001, 0.002, 0.9])):
            pd.DataFrame({"p": p}).to_excel(book, sheet_name=name)
    with pytest.raises(ValueError, match="'one', 'two' could each be meant; give --sheet"):
        read(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx", sheet="Two").tests == 3


def test_an_identifier_stored_as_a_formula_is_kept(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "p"], ["=A1", 0.1], ["b", 0.2]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx").table["id"].tolist() == ["=A1", "b"]


def test_a_code_page_is_never_guessed_silently(tmp_path):
    assert warned(read(write(tmp_path / "t.csv", CLEAN, "cp1252")), "Windows-1252")
    path = write(tmp_path / "t.csv", CLEAN.replace("Café", "Белок"), "cp1251")
    with pytest.raises(ValueError, match=r"line 2: .*--encoding"):
        read(path)
    assert read(path, encoding="cp1251").table["gene"][0] == "Белок"


@pytest.mark.parametrize("word", ["", "NA", "n/a", "NaN", "null", ".", "#N/A", "#DIV/0!", "<NA>"])
def test_missing_values_are_set_aside_and_counted(tmp_path, word):
    result = read(write(tmp_path / "t.csv", f"id,p\na,{word}\nb,0.02\nc,0.9\n"))
    assert (result.tests, result.rejections) == (2, {"bh": 1})
    assert result.table["tested"].tolist() == [False, True, True]
    assert warned(result, "1 row with a missing value in column 'p' (first: line 2)")


@pytest.mark.parametrize(
    ("text", "p"),
    [
        ("0.25\n0.5\n1\n", [0.25, 0.5, 1]),
        ("NA\n0.5\n0.25\n", [np.nan, 0.5, 0.25]),
        ("0,25\n0,5\n0,125\n", [0.25, 0.5, 0.125]),
        ("p\n0,25\n1\n0,125\n", [0.25, 1, 0.125]),
        ("a,0.25\nb,0.5\n", [0.25, 0.5]),
        ("p\na\t0.25\nb\t0.5\n", [0.25, 0.5]),
        ("id,terms,p\na,x;y;z,0.25\nb,u;v;w,0.5\n", [0.25, 0.5]),
        ('id,p\n"two\nlines",0.25\n"say ""x""",0.5\n', [0.25, 0.5]),
        (",p\nP,0.25\nb,0.5\n", [0.25, 0.5]),
        ("id,p\nP,0.25\nZ,0.5\n", [0.25, 0.5]),
        ("p\n+.5\n1.\n1E-2\n", [0.5, 1, 0.01]),
    ],
)
def test_narrow_and_headerless_tables(tmp_path, text, p):
    np.testing.assert_array_equal(read(write(tmp_path / "t.txt", text)).table["p"], p)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("id,p\n", "a header but no data"),
        ("id,p\na,0.1\nb,<0.001\nc,0.3\n", "line 3, column 'p': '<0.001' is not a number"),
        ("id,p\na,0.1\nb,1.5\n", r"line 3, column 'p': '1.5' is outside \[0, 1\]"),
        ("id,p\na,0.1\nb,0,2\nc,0.3\n", "line 3: 3 fields where 2 are expected"),
        ("id,p,n\na,0.1,3\nb,0.2,4\nc,0.", "line 4: 2 fields where 3 are expected"),
        ('id,p\n"a,0.1\nb,0.2\n', "line 2: a quotation mark"),
        ("id,p\na,0.1\nb,0.2\nTotal,0.3\n", "line 4, column 'id': 'Total' looks like a summary"),
        ("id,p,pvalue\na,0.1,0.2\n", "'p', 'pvalue' could each be meant"),
        ("id,padj,n\na,0.1,2\n", "choose one with --column; the columns are 'id', 'padj', 'n'"),
        ("id;z\na;1,234\nb;2,345\n", "line 2, column 'z': '1,234' depends on the decimal mark"),
        ("1,5\n2,25\n3,75\n", "could be one number or two"),
        ("id,p\na,NA\nb,NA\n", "column 'p': every value is missing"),
        (bytes(range(256)) * 4, "not a table"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "save it as xlsx or CSV"),
        (b"PK\x03\x04" + bytes(50), "cannot be read as an xlsx workbook"),
        (b"PAR1" + bytes(50), "cannot be read as Parquet"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-20], "cut short|cannot be read as gzip"),
    ],
)
def test_refusals_name_the_file_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=rf"t\.csv: .*({message})"):
        read(write(tmp_path / "t.csv", content))


def test_size_limits(tmp_path, monkeypatch):
    packed = gzip.compress(CLEAN.encode() * 100)
    with pytest.raises(ValueError, match="states 4,000,000,000 bytes"):
        read(write(tmp_path / "t.gz", packed[:-4] + struct.pack("<I", 4_000_000_000)))
    monkeypatch.setattr(decoding, "MOST_TABLE_BYTES", 1000)
    with pytest.raises(ValueError, match="too large"):
        read(write(tmp_path / "t.gz", packed + gzip.compress(b"\n")))
    monkeypatch.undo()
    monkeypatch.setattr(grids, "MOST_CELLS", 3)
    pd.DataFrame({"p": P}).to_parquet(tmp_path / "t.parquet")
    with pytest.raises(ValueError, match="6 cells, and the limit is 3"):
        read(tmp_path / "t.parquet")
