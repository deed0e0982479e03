"""Claims that the paper's text leaves open to more than one reading."""

import pytest

from simstudy.engine.errors import ConfigError
from simstudy.report.scorecard.gathering import judge_study
from tests.report.running import sample
from tests.report.test_claims import THREE, judge


def verdict(project, means, **claim):
    """Judge LAWS at mu = 3, where the other readings are SABHA and mu = 4."""
    usual = {"where": {"mu": 3}, "readings": {"laws": "sabha", "mu": 4}}

    def outcome(values, method):
        return sample(means.get((method, values["mu"]), 0.2), 0.002)

    return judge(project, outcome, {"mu": [3, 4]}, study={"methods": THREE}, **usual | claim)


def test_the_first_reading_stands_if_it_holds(project):
    row = verdict(project, {("laws", 3): 0.04, ("sabha", 3): 0.01}, methods="laws", at_most=0.05)
    assert (row.verdict, row.method, row.reading, row.chose_reading) == (
        "reproduced",
        "laws",
        "",
        False,
    )


def test_any_combination_of_readings_can_bear_a_claim_out_and_is_named(project):
    row = verdict(project, {("sabha", 4): 0.04}, methods="laws", at_most=0.05)
    assert (row.verdict, row.reading, row.chose_reading) == ("reproduced", "sabha, mu=4", True)
    assert row.ours == pytest.approx(0.04)
    assert "under the first reading it differs (0.2000 ± 0.0020" in row.note


def test_a_claim_differs_only_under_every_reading(project):
    row = verdict(project, {}, methods="laws", at_most=0.05)
    assert (row.verdict, row.note) == ("differs", "also under mu=4; sabha; sabha, mu=4")
    assert (
        verdict(project, {("laws", 4): 0.055}, methods="laws", at_most=0.05).verdict == "undecided"
    )


def test_one_methods_reading_does_not_excuse_another(project):
    row = verdict(project, {("sabha", 3): 0.01}, methods="bh", at_most=0.05)
    assert (row.verdict, row.note) == ("differs", "also under mu=4")


def test_a_method_that_is_only_a_reading_has_no_row_of_its_own(project):
    claim = {"item": "Fig. 1", "text": "Holds", "metric": "fdr", "at_most": "alpha"}
    project.study(methods=THREE, claims=[claim | {"readings": {"laws": "sabha"}}])
    assert {row.method for row in judge_study(project.load(), None)} == {"bh", "laws"}


def test_a_reading_replaces_a_method_in_an_order_and_in_a_difference(project):
    means = {("sabha", 3): 0.5}
    assert verdict(project, means, order=["laws", "bh"]).reading == "sabha"
    assert verdict(project, means, methods="bh", minus="laws", below=0).reading == "sabha"


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"readings": {"law": "sabha"}}, "did you mean 'laws'"),
        ({"readings": {"laws": "sabah"}}, "did you mean 'sabha'"),
        ({"readings": {"mu": 5}}, "unknown value"),
        ({"where": {}}, "first reading's value of 'mu'"),
        ({"roughly": True}, "goes with 'at_most'"),
    ],
)
def test_mistakes(project, claim, message):
    with pytest.raises(ConfigError, match=message):
        verdict(project, {}, methods="laws", below=0.05, **claim)
