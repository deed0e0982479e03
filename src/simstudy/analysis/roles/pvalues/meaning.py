"""Decide what values are from the options, their header, their name and their range.

Where these leave two readings, or contradict each other, the analysis stops.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.spaces import Statement
from simstudy.analysis.roles.pvalues.scales import (
    KINDS,
    ROUNDING,
    Scale,
    is_coded,
    missing_advice,
)
from simstudy.methods._shared.thresholds import bh_adjusted
from simstudy.numerics.arrays import Floats

CLEAR_TAIL = 10  # discoveries at level 0.05
_INTENTS = {
    "p value": "p",
    "z score": "z",
    "t test": "t",
    "f test": "f",
    "log10 p value": "neglog10p",
    "log p value": "lnp",
}
_MISTAKES = {("t", "z"), ("f", "z"), ("f", "t")}  # what a header says, and what the options do
_LOGARITHMS = "--kind neglog10p if the base is 10, or --kind lnp if it is e"
_NAME_SAYS = {
    "t": "t-values; give their degrees of freedom with --df",
    "f": "F-values; give --kind f and their degrees of freedom, as in --df 3,24",
    "chi-squared": (
        "chi-squared values; test their p-values or, if they have one degree of freedom, give "
        "--kind f --df 1,inf"
    ),
    "logarithm": f"logarithms of p-values; give {_LOGARITHMS}",
    "estimate": "estimates, not tests; give their p-values or their test statistics",
    "z of f": (
        "z-values made from F-values, of which only large ones are evidence; give the F map with "
        "--kind f and --df"
    ),
    "one-minus-p": "1 - p, as FSL's randomise writes; give --kind one-minus-p",
    "adjusted": (
        "p-values that are already adjusted for multiple testing, and must not be adjusted twice; "
        "give the unadjusted ones"
    ),
}


@dataclass(frozen=True)
class Source:
    """Where values come from. `named` is what their name suggests, and `stated` their header."""

    path: Path
    place: str = ""
    named: str | None = None
    stated: Statement | None = None
    is_column: bool = False  # a column's name is evidence; a file's is only a reason to ask

    def error(self, cause: str) -> InputError:
        """Return an error that names the file and the column."""
        return InputError(self.path, cause, self.place)


def scale_of(values: Floats, source: Source, given: Scale | None, journal: Journal) -> Scale:
    """Return the scale of values, none of which is missing."""
    header = _header_scale(source, given)
    if given:
        scale = _checked(given, header, values, source, journal)
    elif header:
        _check_header(header, values, source)
        scale = header
    elif source.is_column and source.named in ("p", "z", "neglog10p", "lnp", "one-minus-p"):
        scale = Scale(source.named)
        if scale.kind == "p" and _crowd_near_one(values):
            journal.warnings.append(
                f"The values of {source.place} crowd near 1 more than near 0. If they are 1 - p, "
                "give --kind one-minus-p."
            )
    else:
        scale = _from_range(values, source, journal)
    if scale.kind in ("t", "f") and not scale.df:
        example = ", as in --df 3,24" if scale.kind == "f" else ""
        raise source.error(f"it holds {scale}; give their degrees of freedom with --df{example}")
    if header == scale:
        journal.notes.append(f"The header of {source.path.name} says that it holds {scale}.")
    elif scale.kind not in ("p", "z") or (given and not source.is_column):
        journal.notes.append(f"The values of {source.path.name} were read as {scale}.")
    return scale


def _header_scale(source: Source, given: Scale | None) -> Scale | None:
    stated = source.stated
    if stated and stated.intent in _INTENTS:
        return Scale(_INTENTS[stated.intent], stated.df)
    if stated and not given:
        raise source.error(
            f"the header says {stated.intent!r}, and that cannot be tested; give a map of p-values "
            "or of z, t or F or, if the header is out of date, say what this is with --kind"
        )
    return None


def _within_unit(values: Floats) -> bool:
    return bool(values.min() >= -ROUNDING and values.max() <= 1 + ROUNDING)


def _misnamed(source: Source) -> InputError:
    cause = f"its name suggests {_NAME_SAYS[source.named or '']}"
    return source.error(f"{cause}. Only if the name misleads, say what they are with --kind")


def _check_header(header: Scale, values: Floats, source: Source) -> None:
    """Refuse a header that a program may have copied from its input."""
    if source.named == "z of f" or (
        source.named in ("adjusted", "one-minus-p") and _within_unit(values)
    ):
        raise _misnamed(source)
    if header.kind in ("z", "t") and values.size >= 20 and _within_unit(values):
        raise source.error(
            f"the header says {header}, but every value lies in [0, 1]; say what they are with "
            "--kind p or --kind one-minus-p"
        )


def _checked(
    given: Scale, header: Scale | None, values: Floats, source: Source, journal: Journal
) -> Scale:
    """Return the scale that the options give, unless the file shows it to be wrong."""
    if header and header.kind == given.kind and not given.df:
        return header
    as_normal = given.df == (np.inf,)
    if header and (header.kind, given.kind) in _MISTAKES and not as_normal:
        remedy = "drop --kind and --df" if header.df else "drop --kind, and give their --df"
        raise source.error(
            f"the header says {header}, not {KINDS[given.kind]}; {remedy}. Only if the header is "
            "out of date and they are z-values, give --df inf"
        )
    if header and header != given and (header.df or header.kind != given.kind):
        journal.warnings.append(
            f"The header of {source.path.name} says {header}, but they were read as {given}."
        )
    if source.named == "adjusted" and given.kind in ("p", "one-minus-p"):
        journal.warnings.append(
            f"{source.place or source.path.name} is named as adjusted p-values are. If they are "
            "adjusted for multiple testing, they are now adjusted twice, and discoveries are lost."
        )
    elif source.is_column and source.named and not as_normal:
        _check_name(given, values, source, journal)
    if given.kind in ("z", "t") and values.size >= 20 and not values.min() < 0 < values.max():
        journal.warnings.append(
            f"All the values have one sign, unlike {KINDS[given.kind]}. If they are logarithms of "
            "p-values or F-values, or were thresholded, the results are wrong."
        )
    return given


def _check_name(given: Scale, values: Floats, source: Source, journal: Journal) -> None:
    named = source.named or ""
    fitting = {"z": ("z", "t"), "logarithm": ("neglog10p", "lnp"), "chi-squared": ("f",)}
    if given.kind in fitting.get(named, (named,)):
        return
    has_signs = values.min() < 0 < values.max()
    is_logarithm = named in ("neglog10p", "lnp")
    says = f"{KINDS[named]}; give --kind {named}" if is_logarithm or named == "p" else None
    says = says or _NAME_SAYS.get(named) or KINDS[named]
    if (
        is_logarithm
        or (named in ("logarithm", "f", "chi-squared") and not has_signs and given.kind != "p")
        or (named == "p" and given.kind in ("z", "t") and _within_unit(values))
    ):
        raise source.error(f"it was to be read as {given}, but its name says {says}")
    journal.warnings.append(
        f"The values of {source.place} were read as {given}, but its name suggests "
        f"{says.partition(';')[0]}."
    )


def _from_range(values: Floats, source: Source, journal: Journal) -> Scale:
    """Return p or z if the values could hardly be anything else."""
    name, within = source.path.name, _within_unit(values)
    # A map of p-values often keeps the name of the statistic that it was made from.
    telling = ("adjusted", "one-minus-p") if within else set(_NAME_SAYS) - {"one-minus-p"}
    if source.named in (_NAME_SAYS if source.is_column else telling):
        raise _misnamed(source)
    if within:
        if _crowd_near_one(values):
            raise source.error(
                "its values crowd near 1 more than near 0, so they could be p or 1 - p; give "
                "--kind p or --kind one-minus-p"
            )
        journal.notes.append(f"The values of {name} lie in [0, 1] and were read as p-values.")
        return Scale("p")
    low, high = values.min(), values.max()
    span = f"its values run from {low:.3g} to {high:.3g}"
    outside = (values < 0) | (values > 1)
    if is_coded(values, outside) and (~outside).sum() >= 10:
        raise source.error(
            f"{span}, and most lie in [0, 1]; if the others mark missing values, give "
            + missing_advice(values, outside)
        )
    if high <= 0:
        raise source.error(f"{span}, as logarithms of p-values do; if they are, give {_LOGARITHMS}")
    if low >= 0:
        raise source.error(
            f"{span}, so they are neither p-values nor signed z-values; say what they are: --kind "
            "neglog10p for -log10 p, or --kind f with --df for F-values"
        )
    rarer_sign = min(np.mean(values < 0), np.mean(values > 0))
    if rarer_sign <= 0.02 or np.mean(np.abs(values) > 1) <= 0.1 or np.median(np.abs(values)) > 10:
        raise source.error(
            f"{span}, unlike p-values and unlike z-values; estimates and correlations cannot be "
            "tested as they are, and for a test statistic say which with --kind"
        )
    journal.warnings.append(
        f"{name} does not say what it holds. Its values, from {low:.3g} to {high:.3g}, were read "
        "as z-values; if they are t-values, give --df."
    )
    return Scale("z")


def _crowd_near_one(values: Floats) -> bool:
    """Tell whether the signals among values in [0, 1] all seem to lie at 1."""
    inner = values[(values > 0) & (values < 1)]
    if inner.size < CLEAR_TAIL or inner.max() < 0.95:
        return False
    low, high = (np.count_nonzero(bh_adjusted(p) <= 0.05) for p in (inner, 1 - inner))
    return bool(high >= CLEAR_TAIL and high > 2 * low)
