"""Test a simulated data set, and run a method on it, by the very code of ``analyze``."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from simstudy.analysis._calls import MethodCalls
from simstudy.analysis._hypotheses import Lattice
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import Design, SubjectData
from simstudy.analysis.commands.testing import Tested, tests_of
from simstudy.analysis.readers.spaces import Space
from simstudy.methods import Discoveries
from simstudy.numerics.arrays import Bools, Floats


def tested(
    values: np.ndarray,
    mask: Bools,
    neighbours: Any,
    predictor: Floats | None,
    adjust: Floats | None,
    alternative: str,
    test: str,
    grouped: bool,
    on_grid: bool,
) -> Tested:
    """Return the tests of a replicate of the real-noise generator, which all methods share."""
    groups = ("1", "2") if grouped else None
    design = Design(predictor, adjust, None, groups, test, one_sided=alternative == "greater")
    data = SubjectData(Path("the simulated data"), values[:, mask], design)
    if not isinstance(neighbours, str):
        surface = Space(data.source, mask.shape, is_grid=False, adjacency=neighbours)
        data = replace(data, lattice=Lattice.of_mask(mask, surface))
    elif on_grid:  # an array's columns lie on a line, though not every method trusts their order
        data = replace(data, lattice=Lattice.of_mask(mask), ordered=neighbours == "lattice")
    elif neighbours == "network":  # constant links count too
        nodes = round((1 + np.sqrt(1 + 8 * mask.size)) / 2)
        data = replace(data, values=values, nodes=[str(node) for node in range(nodes)])
    return tests_of(data, Journal())


def run(tested: Tested, mask: Bools, alpha: float, method: str) -> Discoveries:
    """Return a built-in method's decisions, shaped like the generator's truth."""
    result = MethodCalls(tested.tests, alpha).run(method)
    decisions = np.zeros(tested.kept.size, dtype=bool)
    decisions[tested.kept] = result.rejected
    rejected = np.zeros(mask.shape, dtype=bool)
    rejected[mask] = decisions[mask.ravel()] if decisions.size == mask.size else decisions
    return Discoveries(rejected, notes=result.notes)
