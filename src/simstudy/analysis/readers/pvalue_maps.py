"""Read a NIfTI or .npy map of p-values or z-values."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import MOST_TESTS, InputError, check_size, count
from simstudy.analysis._hypotheses import Lattice, Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.images import Map, read_like, read_map
from simstudy.analysis.readers.masks import read_mask
from simstudy.analysis.readers.spaces import voxel
from simstudy.analysis.roles.statistic import as_z, kind_from_range
from simstudy.statistics._tails import two_sided_p


def tests_in_map(
    path: Path,
    kind: str | None,
    df: float | None,
    mask: Path | str | None,
    covariates: Sequence[str],
    journal: Journal,
) -> Tests:
    """Return a test for each voxel that is inside the mask and has every value."""
    read = read_map(path, journal)
    space, image = read.space, read.values
    if mask:
        inside = read_mask(journal.open(mask), space)
    elif space.header is None:
        inside = np.ones(space.shape, dtype=bool)
    else:
        inside = (image != 0) & ~np.isnan(image)
        journal.notes.append(
            f"{count(inside.size - int(inside.sum()), 'voxel')} of zero or NaN were taken to be "
            "outside the mask. If a zero is a value, give --mask."
        )
    side = {str(file): read_like(journal.open(file), space) for file in covariates}
    for file, array in {str(path): image, **side}.items():
        missing = inside & (np.isnan(array) if array is image else ~np.isfinite(array))
        journal.leave_out(missing.sum(), "voxel", f"with a missing value in {Path(file).name}")
        inside &= ~missing
    if not inside.any():
        raise InputError(path, "no voxel has a value to test")
    check_size(path, int(inside.sum()), MOST_TESTS, "tests")
    lattice = Lattice.of_mask(inside, space)
    values = image[inside].astype(float)
    side = {Path(file).name: array[inside].astype(float) for file, array in side.items()}

    if not kind:
        kind, df = _kind_from_header(read, journal)
    if (zeros := np.count_nonzero(values == 0)) > max(1, 0.01 * values.size):
        journal.warnings.append(
            f"{zeros:,} tested values are exactly 0. If they are background, mask them out."
        )
    if (kind or kind_from_range(values, path, journal)) == "z":
        z = as_z(values, df)
        return Tests(two_sided_p(z), z, two_sided=True, covariates=side, lattice=lattice)
    if (wrong := np.flatnonzero((values < 0) | (values > 1))).size:
        cause = f"{values[wrong[0]]:g} is outside [0, 1], so it is no p-value"
        raise InputError(path, cause, voxel(index[wrong[0]] for index in lattice.indices))
    return Tests(values, covariates=side, lattice=lattice)


def _kind_from_header(read: Map, journal: Journal) -> tuple[str | None, float | None]:
    space = read.space
    if read.statement is None:
        return None, None
    statistic, df = read.statement.intent, next(iter(read.statement.df), None)
    if statistic == "t test" and df is None:
        raise InputError(space.path, "the header says t-values, but not their --df; give it")
    if statistic not in ("t test", "z score", "p value"):
        cause = f"the header says {statistic!r}; if the values are p or z all the same, give --kind"
        raise InputError(space.path, cause)
    freedom = f", with {df:g} degrees of freedom" if df else ""
    journal.notes.append(f"The header of {space.path.name} says {statistic!r}{freedom}.")
    return ("p" if statistic == "p value" else "z"), df
