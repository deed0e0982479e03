"""Find the covariates of a table, and refuse those that were computed from the test itself."""

import re

import numpy as np
from scipy import stats

from simstudy.analysis._errors import quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.pvalues.columns import numeric_columns
from simstudy.analysis.roles.pvalues.names import column_meaning
from simstudy.numerics.arrays import Floats

LARGE_P = 0.3  # nearly all p-values above this are null
# Rank correlations with the large p-values. Mean counts, which are sound, reach 0.36 in real data.
DERIVED, DERIVED_IF_SO_NAMED = 0.6, 0.15
STANDARD_ERRORS = 4  # by which the correlation must also differ from 0
MOST_RANKED = 100_000

_COVARIATE = re.compile(r"(cov|covariate|aux|auxiliary)\d*|basemean|aveexpr")
_DERIVED = re.compile(r"[pqtfz]|.*(pval|qval|adj|fdr|stat|fc|fold|beta|effect|estimate|diff).*")
_COUNTERS = ("x", "no", "nr", "num", "number", "rank", "idx", "order")
_SOUND = ("se", "stderr", "lfcse", "maf", "af", "a1freq", "info")


def covariate_columns(table: Table) -> list[int]:
    """Return the numeric columns that are named as covariates are, in the order of their names."""
    names = table.plain_names
    found = [j for j in numeric_columns(table) if _COVARIATE.fullmatch(names[j])]
    return sorted(found, key=names.__getitem__)


def only_other_column(table: Table, taken: list[int], journal: Journal) -> list[int]:
    """Return the one numeric column that is left, unless it looks derived from the test."""
    left = [j for j in numeric_columns(table) if j not in taken]
    left = [j for j in left if table.plain_names[j] not in _COUNTERS]
    if len(left) != 1 or _DERIVED.fullmatch(table.plain_names[left[0]]):
        return []
    journal.warnings.append(
        f"Column {table.names[left[0]]!r} was taken as the covariate. It must be independent of "
        "the p-value under the null; confirm it with --covariate."
    )
    return left


def why_derived(name: str, values: Floats, p: Floats, journal: Journal) -> str | None:
    """Return the evidence that side information was computed from the test, if there is any.

    Under the null it must say nothing of a p-value, and large p-values are nearly all null.
    """
    plain = re.sub(r"[\W_]+", "", name.casefold())
    is_suspect = plain in ("stat", "statistic") or bool(
        column_meaning(name) and plain not in _SOUND
    )
    large = np.flatnonzero((p > LARGE_P) & (p < 1))
    if large.size > MOST_RANKED:
        large = large[np.argsort(p[large])[:: -(-large.size // MOST_RANKED)]]
    side = values[large]
    # A two-sided p-value follows the distance from no effect.
    straight = _rank_correlation(side, p[large])
    folded = _rank_correlation(np.abs(side - np.median(side)), p[large]) if large.size else 0.0
    correlation = max(straight, folded)
    is_clear = correlation * np.sqrt(large.size) > STANDARD_ERRORS
    bound = DERIVED_IF_SO_NAMED if is_suspect else DERIVED
    if correlation > bound and is_clear:
        return (
            f"it predicts the large p-values (rank correlation {correlation:.2f}), as what is "
            "computed from the test itself does, and then gives discoveries on pure noise"
        )
    if is_suspect:
        journal.warnings.append(
            f"The covariate {quote(name)} is named like a result of a test. If it was computed "
            "from the same data, no method that uses it controls the FDR."
        )
    elif name and is_clear and folded > max(DERIVED_IF_SO_NAMED, 2 * straight):
        journal.warnings.append(
            f"The covariate {quote(name)} predicts the large p-values from both its ends (rank "
            f"correlation {folded:.2f}), as an estimate of the effect does. If it is one, no "
            "method that uses it controls the FDR."
        )
    return None


def _rank_correlation(one: Floats, other: Floats) -> float:
    if one.size < 3 or not np.ptp(one) or not np.ptp(other):
        return 0.0
    return abs(float(stats.spearmanr(one, other).statistic))
