"""A design reduced to what a test of one coefficient needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from simstudy.numerics.arrays import Floats, Ints
from simstudy.numerics.checks import as_floats

ALIASED = 1e-7  # a column with less than this share of its length left is redundant, as in R


class ModelMatrix(NamedTuple):
    """The design of the subjects or, if they are paired, of the differences within pairs."""

    x: Floats  # the predictor, less its projection on `basis`
    basis: Floats  # orthonormal columns that span the intercept, if any, and the other variables
    members: Ints | None = None  # pairs by 2: the rows that are subtracted

    def response(self, values: Floats) -> Floats:
        """Return what is regressed: the values, or their differences within pairs."""
        return values if self.members is None else within_pairs(values, self.members)


def model_matrix(
    subjects: int,
    predictor: ArrayLike | None = None,
    adjust: ArrayLike | None = None,
    pairs: ArrayLike | None = None,
) -> ModelMatrix:
    """Check and reduce the arguments of :func:`simstudy.statistics.linear_model`."""
    others = as_variables(adjust, subjects)
    x = np.ones(subjects) if predictor is None else as_floats(predictor, "predictor")
    if x.shape != (subjects,):
        raise ValueError(f"predictor has shape {x.shape}, but there are {subjects} subjects")
    members = None
    if pairs is not None:
        if predictor is None:
            raise ValueError("pairs need a predictor that differs within them")
        members = pair_members(pairs, x)
        x, others = within_pairs(x, members), within_pairs(others, members)
    elif predictor is not None:
        x, others = centred(x), np.column_stack([centred(others), np.ones(subjects)])
    else:
        others = centred(others)
    if len(x) < others.shape[1] + 2:
        unit = "subjects" if members is None else "pairs"
        raise ValueError(f"{len(x)} {unit} are too few for {others.shape[1] + 1} coefficients")
    column = first_redundant(np.column_stack([others, x]))
    if column == others.shape[1]:
        raise ValueError("predictor is constant, or is determined by the rest of the design")
    if column is not None:
        raise ValueError(f"column {column} of adjust is constant, or determined by those before it")
    basis = np.linalg.qr(others)[0]
    return ModelMatrix(x - basis @ (basis.T @ x), basis, members)


def as_variables(adjust: ArrayLike | None, subjects: int) -> Floats:
    """Return subjects by adjusting variables, of which there may be none."""
    array = np.empty((subjects, 0)) if adjust is None else as_floats(adjust, "adjust")
    if array.ndim > 2 or len(array) != subjects:
        raise ValueError(f"adjust has shape {array.shape}, but there are {subjects} subjects")
    return array[:, None] if array.ndim == 1 else array


def pair_members(pairs: ArrayLike, predictor: Floats) -> Ints:
    """Return the two rows of each pair, that with the greater predictor first."""
    labels = np.asarray(pairs)
    if labels.shape != predictor.shape:
        raise ValueError(f"pairs has shape {labels.shape}, but there are {predictor.size} subjects")
    names, pair, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    if (sizes != 2).any():
        odd = np.argmax(sizes != 2)
        raise ValueError(f"each pair needs 2 subjects, but pair {names[odd]} has {sizes[odd]}")
    return np.lexsort((-predictor, pair)).reshape(-1, 2)


def within_pairs(values: Floats, members: Ints) -> Floats:
    """Return each pair's first row less its second."""
    return values[members[:, 0]] - values[members[:, 1]]


def centred(columns: Floats) -> Floats:
    """Subtract each column's mean, leaving exact zeros where it is constant."""
    shifted = columns - columns[0]
    return shifted - shifted.mean(axis=0)


def first_redundant(columns: Floats) -> int | None:
    """Return the first column that is zero or a combination of those before it."""
    left = np.zeros(columns.shape[1])
    diagonal = np.abs(np.diag(np.linalg.qr(columns, mode="r")))
    left[: diagonal.size] = diagonal
    redundant = np.flatnonzero(left <= ALIASED * np.linalg.norm(columns, axis=0))
    return int(redundant[0]) if redundant.size else None
