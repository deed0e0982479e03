"""No order of rows or columns, and no added index, changes a result without a refusal."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy import analysis

SIZE = 240
INDEX_NAMES = ["", "Unnamed: 0", "index", "X", "no", "row"]


def tables():
    rng = np.random.default_rng(0)
    z = rng.normal(size=SIZE) + 3.5 * (np.arange(SIZE) < 50)
    p, (x, y) = 2 * stats.norm.sf(np.abs(z)), np.indices((20, 12)).reshape(2, -1)
    level = np.arange(SIZE) // 10 + rng.integers(3, size=SIZE)
    genome = {"CHR": x // 5 + 1, "POS": np.arange(SIZE) % 60 // 2 * 13}  # two variants a position
    return {
        "bare": ({"p": p}, {}),
        "lattice": ({"x": x, "y": y, "z": z}, {"methods": ["mirror", "laws"]}),
        "covariates": ({"baseMean": level, "aux": y, "pvalue": p, "z": z}, {}),
        "one other column": ({"depth": level, "p": p}, {"methods": ["swfdr"]}),
        "genome": (genome | {"LOG10P": -np.log10(p)}, {"methods": ["mirror", "laws"]}),
        "terms": (genome | {"TEST": ["ADD", "AGE"] * (SIZE // 2), "P": p}, {"where": "TEST=ADD"}),
        "gaps": ({"position": np.where(x == 3, np.nan, x * 12 + y), "p": p}, {}),
    }


def decisions(path, options):
    table = analysis.pvalues(path, **options).table.set_index("name").sort_index()
    return table.filter(regex="^(rejected_|q_bh|tested)")


@pytest.mark.parametrize("layout", tables())
def test_order_and_an_index_change_nothing(tmp_path, layout):
    columns, options = tables()[layout]
    table = pd.DataFrame({"name": [f"t{k}" for k in range(SIZE)], **columns})
    path = tmp_path / "t.csv"
    table.to_csv(path, index=False)
    expected = decisions(path, options)
    assert expected["rejected_bh"].any()
    rng = np.random.default_rng(1)
    for trial, index in enumerate([None, *INDEX_NAMES]):
        by_result = np.argsort(table.iloc[:, -1].to_numpy())
        rows = by_result if trial % 2 else rng.permutation(SIZE)
        changed = table.iloc[rows, rng.permutation(table.shape[1])]
        if index is not None:
            changed.insert(0, index, np.arange(SIZE) + (index in ("X", "no", "row")))
        changed.to_csv(path, index=False)
        pd.testing.assert_frame_equal(decisions(path, options), expected)


def test_an_index_does_not_hide_the_rows_of_nuisance_terms(tmp_path):
    table = pd.DataFrame(tables()["terms"][0]).sample(SIZE - 1, random_state=0)
    for index in INDEX_NAMES:
        table.to_csv(tmp_path / "t.csv", index_label=index)
        with pytest.raises(ValueError, match="--where TEST=ADD"):
            analysis.pvalues(tmp_path / "t.csv")
