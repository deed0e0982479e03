"""One contract for every method of the library."""

import numpy as np
import pytest

from simstudy import methods
from simstudy.testing import check_method

BINDINGS = {
    "adapt": {"inputs": {"covariates": "aux"}},
    "camt": {"inputs": {"covariates": "aux"}},
    "swfdr": {"inputs": {"covariates": "aux"}},
    "ihw": {"inputs": {"covariate": "aux"}},
    "ten_percent_rule": {"inputs": {"prevalence": "prior"}},
    "mirror": {"needs": ["aux"]},
    "max_test": {"global_test": True},
    "aspu": {"global_test": True},
}


@pytest.mark.parametrize("name", sorted(set(methods.__all__) - {"Discoveries"}))
def test_a_library_method_keeps_the_strict_contract(name):
    check_method(getattr(methods, name), strict=True, **BINDINGS.get(name, {}))


def overwrites(p):
    p /= 2
    return p < 0.001


@pytest.mark.parametrize(
    ("method", "complaint"),
    [
        (lambda p: p.ravel() < 0.001, "shape"),
        (lambda p: p > 0.5, "find overwhelming signals"),
        (lambda p: p < 0.2 * np.random.default_rng().random(p.shape), "same answer twice"),
        (overwrites, "it changed p"),
        (lambda p: p <= np.quantile(p, 0.2), "every p-value is 1"),
        (lambda p: np.log(p) < -7, "p = 0"),
        (lambda p: np.asarray(p) < 0.001, "refuse NaN in p"),
    ],
)
def test_the_contract_catches_a_broken_method(method, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_method(method, strict=True)
