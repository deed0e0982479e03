"""The spline regressions on covariates that CAMT and AdaPT share."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from simstudy.numerics.arrays import Floats
from simstudy.numerics.checks import as_floats
from simstudy.numerics.splines import natural_spline, quantile_knots

COLUMNS_PER_TERM = 5
TESTS_PER_COEFFICIENT = 20
MOST_INTERACTING = 3


@dataclass(frozen=True)
class Terms:
    """The variables of an additive model, one a row, and their sorted values."""

    values: Floats
    ordered: Floats

    @classmethod
    def of(cls, covariates: ArrayLike, shape: tuple[int, ...], name: str) -> "Terms":
        """Take the covariates that vary and, for up to three, their products in pairs."""
        array = as_floats(covariates, name)
        if shape not in (array.shape, array.shape[:-1]):
            raise ValueError(
                f"{name} has shape {array.shape}, but the tests have shape {shape}; "
                "several covariates go along a further, last axis"
            )
        size = int(np.prod(shape))
        columns = array.reshape(size, -1).T if array.size else np.empty((0, size))
        # A power of two changes no digit, and keeps products from overflowing.
        rows = [np.ldexp(x, -np.frexp(np.abs(x).max())[1]) for x in columns if x.min() < x.max()]
        if len(rows) <= MOST_INTERACTING:
            rows += [x * y for x, y in combinations(rows, 2)]
        values = np.array(rows).reshape(len(rows), size)
        return cls(values, np.sort(values, axis=1))

    def design(self, columns: int, copies: int = 1) -> Floats:
        """Return a row of ones, then up to `columns` spline rows for each term."""
        rows = [np.ones((1, self.values.shape[1]))]
        for x, ordered in zip(self.values, self.ordered, strict=True):
            rows.append(natural_spline(x, quantile_knots(ordered, columns, copies)))
        return np.concatenate(rows)


@dataclass(frozen=True)
class SplineModel:
    """The terms for how likely a signal is and for how strong, and the columns that each gets."""

    prior: Terms
    effect: Terms
    columns: int
    notes: tuple[str, ...]


def spline_model(
    shape: tuple[int, ...], covariates: ArrayLike, effect_covariates: ArrayLike | None
) -> SplineModel:
    """Check the covariates, and give them as many columns as the number of tests supports."""
    prior = effect = Terms.of(covariates, shape, "covariates")
    if effect_covariates is not None:
        effect = Terms.of(effect_covariates, shape, "effect_covariates")
    size, terms = prior.values.shape[1], len(prior.values) + len(effect.values)
    if terms == 0:
        return SplineModel(prior, effect, 0, ("No covariate varies, so none is used.",))
    columns = min(COLUMNS_PER_TERM, size // (TESTS_PER_COEFFICIENT * terms))
    notes: tuple[str, ...] = ()
    if columns == 0:
        notes = (f"{size} tests are too few to use the covariates.",)
    elif columns < COLUMNS_PER_TERM:
        notes = (f"With {size} tests, each spline has {columns} of the usual 5 columns.",)
    return SplineModel(prior, effect, columns, notes)
