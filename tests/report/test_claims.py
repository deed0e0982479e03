import numpy as np
import pandas as pd
import pytest

from simstudy.engine.store.summary import paired_differences
from simstudy.report.estimates import estimate_of
from simstudy.report.schema import read_outputs
from simstudy.report.scorecard.claims import judge_claim
from simstudy.report.scorecard.gathering import write_scorecard
from simstudy.report.study_results import StudyResults
from tests.report.running import RESULTS, fabricate, judged, mine, sample, simulate

THREE = {"bh": None, "laws": None, "sabha": None}


def judge(project, outcome, grid=None, settings=None, study=None, **claim):
    claim = {"item": "Fig. 1", "text": "It holds", "metric": "fdr"} | claim
    project.study(**{"grid": grid or {"mu": [3]}, "claims": [claim]} | (study or {}))
    loaded = project.load(**settings or {})
    fabricate(loaded, outcome)
    return judged(loaded)[0]


@pytest.mark.parametrize(
    ("test", "mean", "error", "verdict"),
    [
        ({"at_most": "alpha"}, 0.052, 0.002, "reproduced"),
        ({"at_most": "alpha"}, 0.055, 0.002, "undecided"),  # significantly beyond, by 2.5 SE
        ({"at_most": "alpha", "roughly": True}, 0.059, 0.001, "reproduced"),
        ({"at_most": "alpha", "roughly": True}, 0.0653, 0.0014, "differs"),
        ({"at_least": "alpha", "at_most": "alpha", "roughly": True}, 0.03, 0.001, "differs"),
        ({"at_most": "alpha"}, 0.057, 0.002, "differs"),
        ({"at_most": "alpha"}, 0.05, 0.03, "undecided"),
        ({"at_most": "alpha"}, 0.05, 0.009, "reproduced"),
        ({"at_most": "alpha", "precision": 0.005}, 0.05, 0.009, "undecided"),
        ({"at_most": 0.5}, 0.3, 0.03, "reproduced"),
        ({"at_most": "alpha", "allow_se": 2}, 0.055, 0.002, "differs"),
        ({"below": "alpha"}, 0.049, 0.002, "undecided"),
        ({"below": "alpha"}, 0.045, 0.002, "reproduced"),
        ({"above": 0.06}, 0.05, 0.002, "differs"),
        ({"at_least": 0.3, "at_most": 0.4}, 0.35, 0.002, "reproduced"),
        ({"at_least": 0.3, "at_most": 0.4}, 0.41, 0.002, "differs"),
        ({"at_least": 0.3, "at_most": 0.4}, 0.29, 0.002, "differs"),
        ({"equals": 0.38}, 0.387, 0.002, "differs"),
        ({"equals": 0.38, "tolerance": 0.005}, 0.387, 0.002, "reproduced"),
        ({"equals": 0.38, "their_replicates": 100}, 0.387, 0.002, "reproduced"),
        ({"equals": 0}, 0.1, 0.002, "differs"),
    ],
)
def test_verdict_on_one_point(project, test, mean, error, verdict):
    row = judge(project, lambda *_: sample(mean, error), **test)
    assert (row.verdict, row.ours, row.mcse) == (verdict, pytest.approx(mean), pytest.approx(error))


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        (sample(0.01, 0.001, 8), "undecided"),
        (sample(0.9, 0.001, 4), "undecided"),
        (sample(0.9, 0.001, 6), "differs"),
        (np.zeros(20), "undecided"),  # a rate of 0.1 gives this one time in eight
        (np.zeros(100), "reproduced"),
        ([0.9], "undecided"),
    ],
)
def test_few_replicates_decide_little(project, values, verdict):
    assert judge(project, lambda *_: values, at_most="alpha").verdict == verdict


def test_true_claim_on_its_bound_seldom_differs_and_a_false_one_does(project):
    rng = np.random.default_rng(0)
    claim = {"item": "A", "text": "B", "metric": "fdr", "at_most": "alpha"}
    project.study(grid={"mu": list(range(20))}, claims=[claim])
    study = project.load()
    stored = fabricate(study, lambda *_: np.zeros(50))
    (claim,) = read_outputs(study).claims

    def differing(excess, trials):
        verdicts = []
        for _ in range(trials):
            fdp = rng.normal(0.05, 0.02, 1000) + excess * (np.arange(1000) < 50)
            stored._column("fdp")[:] = fdp
            verdicts.append(judge_claim(stored, claim)[0].verdict)
        return verdicts.count("differs")

    assert differing(0, 300) <= 3  # with no correction for the 20 points, about 12
    assert differing(0.02, 20) == 20


def test_errors_are_those_of_the_summaries(project):
    study = simulate(project, replicates=30, methods={"bh": None, "own": mine("bonferroni")})
    stored, scenario = StudyResults(study, RESULTS), study.grid[1]
    for metric in ("fdr", "mfdr", "power", "rejections"):
        estimate, row = estimate_of(stored, scenario, "bh", metric), stored.summary(scenario, "bh")
        assert (estimate.value, estimate.error) == pytest.approx(
            (row[metric], row[f"{metric}_mcse"])
        )
    pairs = paired_differences(project.replicates(), ["mu"]).query("mu == 3 and method == 'bh'")
    first, second = (estimate_of(stored, scenario, name, "power") for name in ("bh", "own"))
    assert (first - second).error == pytest.approx(pairs["power_difference_mcse"].item())


def test_order_is_judged_on_paired_differences(project):
    rng = np.random.default_rng(1)
    shared = rng.uniform(0, 0.9, 100)
    gains = {"bh": 0, "sabha": 0.005, "laws": 0.01}

    def outcome(_, method):
        return shared + gains[method] + rng.normal(0, 0.002, 100)

    def verdict(order):
        return judge(project, outcome, study={"methods": THREE}, order=order)

    assert verdict(["laws", "sabha", "bh"]).verdict == "reproduced"
    assert verdict([["sabha", "laws"], "bh"]).verdict == "reproduced"
    wrong = verdict(["sabha", "laws", "bh"])
    assert (wrong.verdict, wrong.method) == ("differs", "sabha − laws")
    assert wrong.ours == pytest.approx(-0.005, abs=0.001)


@pytest.mark.parametrize(
    ("means", "verdict"),
    [
        ([0.1, 0.2, 0.3], "reproduced"),
        ([0.1, 0.3, 0.299], "reproduced"),
        ([0.1, 0.4, 0.3], "differs"),
        ([0.3, 0.2, 0.1], "differs"),
        ([0.2, 0.2, 0.2], "undecided"),
    ],
)
def test_trend(project, means, verdict):
    def outcome(values, _):
        return sample(means[values["mu"]], 0.005)

    assert judge(project, outcome, {"mu": [2, 0, 1]}, increasing="mu").verdict == verdict


def test_scenarios_are_paired_only_where_they_share_their_data(project):
    noise = sample(0, 0.01)

    def outcome(values, _):
        return 0.5 + noise + values.get("alpha", 0) / 10 + values["mu"] / 200

    shared = judge(project, outcome, {"mu": 3, "alpha": [0.05, 0.1]}, increasing="alpha")
    apart = judge(project, outcome, {"mu": [2, 3]}, increasing="mu")
    assert (shared.verdict, apart.verdict) == ("reproduced", "undecided")
    assert apart.mcse == pytest.approx(0.01 * np.sqrt(2))


def test_change_average_and_multiple(project):
    def outcome(values, method):
        return sample(values["mu"] / 10 + values["m"] / 1000 if method == "laws" else 0.1, 0.004)

    def ours(grid=None, **claim):
        grid = grid or {"mu": [2, 3], "m": [100, 200]}
        row = judge(project, outcome, grid, study={"methods": THREE}, methods="laws", **claim)
        return row.ours, row.mcse

    assert ours(average=True, above=0) == pytest.approx((0.4, 0.002))
    assert ours(average="m", above=0)[0] == pytest.approx(0.35)
    assert ours(change={"mu": [2, 3]}, above=0) == pytest.approx((0.1, 0.004 * np.sqrt(2)))
    assert ours(minus={"method": "bh", "times": 0.5}, above=0) == pytest.approx((0.25, 0.002))
    in_step = [{"mu": 2, "m": 100}, {"mu": 3, "m": 200}]
    assert ours(in_step, change={"mu": [2, 3]}, above=0)[0] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("bound", "verdict"), [(0.25, "reproduced"), (0.3, "undecided"), (0.35, "differs")]
)
def test_somewhere(project, bound, verdict):
    def outcome(values, _):
        return sample(values["mu"] / 10, 0.005)

    row = judge(project, outcome, {"mu": [1, 3]}, above=bound, somewhere=True)
    assert (row.verdict, row.scenario) == (verdict, "mu=3")


@pytest.mark.parametrize(("mean", "verdict"), [(0.01, "undecided"), (0.2, "differs")])
def test_thinned_grid_can_refute_but_not_confirm(project, mean, verdict):
    row = judge(
        project, lambda *_: sample(mean, 0.001), {"mu": [1, 2, 3]}, {"scale": "smoke"}, at_most=0.05
    )
    assert row.verdict == verdict


def test_power_is_not_claimed_where_there_is_no_signal(project):
    claim = {"item": "A", "text": "B", "metric": "power", "above": 0.5}
    (row,) = judged(simulate(project, grid={"mu": [0, 4]}, replicates=20, claims=[claim]))
    assert (row.verdict, row.scenario) == ("reproduced", "mu=4")


def test_a_broken_method_differs(project):
    claim = {"item": "Fig. 1", "text": "=FDR", "metric": "fdr", "at_most": "alpha", "methods": "bh"}
    verdicts = []
    for method in (mine("bonferroni"), mine("everything")):
        study = simulate(
            project,
            grid={"mu": 4},
            replicates=50,
            methods={"bh": method},
            claims=[claim],
            unavailable=[{"item": "=1+1", "text": "Scans", "reason": "Not public."}],
        )
        write_scorecard([study], RESULTS, RESULTS / "scorecard.csv")
        card = pd.read_csv(RESULTS / "scorecard.csv")
        verdicts.append(card["verdict"][0])
    assert verdicts == ["reproduced", "differs"]
    assert list(card)[:7] == ["paper", "item", "kind", "published", "ours", "mcse", "verdict"]
    assert list(card.loc[1, ["item", "kind"]]) == ["'=1+1: Scans", "unavailable"]


def test_a_claim_can_count_towards_another_paper(project):
    papers = [
        judge(project, lambda *_: [0], above=0, **keys).paper for keys in ({}, {"paper": "b"})
    ]
    assert papers == ["toy", "b"]


def test_one_data_set_is_compared_exactly(project):
    def rows(count):
        claim = {"item": "A", "text": "B", "metric": "rejections", "equals": {"all": count}}
        methods = {"all": mine("everything")}
        return judged(simulate(project, replicates=1, methods=methods, claims=[claim]))[0]

    assert (rows(100).verdict, rows(99).verdict, rows(99).mcse) == ("reproduced", "differs", None)


@pytest.mark.parametrize("optional", [False, True])
def test_the_papers_numbers_are_not_judged_without_its_data(project, optional):
    project.edit("model.py", "    rng, ", "    rng, data_dir, ")
    claim = {"item": "A", "text": "B", "metric": "rejections", "above": 0}
    changes = {
        "replicates": 1,
        "data": {"files": "scan.npy", "source": "the archive", "optional": optional},
        "claims": [claim | {"kind": "published"}, claim | {"kind": "expectation"}],
    }
    project.study(**changes)
    study = simulate(project, **changes) if optional else project.load()
    write_scorecard([study], RESULTS, RESULTS / "scorecard.csv")
    card = pd.read_csv(RESULTS / "scorecard.csv")
    assert list(card["verdict"]) == ["undecided", "reproduced" if optional else "undecided"]
    assert "the archive" in card["note"][0]
