import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy.engine.store.summary import paired_differences, summarise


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
