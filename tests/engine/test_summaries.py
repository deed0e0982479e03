import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy.engine.config.summaries import Summary
from simstudy.engine.errors import ConfigError
from simstudy.engine.run.replicate import Replicate
from simstudy.engine.store.estimators import estimate, standard_error
from simstudy.engine.store.summary import paired_differences, summarise
from tests.report.running import simulate

CUT = {"function": "mine.py:cut"}


@pytest.fixture
def rows():
    rng = np.random.default_rng(3)
    frame = pd.MultiIndex.from_product(
        [[1.0, np.nan], range(400), ["a", "b"]], names=["mu", "replicate", "method"]
    ).to_frame(index=False)
    frame["rejections"] = rng.integers(0, 30, len(frame)).astype(float)
    frame["false_rejections"] = rng.binomial(frame["rejections"].astype(int), 0.1).astype(float)
    frame["fdp"] = frame["false_rejections"] / frame["rejections"].clip(lower=1)
    frame["power"] = rng.random(len(frame))
    frame["non_nulls"], frame["seconds"], frame["error"] = 50, 0.1, None
    failed = (frame["method"] == "b") & (frame["replicate"] % 10 == 0)
    frame.loc[failed, ["rejections", "false_rejections", "fdp", "power"]] = np.nan
    frame.loc[failed, "error"] = "boom"
    return frame


def test_summary_agrees_with_scipy_and_keeps_null_grid_values(rows):
    summary = summarise(rows, ["mu"])
    assert summary["replicates"].tolist() == [400, 360, 400, 360]
    assert summary["failures"].tolist() == [0, 40, 0, 40]
    good = rows[rows["mu"].isna() & (rows["method"] == "b") & rows["error"].isna()]
    last = summary.iloc[-1]
    assert last["fdr"] == pytest.approx(good["fdp"].mean())
    assert last["power_mcse"] == pytest.approx(stats.sem(good["power"]))
    pair = good["false_rejections"].to_numpy(), good["rejections"].to_numpy()
    assert last["mfdr"] == pytest.approx(pair[0].sum() / pair[1].sum())
    resampled = stats.bootstrap(pair, lambda v, r: v.sum() / r.sum(), paired=True, rng=0)
    assert last["mfdr_mcse"] == pytest.approx(resampled.standard_error, rel=0.05)


def test_differences_pair_by_replicate_number(rows):
    paired = paired_differences(rows.sample(frac=1, random_state=0), ["mu"])
    row = paired.query("mu == 1 and method == 'a' and baseline == 'b'").iloc[0]
    wide = rows.query("mu == 1").pivot(index="replicate", columns="method", values="power")
    difference = (wide["a"] - wide["b"]).dropna()
    assert row["replicates"] == 360
    assert row["power_difference"] == pytest.approx(difference.mean())
    assert row["power_difference_mcse"] == pytest.approx(stats.sem(difference))


def test_error_rates_follow_their_definitions(project):
    project.write("mine.py", "def cut(p):\n    return p < 0.02")
    study = simulate(project, grid={"mu": 2}, replicates=40, methods={"cut": CUT})
    false, fdp, fnp = [], [], []
    for number in range(40):
        replicate = Replicate(study, study.grid[0], number)
        rejected, truth = replicate.input("p") < 0.02, replicate.truth
        false.append((rejected & ~truth).any())
        fdp.append((~truth)[rejected].mean())
        fnp.append(truth[~rejected].mean())
    (row,) = pd.read_csv("results/toy/summary.csv").to_dict("records")
    for name, values in {"fwer": false, "fnr": fnp, "fdx": np.array(fdp) > 0.1}.items():
        assert 0 < row[name] < 1
        assert row[name] == pytest.approx(np.mean(values))
        assert row[f"{name}_mcse"] == pytest.approx(stats.sem(np.array(values, float)))


def test_rows_without_the_count_of_acceptances_give_all_but_the_fnr(rows):
    summary = summarise(rows, ["mu"])
    assert summary[["fwer", "fdx"]].notna().all(axis=None)
    assert summary["fnr"].isna().all()


def test_a_measure_applies_to_own_methods_and_keeps_a_built_in_name(project):
    project.write("mine.py", "def cut(p): return p < 0.02\ndef fwer(result): return 7")
    measures = {"fwer": {"function": "mine.py:fwer"}}
    study = simulate(project, methods={"bh": None, "cut": CUT}, measures=measures)
    assert pd.read_csv("results/toy/summary.csv")["fwer"].tolist() == [7] * 4
    assert "fwer" not in study.rates


def test_a_study_s_own_summaries(project):
    project.write(
        "mine.py",
        """
        def mean(z): return z[:20].mean()
        def low(z): return mean(z) - 0.3
        def high(z): return mean(z) + 0.3
        """,
    )
    simulate(
        project,
        grid={"mu": 2},
        replicates=40,
        measures={name: {"function": f"mine.py:{name}"} for name in ("mean", "low", "high")},
        summaries={
            "bias": {"kind": "bias", "of": "mean", "target": "$mu"},
            "rmse": {"kind": "rmse", "of": "mean", "target": "$m"},
            "width": {"kind": "bias", "of": "high", "target": "low"},
            "sd": {"kind": "sd", "of": "mean"},
            "covered": {"kind": "coverage", "of": ["low", "high"], "target": 2},
            "q90": {"kind": "quantile", "of": "fdp", "at": 0.9},
            "q99": {"kind": "quantile", "of": "fdp", "at": 0.99},
            "fdx": {"kind": "exceedance", "of": "fdp", "above": "$alpha"},
        },
    )
    each, row = project.replicates(), pd.read_csv("results/toy/summary.csv").iloc[0]
    expected = {
        "bias": each["mean"].mean() - 2,
        "rmse": np.sqrt(((each["mean"] - 100) ** 2).mean()),
        "width": 0.6,
        "sd": each["mean"].std(),
        "covered": (abs(each["mean"] - 2) <= 0.3).mean(),
        "q90": each["fdp"].quantile(0.9),
        "fdx": (each["fdp"] > 0.05).mean(),
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected)
    assert row["q90_mcse"] > 0
    assert np.isnan(row["q99_mcse"])  # 40 replicates say little of so far a tail


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"kind": "quantile", "of": "fdp"}, "s.at: a summary of kind 'quantile' needs"),
        ({"kind": "quantile", "of": "fdp", "at": 90}, "s.at: should be less than 1"),
        ({"kind": "sd", "of": "fdps"}, "did you mean 'fdp'"),
        ({"kind": "sd", "of": "fdp", "target": 1}, "has no meaning"),
        ({"kind": "bias", "of": "fdp", "target": "mu"}, r"a parameter is written \$name"),
        ({"kind": "bias", "of": "fdp", "target": "$kind"}, "should be a number"),
        ({"kind": "coverage", "of": "fdp", "target": 0}, "two ends"),
    ],
)
def test_a_faulty_summary_is_refused(project, entry, message):
    project.study(summaries={"s": entry})
    with pytest.raises(ConfigError, match=message):
        project.load()


def normal(rng, size):
    return rng.normal(0.5, size=size)


def proportions(rng, size):
    """Like an FDP: many atoms, and a large one at 0."""
    return rng.binomial(rejections := rng.poisson(25, size) + 1, 0.06) / rejections


@pytest.mark.parametrize(
    ("summary", "law"),
    [
        (Summary("quantile", ("x",), 0.5), normal),
        (Summary("quantile", ("x",), 0.95), normal),
        (Summary("quantile", ("x",), 0.9), proportions),
        (Summary("rmse", ("x",), 0), normal),
        (Summary("sd", ("x",)), proportions),
        (Summary("bias", ("x",), 0), normal),
        (Summary("exceedance", ("x",), 0.1), proportions),
        (Summary("coverage", ("x", "y"), 1), normal),
    ],
)
def test_errors_match_the_spread_over_repeated_studies(summary, law):
    """Also for a paired difference, from a second method that agrees on 80% of the replicates."""
    rng = np.random.default_rng(0)
    results = []
    for _ in range(500):
        first = law(rng, 400)
        second = np.where(rng.random(400) < 0.8, first, law(rng, 400))
        (a, da), (b, db) = (estimate(summary, {"x": x, "y": x + 2}.get) for x in (first, second))
        results.append((a, a - b, standard_error(da), standard_error(da - db)))
    values, differences, errors, paired_errors = np.transpose(results)
    assert errors.mean() == pytest.approx(values.std(), rel=0.12)
    assert paired_errors.mean() == pytest.approx(differences.std(), rel=0.2)
