import numpy as np
import pytest

from simstudy.engine.errors import ConfigError
from simstudy.report.scorecard.gathering import Agreement
from tests.report.running import fabricate, judged, sample

LONG = "mu,method,metric,value,replicates\n3,bh,{},{},{}\n"
WIDE = "mu,method,fdr,fdr_se,replicates\n3.0,bh,{},{},{}\n"


def judge(project, text, values, study=None, **entry):
    project.write("config/published/toy.csv", text)
    published = [{"file": "toy.csv", "item": "Table 1", **entry}]
    project.study(grid={"mu": [3]}, published=published, **study or {})
    loaded = project.load()
    fabricate(loaded, lambda *_: values)
    return judged(loaded)


def test_published_errors_combine_with_ours(project):
    (row,) = judge(project, WIDE.format(0.5, 0.03, 500), sample(0.6, 0.04))
    assert (row.z, row.mcse, row.verdict) == (pytest.approx(2), pytest.approx(0.04), "reproduced")
    (row,) = judge(project, WIDE.format(0.5, 0.03, 500), sample(0.25, 0.04))
    assert (row.z, row.verdict) == (pytest.approx(-5), "differs")


def test_a_gap_that_only_our_small_sd_makes_large_is_undecided(project):
    (row,) = judge(project, WIDE.format(0.5, 0.03, 500), sample(0.3, 0.04))
    assert (row.z, row.verdict) == (pytest.approx(-4), "undecided")


def test_rare_rejections_borrow_the_published_sd(project):
    (row,) = judge(project, WIDE.format(0.02, 0.006, 500), np.zeros(100))
    assert (row.z, row.verdict) == (pytest.approx(-0.02 / 0.006 / np.sqrt(6)), "reproduced")


def test_our_sd_serves_both_sides_with_rounding(project):
    text, values = LONG.format("fdr", 0.05, 50), sample(0.06, 0.001)
    (row,) = judge(project, text, values, rounding=0.003)
    assert (row.z, row.verdict) == (pytest.approx(0.01 / np.sqrt(6e-6)), "differs")
    (row,) = judge(project, text, values, tolerance=0.015)
    assert row.verdict == "reproduced" and "tolerance" in row.note


def test_sizes_are_binomial(project):
    values = np.arange(250) < 20
    text = LONG.format("size", 0.05, 1000)
    (row,) = judge(project, text, values, {"hypothesis": "global"}, metrics={"size": "fdr"})
    assert row.z == pytest.approx(0.03 / np.sqrt(0.056 * 0.944 * 0.005))


def test_agreement_on_few_replicates_is_undecided(project):
    text = WIDE.format(0.5, 0.01, 500) + "4,bh,0.6,0.01,500\n"
    rows = judge(project, text, sample(0.5, 0.03, 50))
    assert [row.verdict for row in rows] == ["undecided", "undecided"]
    assert str(Agreement.of(rows)) == "1 of 1 (100.0%)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG.format("fdr", "0.O5", 100), "line 2: '0.O5' is no valid number"),
        (LONG.format("fdr", 0.05, 0), "line 2: '0' is no valid number"),
        (LONG.format("powr", 0.05, 100), "did you mean 'power'"),
        (LONG.format("fdr", 0.05, 100).replace("bh", "bhh"), "did you mean 'bh'"),
        ("method,fdr,replicates\nbh,0.1,10\n", "has no column 'mu'"),
        (LONG.format("fdr", 0.05, 100).replace("3,", "7,"), "belongs to a scenario"),
    ],
)
def test_bad_file(project, text, message):
    with pytest.raises(ConfigError, match=message):
        judge(project, text, np.zeros(2))


def pooled(project, mean, count, correlation):
    """Return the pooled row for 25 settings, each published as 0.1 ± 0.004 from 100 replicates."""
    lines = [f"{mu},bh,0.1,0.004,100\n" for mu in range(25)]
    project.write("config/published/toy.csv", "mu,method,fdr,fdr_se,replicates\n" + "".join(lines))
    entry = {"file": "toy.csv", "item": "Table 1", "pooled": True, "correlation": correlation}
    project.study(grid={"mu": list(range(25))}, published=[entry])
    study = project.load()
    fabricate(study, lambda *_: sample(mean, 0.04 / np.sqrt(count), count))
    *singles, row = judged(study)
    return {single.verdict for single in singles}, row


def test_a_pooled_verdict_needs_fewer_replicates_than_one_value(project):
    singles, row = pooled(project, 0.1, 16, 0.7)
    assert (singles, row.verdict, row.mcse) == ({"undecided"}, "reproduced", pytest.approx(0.002))
    assert pooled(project, 0.12, 16, 0.7)[1].verdict == "differs"
    assert pooled(project, 0.1, 4, 0.7)[1].verdict == "undecided"


@pytest.mark.parametrize(("correlation", "verdict"), [(0, "differs"), (0.7, "reproduced")])
def test_shared_seeds_widen_the_error_of_a_pooled_value(project, correlation, verdict):
    _, row = pooled(project, 0.106, 100, correlation)
    covariance = 0.004**2 * (correlation + (1 - correlation) * np.eye(25))
    assert row.z == pytest.approx(0.006 / np.sqrt(covariance.mean() + 0.004**2 / 25))
    assert row.verdict == verdict
