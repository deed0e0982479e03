"""A permutation test of whether there is any effect at all."""

from collections.abc import Callable, Sequence
from math import ceil, lgamma, log

import numpy as np

from simstudy.numerics.arrays import Bools, Floats, Ints, Singles
from simstudy.statistics._model_matrix import ModelMatrix

FIRST_LOOK, LAST_LOOK = 5, 50  # shuffles, in units of 1 / alpha
MOST_SHUFFLES = 100_000
SHUFFLES_AT_ONCE = 100
TESTS_AT_ONCE = 1024
OWN_SHARE = 0.5
STRIDE = 7  # sums over neighbours overlap, so the gate needs only some of them
TIED = 1e-3  # single precision must not break a tie in favour of the labels
ROUNDING = 1e-4
DIGITS = 5
SMALLEST_Z = 0.01  # its 16th power is still an ordinary number in single precision


class GateStatistic:
    """The mean 16th power of standardised effects, which is a soft maximum of them.

    Half of it comes from the tests themselves. The rest comes in equal parts from the tests with
    the average of all regressed out, from the tests with their nearest neighbours regressed out,
    and from each neighbourhood. `pooled` holds their sums at the `sampled` tests, the narrowest
    first. All of these are subjects by features, and ignore the labels.
    """

    def __init__(
        self, residuals: Singles, sampled: Bools, pooled: Sequence[Singles], direction: int
    ) -> None:
        self.residuals, self.direction = residuals, direction
        self.pooled = [_unit_columns(sums) for sums in pooled]
        if pooled:
            own, nearest = residuals[:, sampled], self.pooled[0]
            self.pooled.append(_unit_columns(own - nearest * np.einsum("st,st->t", own, nearest)))
        self.average = _unit_columns(residuals.sum(axis=1, keepdims=True))
        self.loadings = self.average[:, 0] @ residuals
        left = 1 - self.loadings**2
        self.rescale = 1 / np.sqrt(np.where(left > ROUNDING, left, np.inf))
        self.variances = np.einsum("st,st->s", residuals, residuals) / residuals.shape[1]

    def __call__(self, predictors: Floats) -> Floats:
        """Return the statistic of each row of `predictors`."""
        # Dividing by the spread that a labelling implies allows for groups of unequal variance.
        spread = np.sqrt(predictors**2 @ self.variances)[:, None]
        x = (predictors / np.where(spread > 0, spread, np.inf)).astype(np.float32)
        overall = x @ self.average
        own, others = np.zeros((2, len(x)))
        tests = self.residuals.shape[1]
        for part in _parts(tests):
            z = x @ self.residuals[:, part]
            others += self._powers((z - overall * self.loadings[part]) * self.rescale[part]) / tests
            own += self._powers(z) / tests
        for sums in self.pooled:
            for part in _parts(sums.shape[1]):
                others += self._powers(x @ sums[:, part]) / sums.shape[1]
        return OWN_SHARE * own + (1 - OWN_SHARE) * others / (1 + len(self.pooled))

    def subject_order(self, model: ModelMatrix) -> Ints:
        """Return an order of the subjects that their data decide, whichever order they came in."""
        squares = np.einsum("st,st->s", self.residuals, self.residuals, dtype=float)
        totals = self.residuals.sum(axis=1, dtype=float)
        leverages = (model.basis**2).sum(axis=1)
        keys = np.array([model.x / np.abs(model.x).max(), leverages, totals, squares])
        return np.lexsort(keys.round(DIGITS))

    def _powers(self, z: Singles) -> Singles:
        size = z * self.direction if self.direction else np.abs(z)
        np.clip(size, SMALLEST_Z, 100, out=size)
        for _ in range(3):
            size *= size
        return np.einsum("bt,bt->b", size, size)


def passes_gate(
    statistic: GateStatistic,
    model: ModelMatrix,
    flips: bool,
    alpha: float,
    rng: np.random.Generator,
    progress: Callable[[float], None],
) -> tuple[bool, float]:
    """Return whether the labels stand out among their shuffles, and the Monte Carlo p-value.

    They pass at once if they beat all of the first shuffles. Otherwise the count of shuffles that
    match them decides, against a limit that keeps the chance of passing either way within `alpha`.
    """
    first, last = looks(alpha)
    limit = most_matches(first, last, alpha)
    observed = statistic(_unit_rows(model.x[None]))[0]
    order = statistic.subject_order(model)
    done = matches = 0
    while done < last and matches <= max(limit, 0):
        count = min(SHUFFLES_AT_ONCE, (first if done < first else last) - done)
        shuffled = shuffled_predictors(model, order, flips, count, rng)
        matches += int((statistic(shuffled) >= observed * (1 - TIED)).sum())
        done += count
        progress(done / last)
        if done == first and matches == 0:
            break
    return matches <= limit, (matches + 1) / (done + 1)


def looks(alpha: float) -> tuple[int, int]:
    """Return after how many shuffles the gate may first open, and how many it draws at most."""
    first, last = (min(ceil(look / alpha), MOST_SHUFFLES) - 1 for look in (FIRST_LOOK, LAST_LOOK))
    return first, last


def most_matches(first: int, last: int, alpha: float) -> int:
    """Return the largest count of matching shuffles with which the labels may pass.

    With no effect, the count is uniform on 0 to `last`, and the matches fall in random order.
    """
    counts = np.arange(last)
    none_early = np.cumprod(np.r_[1, np.maximum(last - first - counts, 0) / (last - counts)])
    level = 1 / (first + 1) + np.cumsum(1 - none_early) / (last + 1)
    return int(np.count_nonzero(level <= alpha * (1 + 1e-12))) - 1


def shuffled_predictors(
    model: ModelMatrix, order: Ints, flips: bool, count: int, rng: np.random.Generator
) -> Floats:
    """Shuffle or flip the predictor's residuals, and regress the nuisance out of them again."""
    rows = np.tile(model.x[order], (count, 1))
    rows = rows * rng.choice([-1, 1], rows.shape) if flips else rng.permuted(rows, axis=1)
    rows = rows[:, np.argsort(order)]
    return _unit_rows(rows - rows @ model.basis @ model.basis.T)


def has_too_few_labellings(model: ModelMatrix, flips: bool, two_sided: bool, alpha: float) -> bool:
    """Return whether even the most extreme labelling is matched by over `alpha` of all."""
    ordered = np.sort(model.x / np.abs(model.x).max())
    if flips:
        labellings, has_opposite = ordered.size * log(2), True
    else:
        ties = np.unique(ordered.round(9), return_counts=True)[1]
        labellings = lgamma(ordered.size + 1) - sum(lgamma(tie + 1) for tie in ties)
        has_opposite = np.allclose(ordered, -ordered[::-1])
    return labellings < log((2 if two_sided and has_opposite else 1) / alpha) - 1e-9


def _parts(columns: int) -> list[slice]:
    return [slice(start, start + TESTS_AT_ONCE) for start in range(0, columns, TESTS_AT_ONCE)]


def _unit_columns(values: Singles) -> Singles:
    lengths = np.sqrt(np.einsum("st,st->t", values, values))
    lengths[lengths <= ROUNDING] = np.inf
    return values / lengths


def _unit_rows(values: Floats) -> Floats:
    lengths = np.linalg.norm(values, axis=1, keepdims=True)
    return values / np.where(lengths > 1e-9 * lengths.max(), lengths, np.inf)
