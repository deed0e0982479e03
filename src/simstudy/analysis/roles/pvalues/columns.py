"""Find the column to test."""

import re
from collections.abc import Collection

import numpy as np

from simstudy.analysis._errors import first_few, quote
from simstudy.analysis.readers.table import Table
from simstudy.analysis.roles.pvalues.names import (
    P_COLUMNS,
    PROGRAMS_P_COLUMNS,
    Z_COLUMNS,
    column_meaning,
    is_identifier,
)
from simstudy.analysis.roles.pvalues.scales import Scale
from simstudy.methods._shared.thresholds import bh_adjusted
from simstudy.numerics.arrays import Floats

_QUALIFIED_P = re.compile(r"p(\W?val(ue)?)?\s*\(.*\)", re.IGNORECASE)  # as in 'P (Welch)'


def tested_columns(
    table: Table, column: str | None, given: Scale | None, taken: Collection[int]
) -> tuple[int, int | None]:
    """Return the column to test and, if that holds p-values, any column of their z-values."""
    if column is not None:
        return table.column(column), None
    meanings = [column_meaning(name) for name in table.names]

    def meaning(*kinds: str) -> list[int]:
        return [j for j, own in enumerate(meanings) if own in kinds and not table.is_text[j]]

    p, z, programs = (table.named(names) for names in (P_COLUMNS, Z_COLUMNS, PROGRAMS_P_COLUMNS))
    z = [j for j in z if j not in taken]
    preferred = {
        None: [p, z, programs, meaning("neglog10p", "lnp")],
        "p": [p, programs],
        "z": [z],
        "t": [meaning("t"), z],
        "f": [meaning("f", "chi-squared")],
        "neglog10p": [meaning("neglog10p", "logarithm")],
        "lnp": [meaning("lnp", "logarithm")],
        "one-minus-p": [meaning("one-minus-p"), p],
    }[given.kind if given else None]
    for found in filter(None, preferred):
        if len(found) > 1:
            listed = first_few(table.names[j] for j in found)
            raise table.error(f"the columns {listed} could each be meant; choose one with --column")
        return found[0], z[0] if not given and found is p and len(z) == 1 else None
    numeric = [j for j in numeric_columns(table) if j not in taken]
    if len(numeric) == 1 and _QUALIFIED_P.fullmatch(table.names[numeric[0]]):
        return numeric[0], None
    if len(numeric) != 1 or (table.has_header and not given and len(table.names) > 1):
        adjusted = first_few(table.names[j] for j in meaning("adjusted"))
        raise table.error(
            "no column is named as p-values or z-values are; choose one with --column; "
            + table.describe_columns()
            + (f", of which {adjusted} will not do, being adjusted already" if adjusted else "")
        )
    return numeric[0], None


def numeric_columns(table: Table) -> list[int]:
    """Return the columns of numbers that are not named as identifiers are."""
    names = enumerate(table.names)
    return [j for j, name in names if not table.is_text[j] and not is_identifier(name)]


def refuse_adjusted(table: Table, column: int, is_vouched_for: bool) -> None:
    """Stop if the column's name, or its relation to another, shows that it is adjusted."""
    values = table.peek(column)
    others = [j for j in numeric_columns(table) if j != column]
    raw = [j for j in others if _adjusts_to(table.peek(j), values)]
    if not raw and not is_vouched_for and column_meaning(table.names[column]) == "adjusted":
        raw = [j for j in others if column_meaning(table.names[j]) == "p"]
    if raw:
        choices = " or ".join(f"--column {quote(table.names[j])}" for j in raw)
        cause = f"these p-values are already adjusted, and would be adjusted twice; give {choices}"
        raise table.error(cause, column=column)


def _adjusts_to(raw: Floats, adjusted: Floats) -> bool:
    """Tell whether Bonferroni's or Holm's adjustment of `raw`, or a multiple of BH's, is given."""
    known = ~np.isnan(adjusted)
    raw, adjusted = raw[known], adjusted[known]
    if raw.size < 10 or not ((raw >= 0) & (raw <= 1) & (adjusted >= 0) & (adjusted <= 1)).all():
        return False
    if np.allclose(raw, adjusted, rtol=0.05) or np.ptp(adjusted) == 0:
        return False
    order = np.argsort(raw)
    raw, adjusted = raw[order], adjusted[order]
    bh = bh_adjusted(raw)
    made = [bh, raw * raw.size, np.maximum.accumulate(raw * np.arange(raw.size, 0, -1))]
    if (free := (adjusted > 0) & (adjusted < 1) & (bh > 0)).sum() >= 5:
        made.append(bh * np.median(adjusted[free] / bh[free]))  # Storey's, or BY's
    return any(np.allclose(np.minimum(own, 1), adjusted, rtol=0.01, atol=1e-4) for own in made)
