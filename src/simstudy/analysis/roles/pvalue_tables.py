"""Turn the rows of a table into tests."""

from dataclasses import replace

import numpy as np
import pandas as pd

from simstudy.analysis._errors import MOST_TESTS, check_size, first_few
from simstudy.analysis._hypotheses import Lattice, Tests, lattice_of
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import (
    NEED_COVARIATES,
    NEED_LATTICE,
    Request,
)
from simstudy.analysis.readers.tables import Table
from simstudy.analysis.roles.columns import Roles
from simstudy.analysis.roles.statistic import as_z, is_two_sided
from simstudy.numerics.arrays import Bools, Floats
from simstudy.statistics._tails import two_sided_p


def tests_in_table(
    table: Table, roles: Roles, df: float | None, journal: Journal
) -> tuple[Tests, pd.DataFrame, Bools]:
    """Return the tests, the user's other columns, and which rows are tested."""
    sources, placed, side = roles
    check_size(table.path, len(table), MOST_TESTS, "tests")
    if same := set(side) & set(sources.values()):
        raise table.error("the tested values cannot be their own covariate", column=same.pop())
    numbers = {j: table.numbers([j], finite=False)[:, 0] for j in sources.values()}
    numbers |= {j: table.numbers([j])[:, 0] for j in (*placed, *side)}
    if "p" in sources:
        p = numbers[sources["p"]][:, None]
        table.refuse((p < 0) | (p > 1), [sources["p"]], "is outside [0, 1], so it is no p-value")
    tested = np.ones(len(table), dtype=bool)
    for j, values in numbers.items():
        lacking = np.flatnonzero(tested & np.isnan(values))
        if lacking.size == tested.sum():
            raise table.error("every value is missing", column=j)
        if lacking.size:
            reason = f"with a missing value in column {table.names[j]!r}"
            journal.leave_out(lacking.size, "row", reason, f"first: {table.place(lacking[0])}")
            tested[lacking] = False

    z = as_z(numbers[sources["z"]][tested], df) if "z" in sources else None
    p = two_sided_p(z) if z is not None and "p" not in sources else numbers[sources["p"]][tested]
    used = {f"{kind}-values": [j] for kind, j in sources.items()}
    for role, columns in (used | {"coordinates": placed, "covariates": side}).items():
        if columns:
            journal.notes.append(
                f"Columns of {role}: {first_few(table.names[j] for j in columns)}."
            )
    tests = Tests(
        p,
        z,
        two_sided=z is not None and is_two_sided(p, z),
        covariates={table.names[j]: numbers[j][tested] for j in side},
        coordinates={table.names[j]: numbers[j][tested] for j in placed},
    )
    # The results hold p and z again, unless those were t-values.
    others = [j for j in range(len(table.names)) if df or j not in sources.values()]
    identity = pd.DataFrame(
        {j: _tidy(numbers[j]) if j in numbers else table.cells(j).to_pandas() for j in others},
        index=range(len(table)),
    )
    return tests, identity.set_axis([table.names[j] for j in others], axis=1), tested


def _tidy(values: Floats) -> np.ndarray:
    whole = (np.abs(values) < 2**53).all() and (values == values.round()).all()
    return values.astype(np.int64) if whole else values


def with_lattice(tests: Tests, table: Table, request: Request, journal: Journal) -> Tests:
    """Give the tests their lattice, and refuse methods that lack their side information."""
    if (name := request.among(NEED_COVARIATES)) and not tests.has_side_information:
        raise table.error(f"{name} needs a covariate; give --covariate; {table.describe_columns()}")
    spatial = request.among(NEED_LATTICE)
    if not tests.coordinates:
        if not spatial:
            return tests
        journal.warnings.append(
            f"{spatial} needs locations, so the rows were taken to lie in order along a line. If "
            "they do not, give --coordinates."
        )
        return replace(tests, lattice=Lattice.of_mask(np.ones(tests.p.size, dtype=bool)))
    axes = list(tests.coordinates.values())
    lattice = lattice_of(axes)
    if isinstance(lattice, Lattice):
        return replace(tests, lattice=lattice)
    problem = f"the coordinates {first_few(tests.coordinates)} form no lattice: {lattice}"
    levels, ranks = np.unique(axes[0], return_inverse=True)
    if len(axes) == 1 and levels.size == ranks.size:
        journal.warnings.append(f"Only the order of the tests was used, since {problem}.")
        return replace(tests, lattice=Lattice((ranks.size,), ranks))
    if spatial:
        raise table.error(f"{spatial} needs a lattice, but {problem}")
    journal.warnings.append(f"Location was used as a covariate, since {problem}.")
    return tests
