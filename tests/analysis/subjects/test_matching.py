"""Who is who, and which feature is which."""

import numpy as np
import pandas as pd
import pytest

from tests.analysis.files import nifti, warned
from tests.analysis.subjects.study import (
    CASE,
    DATA,
    DIGITS,
    GENES,
    LABELS,
    NAMES,
    SHUFFLED,
    VALUES,
    M,
    N,
    check,
    groups,
    noted,
    refused,
    save,
    welch,
)


@pytest.fixture
def run(tmp_path):
    def call(data, labels, **options):
        return groups(
            save(tmp_path / "d.csv", data, index=data.index.name is not None),
            labels=save(tmp_path / "l.csv", labels),
            **options,
        )

    return call


@pytest.mark.parametrize("title", ["", "id", "X", "Unnamed: 0", "index", "subject", "row"])
@pytest.mark.parametrize("start", [0, 1])
def test_row_numbers_never_beat_names(run, title, start):
    labels = SHUFFLED.copy()
    labels.insert(0, title, np.arange(N) + start)
    result = run(DATA.T, labels)
    check(result)
    assert noted(result, "matched by column 'sample'")
    assert noted(result, "The first matches: 'S1' is 'S1' (line")


def test_exact_names_beat_partial_ones_and_equal_ones_must_agree(run):
    check(run(DATA.T, SHUFFLED.assign(subject=np.arange(N)[::-1] + 1)))
    twins = SHUFFLED.assign(twin=np.roll(SHUFFLED["sample"], 1))
    with refused("in two ways: .* say with --id"):
        run(DATA.T, twins)
    check(run(DATA.T, twins, id_column="sample"))


def test_a_mistyped_name_is_not_rescued_by_other_numbers(run):
    labels = SHUFFLED.assign(subject=np.arange(N) + 1).replace({"sample": {"S3": "T3x"}})
    with refused("in two ways|no single row"):
        run(DATA.T, labels)
    with refused("no single row for 1 subject .* 'S3'"):
        run(DATA.T, labels.drop(columns="subject"))


@pytest.mark.parametrize("titles", ["eid eid", "record_id record_id", "RID RID", "key key", "a b"])
@pytest.mark.parametrize("last", [False, True])
def test_identifiers_made_of_digits(run, titles, last):
    ours, theirs = titles.split()
    data = DATA.reset_index(drop=True)
    data.insert(M if last else 0, ours, DIGITS)
    labels = pd.DataFrame({theirs: DIGITS, "group": LABELS["group"]}).iloc[::-1]
    check(run(data, labels))
    check(run(data, labels, id_column=theirs))


@pytest.mark.parametrize("spelling", ["{}", "X{}", "bam/{}.bam", "LFQ intensity {}"])
def test_a_header_of_digits_above_counts(run, spelling):
    counts = (VALUES * 1000).round()
    data = pd.DataFrame(counts.T, DATA.columns, [spelling.format(d) for d in DIGITS]).astype(int)
    labels = pd.DataFrame({"eid": DIGITS, "group": LABELS["group"]}).iloc[::-1]
    check(run(data, labels), welch(counts))
    check(run(data.reset_index(drop=True), labels), welch(counts))


def test_labels_may_spell_names_at_greater_length(run):
    check(run(DATA.T, SHUFFLED.assign(sample=SHUFFLED["sample"] + "_L001.fastq")))


def test_identifiers_that_fit_nobody_are_not_passed_over(run):
    labels = LABELS.assign(sample=[f"{chr(97 + k)}x" for k in range(N)])
    with refused("fit none of the subjects .* give --id none"):
        run(DATA.T, labels)
    check(run(DATA.T, labels, id_column="none"))


def test_a_counter_that_gives_another_order_is_questioned(run):
    order = np.arange(N)[::-1]
    labels = pd.DataFrame({"id": np.arange(N) + 1, "group": LABELS["group"]})
    with refused("give --id 'id' if they number the subjects, or --id none"):
        run(DATA.iloc[order].T, labels)
    check(run(DATA.iloc[order].T, labels, id_column="id"))
    check(run(DATA.iloc[order].T, labels, id_column="none"), welch(VALUES[order]))


def test_a_stack_without_names(tmp_path):
    np.save(tmp_path / "d.npy", VALUES)
    check(groups(tmp_path / "d.npy", labels=save(tmp_path / "l.csv", LABELS)))
    with refused("give --id 'sample' if they number"):
        groups(tmp_path / "d.npy", labels=save(tmp_path / "l.csv", SHUFFLED))
    check(groups(tmp_path / "d.npy", labels=tmp_path / "l.csv", id_column="sample"))
    unsorted = save(tmp_path / "l.csv", LABELS.assign(sample=DIGITS))
    assert warned(groups(tmp_path / "d.npy", labels=unsorted), "is not sorted")


def test_rows_of_people_without_data_are_counted(run):
    result = run(DATA.iloc[2:].T, SHUFFLED)
    check(result, welch(VALUES[2:], CASE[2:]))
    assert warned(result, "Set aside 2 rows of l.csv with no data")


def test_names_settle_a_square_table(run):
    square = DATA.iloc[:, :N]
    check(run(square, SHUFFLED), welch()[:N])
    check(run(square.T, SHUFFLED), welch()[:N])


def test_two_numbers_in_a_file_s_name_that_both_fit(tmp_path):
    for k, row in enumerate(VALUES):
        nifti(tmp_path / "maps" / f"slot{N - k}_p{k + 1}.nii", row.reshape(2, 4, 5))
    labels = save(tmp_path / "l.csv", LABELS.assign(sample=np.arange(N) + 1)[::-1])
    with refused("in two ways.* write their names in full"):
        groups(tmp_path / "maps", labels=labels)


def halves(tmp_path, first, second, **options):
    files = save(tmp_path / "a.csv", first, **options), save(tmp_path / "b.csv", second, **options)
    return groups(*files)


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize(
    "annotation",
    [
        {"Geneid": GENES, "Chr": "chr1", "Start": np.arange(M) * 977, "Length": np.arange(M) % 7},
        {"EntrezID": np.arange(M) * 13 + 5},
        {"thing": np.arange(M) * 13 + 5, "gc share": np.linspace(0.3, 0.6, M)},
    ],
)
def test_annotation_columns_are_no_subjects(tmp_path, annotation, index):
    counts = (VALUES * 1000).round()
    frame = pd.DataFrame(counts.T, columns=NAMES).astype(int)
    first, second = (pd.DataFrame(annotation).join(frame.loc[:, own]) for own in (CASE, ~CASE))
    check(halves(tmp_path, first, second[::-1].reset_index(drop=True), index=index), welch(counts))


def test_annotation_beside_labelled_subjects(run):
    data = DATA.T.assign(Start=np.arange(M) * 977, Length=900)
    check(run(data, SHUFFLED))
    with refused("no single row for 1 subject .*'Peptides'.* --columns"):
        run(data.assign(Peptides=3), SHUFFLED)
    check(run(data.assign(Peptides=3), SHUFFLED, columns=["S?", "S??"]))


def test_two_columns_that_match_features_differently(tmp_path):
    first, second = DATA[CASE].T.reset_index(), DATA[~CASE].T.reset_index()
    with refused("in different ways"):
        halves(tmp_path, first.assign(probe=GENES), second.assign(probe=GENES[::-1]))


def test_a_header_of_wavelengths_is_no_subject(tmp_path):
    data = pd.DataFrame(VALUES, columns=400.5 + np.arange(M) / 2)
    result = halves(tmp_path, data[CASE][1:], data[~CASE])
    assert result.table["feature"][1] == "401.0"
    check(result, welch(*(np.delete(x, CASE.argmax(), 0) for x in (VALUES, CASE))))


def test_a_guess_never_removes_a_test(tmp_path):
    data = DATA.rename(columns={"g0": "index", "g1": "lipid", "g2": "length", "g3": "X"})
    check(groups(save(tmp_path / "d.csv", data.assign(group=CASE))))
    result = groups(
        save(tmp_path / "d.csv", data.assign(group=CASE, volume=DIGITS, age=DIGITS % 9))
    )
    assert result.tests == M + 2
    assert warned(result, "may identify or describe the subjects: 'volume', 'age'")


def test_an_unknown_first_column_of_digits_is_questioned(tmp_path):
    path = save(tmp_path / "d.csv", DATA.assign(group=CASE).set_axis(DIGITS).rename_axis("k"), True)
    with refused("column 'k': .* name it with --id"):
        groups(path)
    check(groups(path, id_column="k"))
    assert groups(path, columns=["*"]).tests == M + 1


def test_the_groups_of_a_geo_series(tmp_path):
    top = [
        ["!Sample_geo_accession", *NAMES],
        ["!Sample_characteristics_ch1", *("state: " + LABELS["group"])],
        ["!series_matrix_table_begin"],
    ]
    body = DATA.T.rename_axis("ID_REF").to_csv(sep="\t")
    path = tmp_path / "series.txt"
    path.write_text("".join("\t".join(r) + "\n" for r in top) + body + "!series_matrix_table_end\n")
    check(groups(path, group="state"))
    check(groups(path, labels=save(tmp_path / "l.csv", SHUFFLED)))


def test_the_column_of_groups_is_found_only_if_it_has_no_rival(run):
    labels = SHUFFLED.rename(columns={"group": "arm"})
    check(run(DATA, labels.drop(columns="site")))
    with refused("say with --group"):
        run(DATA, labels)
    check(run(DATA, labels, compare=["case", "ctrl"]))


def test_a_design_matrix_s_other_regressors_are_pointed_out(tmp_path):
    np.save(tmp_path / "d.npy", VALUES)
    np.savetxt(design := tmp_path / "design.txt", np.column_stack([CASE, ~CASE, LABELS["age"]]))
    assert warned(groups(tmp_path / "d.npy", labels=design), "give --adjust 3")
    assert not groups(tmp_path / "d.npy", labels=design, adjust="3").warnings


def test_summaries_are_neither_subjects_nor_features(tmp_path):
    first, second = (DATA[own].T.assign(Mean=DATA[own].mean()) for own in (CASE, ~CASE))
    check(halves(tmp_path, first, second, index=True))
    with refused("'__no_feature' count the reads"):
        halves(tmp_path, *(t.rename({"g9": "__no_feature"}) for t in (first, second)), index=True)


def test_a_table_in_long_form_is_not_averaged_over_its_features(tmp_path):
    long = DATA.assign(subject=NAMES, group=CASE).melt(["subject", "group"])
    with refused("give the table a column for each feature"):
        groups(save(tmp_path / "d.csv", long))


def test_two_columns_that_name_subjects_only_together(run):
    keys = pd.DataFrame({"FID": [f"F{k // 3}" for k in range(N)], "IID": list("abc") * (N // 3)})
    labels = keys.assign(group=LABELS["group"]).sample(frac=1, random_state=0)
    result = run(keys.join(DATA.reset_index(drop=True)), labels)
    check(result)
    assert noted(result, "together")


def test_row_order_is_not_taken_against_what_both_files_say(run):
    data = DATA.reset_index(drop=True).assign(site=LABELS["site"])
    check(run(data, LABELS[["group", "site"]], group="group"))
    with refused("another order"):
        run(data, SHUFFLED[["group", "site"]], group="group")


def test_row_order_is_not_taken_against_groups_in_the_subjects_names(run):
    data = DATA.set_axis(pd.Index(LABELS["group"] + "_" + LABELS["sample"], name="sample"))
    check(run(data, LABELS[["group"]]))
    with refused("another order"):
        run(data, SHUFFLED[["group"]])


def test_a_column_of_serial_numbers_under_any_name_may_be_an_identifier(run):
    with refused("--id"):
        run(DATA, SHUFFLED[["group"]].assign(tube=DIGITS), group="group")
