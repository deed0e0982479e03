"""Read images or surfaces as subjects by sites."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import MOST_TESTS, InputError, check_size, count
from simstudy.analysis._hypotheses import Lattice
from simstudy.analysis._journal import Journal
from simstudy.analysis._subject_data import new_values
from simstudy.analysis.inputs.options import InputOptions
from simstudy.analysis.readers.images import ImageFormat, open_stack
from simstudy.analysis.readers.masks import read_mask
from simstudy.analysis.readers.spaces import Stack, voxel
from simstudy.numerics.arrays import Bools, Ints

LEAST_BACKGROUND = 0.05  # the share of an image that a background of any value covers
FEWEST_BACKGROUND_SITES = 20


def open_stacks(paths: Sequence[Path], options: InputOptions, journal: Journal) -> list[Stack]:
    """Open one file or two, on the same sites."""
    form = ImageFormat(options.volume, options.surfaces, options.codes)
    first = open_stack(paths[0], journal, form)
    return [first, *(open_stack(path, journal, form, first.space) for path in paths[1:])]


def read_images(
    stacks: Sequence[Stack], rows: Ints, mask: Path | None, journal: Journal
) -> tuple[np.ndarray, Lattice]:
    """Read these subjects twice: to find what is worth holding, and then to hold only that."""
    space = stacks[0].space
    inside = read_mask(mask, space) if mask else np.ones(space.shape, dtype=bool)
    check_size(mask or stacks[0].path, int(inside.sum()), MOST_TESTS * (1 if mask else 2), "voxels")
    survey = _Survey(int(inside.sum()))
    for row in _each(stacks, rows, inside, "Checking images", journal):
        survey.add(row)
    if not mask:
        inside = ~_background(survey, stacks[0], journal).reshape(space.shape)
    if not inside.any():
        raise InputError(stacks[0].path, "the images hold nothing but background")
    check_size(stacks[0].path, int(inside.sum()), MOST_TESTS, "tests")
    values = new_values(rows.size, int(inside.sum()), np.float32 if survey.is_single else float)
    for k, row in enumerate(_each(stacks, rows, inside, "Reading images", journal)):
        values[k] = row
    return values, Lattice.of_mask(inside, space)


def warn_of_zeros(values: np.ndarray, site: str, journal: Journal) -> None:
    """Warn of exact zeros among continuous values, as outside a subject's own field of view."""
    zeros = np.zeros(values.shape[1], dtype=int)
    for row in values:
        zeros += row == 0
    partly = int(((zeros > 0) & (zeros < len(values))).sum())
    # Rounded values hit zero by chance, but no more often than they hit any other number.
    counts = np.unique(values[0][values[0] != 0], return_counts=True, equal_nan=False)[1]
    if partly and zeros[zeros < len(values)].mean() * values.shape[1] > (
        2 * len(values) * counts.max(initial=0)
    ):
        journal.warnings.append(
            f"At {count(partly, site)} some subjects are exactly 0 and others are not. The zeros "
            "were tested as values; if they lie outside a subject's own mask, give --missing 0."
        )


class _Survey:
    """What one pass over the images shows of each site."""

    def __init__(self, sites: int) -> None:
        self.is_empty = np.ones(sites, dtype=bool)  # zero or NaN in every subject
        self.is_like_corner = np.ones(sites, dtype=bool)
        self.corners: set[float] = set()
        self.is_single = True  # single precision holds every value

    def add(self, row: np.ndarray) -> None:
        absent = np.isnan(row)
        self.is_empty &= absent | (row == 0)
        self.is_like_corner &= absent | (row == row[0])
        self.corners.add(0.0 if absent[0] else float(row[0]))
        if self.is_single and not np.can_cast(row.dtype, np.float32):
            with np.errstate(over="ignore"):
                self.is_single = np.array_equal(row, row.astype(np.float32), equal_nan=True)


def _background(survey: _Survey, stack: Stack, journal: Journal) -> Bools:
    """Find the sites that are empty, or hold their image's background value, in every subject."""
    space = stack.space
    outside = np.zeros(survey.is_empty.size, dtype=bool)
    if space.header is not None:
        outside |= survey.is_empty
        journal.notes.append(
            f"{count(int(outside.sum()), space.site)} that are zero or NaN in every subject were "
            "taken to be outside the mask."
        )
    # Standardising each image gives each its own background, which would be tested many times.
    flat = survey.is_like_corner & ~survey.is_empty
    is_image = space.header is not None or len(space.shape) > 1
    if is_image and flat.sum() >= max(FEWEST_BACKGROUND_SITES, LEAST_BACKGROUND * flat.size):
        value = f"{min(survey.corners):g}" if len(survey.corners) == 1 else "one value a subject"
        journal.notes.append(
            f"{count(int(flat.sum()), space.site)} that hold {value} throughout were taken to be "
            "outside the mask. To test them, give --mask."
        )
        outside |= flat
    return outside


def _each(
    stacks: Sequence[Stack], rows: Ints, inside: Bools, doing: str, journal: Journal
) -> Iterator[np.ndarray]:
    everyone = [(stack, i) for stack in stacks for i in range(stack.size)]
    for stack, i in journal.track((everyone[row] for row in rows), doing, rows.size):
        image = stack.read(i)
        values = image[inside]
        if np.isinf(values).any():
            where = voxel(np.argwhere(np.isinf(image) & inside)[0])
            raise stack.error(i, "the value is infinite", where)
        yield values
