"""What follows from the methods' declarations, and `mask` for all of them."""

import inspect

import numpy as np
import pytest
from scipy.special import ndtr

from scripts import write_method_index as index
from simstudy import methods
from simstudy.methods._declarations import DECLARATIONS

# The others read the lattice's shape, so they have tests of their own.
WITHOUT_LOCATION = [
    name
    for name, method in DECLARATIONS.items()
    if not {"lattice", "samples"} & set(method.inputs) and name != "mirror"
]


def test_the_stub_and_the_table_in_the_docs_are_current():
    assert index.STUB.read_text() == index.stub(), "run make method-index"
    assert index.PAGE.read_text() == index.page(), "run make method-index"


@pytest.mark.parametrize("name", DECLARATIONS)
def test_a_method_takes_its_declared_inputs_and_a_mask(name):
    declared = DECLARATIONS[name]
    parameters = inspect.signature(getattr(methods, declared.public_name)).parameters
    required = {key for key, p in parameters.items() if p.default is p.empty}
    assert required == set(declared.inputs) - {"lattice"}
    assert "mask" in parameters


@pytest.mark.parametrize("name", WITHOUT_LOCATION)
def test_a_mask_gives_the_result_of_its_sites_alone(name):
    rng = np.random.default_rng(1)
    shape = (30, 40)
    mask, signal = rng.random(shape) < 0.7, 3.5 * (rng.random(shape) < 0.2)
    z = rng.normal(signal)
    arrays = {key: rng.uniform(0.05, 0.5, shape) for key in ("se", "prior", "prevalence")}
    arrays |= {"z": z, "p": 2 * ndtr(-abs(z)), "aux": rng.normal(signal)}
    arrays |= {"covariate": arrays["aux"], "covariates": rng.random((*shape, 2))}
    arrays |= {"x": rng.normal(signal / 2, size=(10, *shape)), "y": rng.normal(size=(9, *shape))}

    whole, alone = {}, {}
    for key in DECLARATIONS[name].inputs:
        before = (slice(None),) if key in ("x", "y") else ()
        alone[key], whole[key] = arrays[key][*before, mask], arrays[key].copy()
        whole[key][*before, ~mask] = np.nan
    method = getattr(methods, DECLARATIONS[name].public_name)
    result, expected = method(**whole, mask=mask), method(**alone)

    assert result.count == expected.count > 0
    if expected.rejected.ndim:
        assert np.array_equal(result.rejected[mask], expected.rejected)
    if expected.statistic is not None and expected.rejected.ndim:
        assert np.array_equal(result.statistic[mask], expected.statistic, equal_nan=True)
        assert np.isnan(result.statistic[~mask]).all()
    assert method(**whole, mask=np.zeros(shape, bool)).count == 0
    with pytest.raises(ValueError, match="NaN"):
        method(**whole, mask=np.ones(shape, bool))
    with pytest.raises(ValueError, match="mask has shape"):
        method(**whole, mask=mask.T)
