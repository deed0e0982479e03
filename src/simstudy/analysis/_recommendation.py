"""Which method to report. The kind of input decides, never the number of discoveries."""

from collections.abc import Collection
from typing import Any

from simstudy.analysis._hypotheses import Tests
from simstudy.methods._declarations import DECLARATIONS
from simstudy.methods._neighbour_bh.gate import has_too_few_labellings
from simstudy.statistics._model_matrix import model_matrix

_NOT_SHOWN = "Not shown to hold the level when tests are correlated"


def recommended_for(tests: Tests, alpha: float) -> str:
    """Return `neighbour_bh` for subjects' data, if there are enough to shuffle, and else BH."""
    if tests.subjects is None:
        return "bh"
    design = tests.subjects.design
    model = model_matrix(len(tests.subjects.values), **design.keywords)
    flips = design.predictor is None or design.pairs is not None
    too_few = has_too_few_labellings(model, flips, not design.one_sided, alpha)
    return "bh" if too_few else "neighbour_bh"


def standing(tests: Tests, ran: Collection[str], alpha: float) -> dict[str, Any]:
    """Return the `recommended` method among those that ran, and why others are `exploratory`."""
    best = recommended_for(tests, alpha)
    if tests.subjects is None:
        reason = f"{_NOT_SHOWN}, and p-values alone cannot show that they are not."
    else:
        reason = (
            f"{_NOT_SHOWN}, as they are when measured on the same subjects. `simstudy rehearse` "
            "measures that on your noise."
        )
    return {
        "recommended": best if best in ran else "bh",
        "exploratory": {
            name: reason for name in ran if not DECLARATIONS[name].holds_under_dependence
        },
    }
