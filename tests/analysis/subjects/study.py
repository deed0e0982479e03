"""One small study, and helpers that save it in many forms."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy import analysis

RNG = np.random.default_rng(0)
N, M = 24, 40
CASE = RNG.permutation(N) < 12
NAMES = [f"S{k + 1}" for k in range(N)]
GENES = [f"g{j}" for j in range(M)]
VALUES = (RNG.normal(8, 1, (N, M)) + 2.5 * np.outer(CASE, np.arange(M) < 10)).round(3)
DATA = pd.DataFrame(VALUES, pd.Index(NAMES, name="sample"), pd.Index(GENES, name="gene"))
LABELS = pd.DataFrame(
    {
        "sample": NAMES,
        "group": np.where(CASE, "case", "ctrl"),
        "age": RNG.normal(40 + 5 * CASE, 10).round(1),
        "site": np.tile(["north", "south", "west"], 8),
    }
)
SHUFFLED = LABELS.iloc[RNG.permutation(N)].reset_index(drop=True)
DIGITS = RNG.choice(np.arange(1000, 9999), N, replace=False)


def welch(values=VALUES, case=CASE):
    return stats.ttest_ind(values[case], values[~case], equal_var=False, nan_policy="omit").pvalue


def save(path, frame, index=False, **options):
    frame.to_csv(path, index=index, **options)
    return path


def groups(*files, **options):
    return analysis.groups(*files, methods=["bh"], **options)


def regression(*files, **options):
    return analysis.regression(*files, methods=["bh"], **options)


def check(result, expected=None):
    expected = welch() if expected is None else expected
    np.testing.assert_allclose(result.table["p"], expected, rtol=1e-7)


def noted(result, words):
    return any(words in note for note in result.notes)


def refused(message):
    return pytest.raises(ValueError, match=message)
