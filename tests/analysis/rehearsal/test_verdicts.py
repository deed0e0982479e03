"""From a rehearsal's summary to its verdicts and answers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simstudy.analysis._subject_data import Design
from simstudy.analysis.rehearsal.answers import answers, standardised
from simstudy.analysis.rehearsal.verdicts import verdicts_on
from simstudy.generators._real_noise.source import noise_of

RNG = np.random.default_rng(1)
GROUP = np.repeat([1.0, 0.0], 18)
DESIGN = Design(GROUP, None, None, ("a", "b"), "welch")
NOISE = noise_of(RNG.normal(size=(36, 20)), "none", predictor=GROUP)


def rows(method, fdr=0.03, error=0.01, power=(0.2, 0.6, 1.0), replicates=100, failures=0):
    return pd.DataFrame(
        {
            "method": method,
            "pattern": ["none", *["scattered"] * 3],
            "effect": [0, 3, 4, 6],
            "fdr": [fdr, 0.03, 0.03, 0.03],
            "fdr_mcse": [error, 0.01, 0.01, 0.01],
            "power": [np.nan, *power],
            "power_mcse": [np.nan, 0.01, 0.01, 0.01],
            "replicates": replicates,
            "failures": failures,
        }
    )


@pytest.mark.parametrize(
    ("summary", "level"),
    [
        (rows("bh"), "holds"),
        (rows("bh", fdr=0.065), "holds"),
        (rows("mine", fdr=0.065), "unclear"),
        (rows("bh", fdr=0.071), "unclear"),
        (rows("bh", fdr=0.08), "fails"),
        (rows("bh", fdr=0.08, replicates=3), "unclear"),
        (rows("bh", replicates=29), "unclear"),
        (rows("mine", failures=1), "unclear"),
        (rows("mine", fdr=1, error=0, replicates=10), "fails"),
        (rows("mine", fdr=np.nan, error=np.nan, replicates=0, failures=100), "unclear"),
    ],
)
def test_a_verdict_weighs_the_excess_against_its_error(summary, level):
    assert verdicts_on(summary, 0.05)[0].level == level


def test_the_most_powerful_method_is_named_only_if_it_holds():
    summary = pd.concat(
        [rows("bh", power=(0.1, 0.5, 0.9)), rows("laws", fdr=0.4, power=(1, 1, 1)), rows("mine")]
    )
    level, power, effect = answers(verdicts_on(summary, 0.05), NOISE, DESIGN, 0.05).values()
    assert "every setting: mine, bh." in level
    assert "laws (0.40 ± 0.01)" in level
    assert power.startswith("mine.")
    assert "laws" not in power + effect
    assert "about 1.67" in effect  # t = 5, halfway from 0.6 to 1, over the root of 18 * 18 / 36


def test_nothing_is_named_when_nothing_holds():
    summary = rows("bh", power=(0, 0.1, 0.2), replicates=5)
    _, power, effect = answers(verdicts_on(summary, 0.05), NOISE, DESIGN, 0.05).values()
    assert power.startswith("No method")
    assert "more than 2.00" in effect


def test_a_slope_s_size_does_not_depend_on_the_predictor_s_unit():
    age = stats.zscore(RNG.normal(size=37), ddof=1)
    for unit in (1, 365):
        noise = noise_of(RNG.normal(size=(37, 5)), "none", predictor=unit * age)
        design = Design(unit * age, None, None, None, "pooled")
        assert standardised(3, noise, design) == pytest.approx(3 / 6)
