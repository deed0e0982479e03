"""From variables to the columns of a design, which must tell their effects apart."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simstudy.analysis._errors import InputError, count, first_few, quote
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.headers import plain_name
from simstudy.analysis.roles.variables import Variable
from simstudy.numerics.arrays import Floats, Ints
from simstudy.statistics._model_matrix import centred, first_redundant, pair_members, within_pairs

_CATEGORY = re.compile(
    r"(site|batch|scanner|centre|center|plate|cohort|study|lab|race|ethnicity|family)"
    r"(id|no|nr|number|code)?"
)
MOST_INFLATION = 10  # of the estimate's variance, before a warning


class Term(NamedTuple):
    """A variable, and its columns of the design."""

    variable: Variable
    columns: Floats
    levels: tuple[str, ...] = ()  # of a factor; the first has no column

    def describe(self) -> str:
        """Say how the variable was read."""
        kind = f"a factor with {count(len(self.levels), 'level')}" if self.levels else "a number"
        return f"{quote(self.variable.name)} ({kind})"


def is_factor(variable: Variable, kind: str | None) -> bool:
    """Tell words, which are levels, from numbers. A mixture of the two is refused."""
    if kind == "factor":
        return True
    known = variable.at(~variable.missing)
    words = known.text[~np.isfinite(known.numbers)]
    advice = f"--adjust {quote(variable.name + ':factor')}"
    for word in words:
        if re.fullmatch(r"[+-]?\d+[.,]\d+", word):
            cause = "depends on the decimal mark; give --decimal , or --decimal ."
            raise variable.error(f"{quote(word)} {cause}")
    if words.size and (kind == "number" or words.size < known.text.size):
        cause = f"{quote(words[0])} is not a number; write NA for a missing value"
        if kind is None:
            cause += f" or, if the values are categories, give {advice}"
        raise variable.error(cause)
    levels = np.unique(known.numbers)
    coded = not words.size and levels.size > 2 and (levels == levels.round()).all()
    if kind is None and coded and _CATEGORY.fullmatch(plain_name(variable.name)):
        raise variable.error(
            f"its {levels.size} numbers may be codes or amounts; give {advice} or "
            f"--adjust {quote(variable.name + ':number')}"
        )
    return bool(words.size)


def term_of(variable: Variable, factor: bool) -> Term:
    """Return the columns of a variable that has no missing value."""
    if not factor:
        return Term(variable, variable.numbers[:, None])
    labels = variable.labels
    levels = sorted(set(labels.tolist()))
    spellings: dict[str, str] = {}
    for level in levels:
        if (other := spellings.setdefault(" ".join(level.casefold().split()), level)) != level:
            cause = f"{quote(other)} and {quote(level)} may be one level or two"
            raise variable.error(f"{cause}; spell them alike, or tell them apart by more than case")
    return Term(variable, 1.0 * (labels[:, None] == np.array(levels[1:], str)), tuple(levels))


def check_estimable(
    predictor: Floats | None,
    called: str,
    terms: Sequence[Term],
    pairs: Ints | None,
    size: int,
    source: object,
    journal: Journal,
) -> None:
    """Refuse, by name, a design in which some effect cannot be told from the others."""
    owners = [term for term in terms for _ in term.columns.T]
    given = [term.columns for term in terms] + ([] if predictor is None else [predictor])
    columns = np.column_stack([np.empty((size, 0)), *given])
    for term in terms:
        if not np.ptp(term.columns, axis=0).any():
            cause = (
                f"all {size} subjects have {quote(term.variable.text[0])}; drop it from --adjust"
            )
            raise term.variable.error(cause)
    if predictor is not None and pairs is not None:
        columns = within_pairs(columns, pair_members(pairs, predictor))
    else:
        columns = centred(columns)
    coefficients = columns.shape[1] + (pairs is None)
    if len(columns) <= coefficients:
        have = count(len(columns), "subject" if pairs is None else "pair")
        cause = f"{have} cannot support {count(coefficients, 'coefficient')}"
        if terms:
            cause += f": {', '.join(term.describe() for term in terms)}"
        raise InputError(str(source), cause)
    if pairs is not None:
        for term in terms:
            if not columns[:, [j for j, own in enumerate(owners) if own is term]].any():
                raise term.variable.error(
                    "it is the same within every pair, so the pairing adjusts for it already; "
                    "drop it from --adjust"
                )
    redundant = first_redundant(columns) if columns.size else None
    if redundant is not None:
        _refuse_redundant(columns, redundant, owners, called, source)
    if predictor is not None and terms:
        left = np.linalg.qr(columns).R[-1, -1] ** 2 / (columns[:, -1] ** 2).sum()
        if left * MOST_INFLATION < 1:
            journal.warnings.append(
                f"The adjusting variables explain {1 - left:.0%} of the variation in {called}, "
                "which leaves the tests little power."
            )


def _refuse_redundant(
    columns: Floats, redundant: int, owners: list[Term], called: str, source: object
) -> None:
    earlier, target = columns[:, :redundant], columns[:, redundant]
    shares = np.abs(np.linalg.lstsq(earlier, target)[0]) * np.linalg.norm(earlier, axis=0)
    involved = np.flatnonzero(shares > 1e-6 * np.linalg.norm(target))
    names = first_few(dict.fromkeys(owners[j].variable.name for j in involved))
    if redundant == len(owners) and not names:
        raise InputError(str(source), f"{called} is the same for every subject")
    if redundant == len(owners):
        raise InputError(
            str(source),
            f"{called} is confounded with {names}, from which it follows exactly, so these data "
            "cannot tell their effects apart",
        )
    raise owners[redundant].variable.error(
        f"the design is rank-deficient: {quote(owners[redundant].variable.name)} is, in whole or "
        f"in part, determined by {names or 'the pairs'}; drop one of them from --adjust"
    )
