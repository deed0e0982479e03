"""Turn the sites of a map into tests."""

from functools import partial
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import MOST_TESTS, InputError, check_size, count
from simstudy.analysis._hypotheses import Lattice, Tests
from simstudy.analysis._journal import Journal
from simstudy.analysis._procedures import Request
from simstudy.analysis.readers.images import Map, read_like
from simstudy.analysis.readers.masks import read_mask
from simstudy.analysis.readers.spaces import voxel
from simstudy.analysis.roles.pvalues import background
from simstudy.analysis.roles.pvalues.covariates import why_derived
from simstudy.analysis.roles.pvalues.meaning import Source, scale_of
from simstudy.analysis.roles.pvalues.names import map_meaning
from simstudy.analysis.roles.pvalues.scales import Scale
from simstudy.analysis.roles.pvalues.tables import Choices
from simstudy.analysis.roles.pvalues.ties import check_codes, note_ties
from simstudy.numerics.arrays import Bools


def map_tests(
    image: Map, mask: Path | None, choices: Choices, request: Request, journal: Journal
) -> Tests:
    """Return a test for each site that is inside the mask and has every value."""
    space, path = image.space, image.space.path
    named = map_meaning(image.label) or map_meaning(path.name)
    source = Source(path, named=named, stated=image.statement)
    if mask or space.header is None:
        inside = read_mask(mask, space) if mask else np.ones(space.shape, dtype=bool)
        inside = _known(inside, np.isnan(image.values), path, image, journal)
    else:
        inside = _known((image.values != 0) & ~np.isnan(image.values), False, path, image, journal)
    if mask:
        scale = scale_of(image.values[inside].astype(float), source, choices.scale, journal)
    else:
        inside, scale = _without_background(image, inside, source, choices, journal)

    side = {file: read_like(journal.open(file), space) for file in map(Path, choices.covariates)}
    for file, array in side.items():
        inside = _known(inside, ~np.isfinite(array), file, image, journal)
    check_size(path, int(inside.sum()), MOST_TESTS, "tests")
    values, refuse = image.values[inside].astype(float), partial(_refuse, image, inside)
    if choices.missing is None:
        check_codes(values, scale, refuse)
    p, z = scale.convert(values, refuse, journal)
    note_ties(values, p, choices.missing is not None, journal)
    covariates = {}
    for file, array in side.items():
        name = str(file) if file.name in covariates else file.name
        covariates[name] = array[inside].astype(float)
        if set(request.methods) != {"bh"} and (
            why := why_derived("", covariates[name], p, journal)
        ):
            raise InputError(file, f"this is no covariate: {why}; use one that ignores the effect")
    lattice = Lattice.of_mask(inside, space)
    return Tests(p, z, two_sided=z is not None, covariates=covariates, lattice=lattice)


def _known(inside: Bools, lacking: Bools | bool, file: Path, image: Map, journal: Journal) -> Bools:
    site = image.space.site
    journal.leave_out((inside & lacking).sum(), site, f"with a missing value in {file.name}")
    inside = inside & np.logical_not(lacking)
    if not inside.any():
        raise InputError(image.space.path, f"no {site} has a value to test")
    return inside


def _refuse(image: Map, inside: Bools, bad: Bools, cause: str) -> None:
    if bad.any():
        index = np.unravel_index(np.flatnonzero(inside)[bad.argmax()], inside.shape)
        raise InputError(image.space.path, f"{image.values[index]:g} {cause}", voxel(index))


def _without_background(
    image: Map, inside: Bools, source: Source, choices: Choices, journal: Journal
) -> tuple[Bools, Scale]:
    """Find the tests of a map that has no mask. What a value means decides if it can be one."""
    space, array = image.space, image.values
    constant = background.constant_background(array, inside, space)
    certain = inside if constant is None else inside & (array != constant)
    values = array[certain].astype(float)
    scale = scale_of(values, source, choices.scale, journal)
    p = scale.convert(values, partial(_refuse, image, certain), Journal())[0]
    outside = ~inside
    if constant is not None:
        inside = background.without_constant(constant, array, inside, scale, p, space, journal)
    if space.header is None and constant != 0:
        return inside, scale
    are_values = choices.missing == []
    inside = inside | background.zeros_to_test(array, inside, scale, p, space, are_values, journal)
    if number := int((outside & ~inside).sum()):
        journal.notes.append(
            f"{count(number, space.site)} of zero or NaN were taken to be outside the mask. If a "
            "zero is a value, give --mask."
        )
    return inside, scale
