"""The side information that enters the prior, and how far each piece is trusted beforehand."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy import special

from simstudy.methods._neighbour_bh.prior import PriorTerm
from simstudy.methods._neighbour_bh.summaries import FeatureSummaries
from simstudy.numerics.arrays import Floats, Singles
from simstudy.statistics._model_matrix import ModelMatrix
from simstudy.statistics._neighbour_scores import neighbour_scores

LARGEST_SCORE = 8.0
LARGEST_COVARIATE = 4.0
NEIGHBOURS_SLOPE = 0.3  # expected beforehand, of all neighbourhoods together
OVERALL_SD = 0.25  # the score of all tests together is one draw of the noise, so it is held tighter
MEAN_SD = 0.35
NORMALISED = 0.4  # a summary that varies less than this share of its standard error
BORDERLINE_T_SQUARED = 12.0
LARGEST_VARIANCE_SLOPE = 1.5


def neighbour_terms(
    residuals: Singles,
    sums: Iterable[Singles],
    model: ModelMatrix,
    *,
    robust: bool,
    network: bool,
    binary: bool,
    on_each: Callable[[Singles], None],
) -> list[PriorTerm]:
    """Return the scores of all tests together and of each neighbourhood in `sums`.

    Slopes may not be negative. Otherwise the fit learns to subtract noise that many tests share,
    and through that noise a test sets its own weight. Only the nearest neighbours of continuous
    data are exempt, which lets an effect stand out that is rougher than the noise.
    """

    def score(neighbours: Singles, *others: Singles) -> Singles:
        scores = neighbour_scores(neighbours, (residuals, *others), model, robust)
        return np.clip(scores, -LARGEST_SCORE, LARGEST_SCORE)

    everything = np.broadcast_to(residuals.sum(axis=1, keepdims=True), residuals.shape)
    terms = [PriorTerm(score(everything), odd=True, sd=OVERALL_SD, lowest=0)]
    if network:
        ends = list(sums)
        on_each(ends[0] + ends[1])
        # The links of a subnetwork have both ends in it, so a gap between the ends counts too.
        first, second = map(score, ends)
        gap = np.abs(first - second) / np.sqrt(2) - np.sqrt(2 / np.pi)
        both = PriorTerm((first + second) / np.sqrt(2), True, NEIGHBOURS_SLOPE, lowest=0)
        return [*terms, both, PriorTerm(gap, odd=False)]
    scores = []
    for neighbours in sums:
        scores.append(score(neighbours))
        on_each(neighbours)
    if not scores:
        return terms
    scores.append(score(neighbours, everything))  # the widest, against the rest of the image
    centre = NEIGHBOURS_SLOPE / len(scores)
    nearest = PriorTerm(scores[0], True, centre, lowest=0 if binary else -np.inf)
    return [*terms, nearest, *(PriorTerm(wider, True, centre, lowest=0) for wider in scores[1:])]


def covariate_terms(
    summaries: FeatureSummaries, covariates: Iterable[Floats], has_mean: bool
) -> list[PriorTerm]:
    """Return each feature's variance and mean, and the normal scores of the user's covariates.

    If the features were centred or scaled, what is left of their means or variances is a trace of
    their own tests, and is not used. A test of the mean against 0 cannot use the mean either.
    """
    terms = [PriorTerm(_normal_scores(column), odd=False) for column in covariates]
    df = max(float(np.median(summaries.df)), 1.0)
    mean_error = np.sqrt(np.median(summaries.plain_variance) / df)
    if has_mean and summaries.plain_mean.std() > NORMALISED * mean_error:
        terms.append(PriorTerm(_standardised(summaries.mean), odd=False, sd=MEAN_SD))
    if np.log(summaries.plain_variance).std() > NORMALISED * np.sqrt(2 / df):
        # An effect adds to a feature's variance. That tells the more, the more alike the features'
        # variances are, and so recovers what a t-test loses against a z-test.
        log_variance = np.log(summaries.variance)
        added = np.log1p(BORDERLINE_T_SQUARED / df)
        slope = min(added / log_variance.std(), LARGEST_VARIANCE_SLOPE)
        terms.append(PriorTerm(_standardised(log_variance), odd=False, centre=slope))
    return terms


def _standardised(values: Floats) -> Floats:
    return np.clip((values - values.mean()) / values.std(), -LARGEST_COVARIATE, LARGEST_COVARIATE)


def _normal_scores(values: Floats) -> Floats:
    ordered = np.sort(values)
    twice_rank = np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")
    return special.ndtri(twice_rank / (2 * values.size))
