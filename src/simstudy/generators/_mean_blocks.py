"""Two groups whose means are constant on blocks of features: the models of the CARS paper."""

from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge

from simstudy.generators._contract import (
    Count,
    Data,
    Positive,
    Probability,
    Size,
    lattice_coords,
    provides,
)
from simstudy.generators._group_draws import (
    Group,
    dependent_noise,
    normal_group,
    observed_group,
    t_noise,
)
from simstudy.generators._t_means import t_mean_log_density
from simstudy.methods._cars.oracle import PairMixture, normal_log_density
from simstudy.methods._cars.package import GroupMoments
from simstudy.numerics.arrays import Floats
from simstudy.numerics.density import normal_density
from simstudy.statistics._conditional_rate import conditional_signal_rate
from simstudy.statistics._two_sample import Moments, compare

GroupSize = Annotated[int, Ge(4)]
T_DEGREES = (4, 5)  # of freedom, in x and in y


@provides("p", "z", "aux", "se", "coords", "samples", "halves", "group_moments", "pair_mixture")
def mean_blocks(
    rng: np.random.Generator,
    m: Size = 5000,
    k: Count = 500,
    nonzero: Count | None = None,
    mean_x: float = 5.0,
    mean_y: float = 2.0,
    mean_shared: float = 4.0,
    mean_scale: Positive = 30.0,
    nx: GroupSize = 50,
    ny: GroupSize = 60,
    sd_y: Positive = 1.0,
    noise: Literal["normal", "t", "dependent"] = "normal",
    variances: Literal["known", "unequal", "equal"] = "known",
) -> Data:
    """Two groups with a block of differences, a block of equal non-zero means, then zeros.

    The first `k` features have means `mean_x` and `mean_y`. The next, up to feature `nonzero`
    (2k by default), have `mean_shared` in both groups. Means are in units of 1/√`mean_scale`.
    The noise of y is multiplied by `sd_y`. It is N(0, 1); or t with 4 degrees of freedom in x
    and 5 in y, not rescaled; or N(0, 1) with correlations 0.5 and 0.4 at lags 1 and 2.
    """
    nonzero = 2 * k if nonzero is None else nonzero
    if not k <= nonzero <= m:
        raise ValueError(f"need k <= nonzero <= m, but these are {k}, {nonzero} and {m}")
    sizes = np.array([k, nonzero - k, m - nonzero])
    means = np.array([[mean_x, mean_shared, 0], [mean_y, mean_shared, 0]]) / np.sqrt(mean_scale)

    def draw(block_means: Floats, n: int, sd: float, df: int) -> tuple[Group, float]:
        mean = np.repeat(block_means, sizes)
        if noise == "t":
            return observed_group(mean + sd * t_noise(rng, df, (n, m))), sd**2 * df / (df - 2)
        if noise == "dependent":
            return observed_group(mean + sd * dependent_noise(rng, (n, m))), sd**2
        return normal_group(rng, mean, sd, n), sd**2

    x, variance_x = draw(means[0], nx, 1.0, T_DEGREES[0])
    y, variance_y = draw(means[1], ny, sd_y, T_DEGREES[1])

    def with_true_variances(of_x: Floats, of_y: Floats) -> tuple[Moments, Moments]:
        return Moments(of_x, np.array(variance_x), nx), Moments(of_y, np.array(variance_y), ny)

    def t_log_density(z_error: Floats, aux_error: Floats) -> Floats:
        # The pair is a rotation of the two standardised means, which are independent.
        angle = np.arctan(np.sqrt(variance_y / ny * nx / variance_x))
        x_error = np.cos(angle) * z_error + np.sin(angle) * aux_error
        y_error = np.cos(angle) * aux_error - np.sin(angle) * z_error
        of_x = t_mean_log_density(x_error, T_DEGREES[0], nx)
        return of_x + t_mean_log_density(y_error, T_DEGREES[1], ny)

    groups = GroupMoments(*with_true_variances(x.moments.mean, y.moments.mean), known=True)
    known, centres = compare(groups.x, groups.y), compare(*with_true_variances(*means))
    non_null = means[0] != means[1]
    log_density = t_log_density if noise == "t" else normal_log_density
    tests = known
    if variances != "known":
        groups = GroupMoments(x.moments, y.moments, known=False)
        tests = compare(x.moments, y.moments, pool=variances == "equal", use_t=True)
    return {
        "truth": np.repeat(non_null, sizes),
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "se": tests.se,
        "coords": lambda: lattice_coords((m,)),
        "samples": lambda: (x.samples(), y.samples()),
        "halves": lambda: tuple(zip(x.halves(), y.halves(), strict=True)),
        "group_moments": groups,
        "pair_mixture": PairMixture(
            known.z, known.aux, sizes, centres.z, centres.aux, non_null, log_density
        ),
    }


@provides("p", "z", "aux", "aux_grid", "true_rate", "estimated_rate")
def shifted_share(
    rng: np.random.Generator, m: Size = 100_000, share: Probability = 0.2, shift: float = 2.0
) -> Data:
    """One N(0, 1) value per group and feature; in y, a random `share` of them is shifted."""
    truth = (rng.random(m) < share) & (shift != 0)
    x, y = rng.standard_normal(m), rng.normal(shift * truth)
    tests = compare(Moments(x, np.ones(m), 1), Moments(y, np.ones(m), 1))
    grid = np.linspace(-3, 4, 141)
    shifted = share * (shift != 0) * normal_density(grid - shift / np.sqrt(2))
    return {
        "truth": truth,
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "aux_grid": grid,
        "true_rate": shifted / (shifted + (1 - share) * normal_density(grid)),
        "estimated_rate": lambda: conditional_signal_rate(tests.p, tests.aux, at=grid),
    }
