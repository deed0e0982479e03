"""Tell the background of a map that comes without a mask from its tests."""

import numpy as np
from scipy import ndimage

from simstudy.analysis._errors import InputError, count
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers.spaces import Space
from simstudy.analysis.roles.pvalues.scales import Scale
from simstudy.analysis.roles.pvalues.ties import is_rounded
from simstudy.numerics.arrays import Bools, Floats

FEWEST_SITES = 20  # of a background
DOMINANCE = 5  # times as common as any other value, which no level of a discrete test is
UNDERFLOW = 1e-30  # beside such p-values, single precision turns the smallest into 0
_P_OF_ONE = {"p": 1, "one-minus-p": 0, "neglog10p": 0, "lnp": 0, "f": 0}


def constant_background(image: np.ndarray, inside: Bools, space: Space) -> float | None:
    """Return the value, if there is one, that surrounds the map or fills a surface's wall."""
    if inside.squeeze().ndim < 2 and (space.is_grid or space.header is None):
        return None
    levels, repeats = np.unique(image[inside], return_counts=True)
    if levels.size < 10:
        return None
    second, first = np.sort(repeats)[-2:]
    if first < max(FEWEST_SITES, DOMINANCE * second, 0.03 * inside.sum()):
        return None
    value = levels[repeats.argmax()]
    if space.is_grid:
        rim = inside & ~ndimage.binary_erosion(inside.squeeze()).reshape(inside.shape)
        if np.mean(image[rim] == value) <= 0.5 or not _is_coherent(image == value):
            return None
    return float(value)


def _is_coherent(filled: Bools) -> bool:
    """Tell a region from scattered sites, by how seldom neighbours differ."""
    filled = filled.squeeze()
    changes = np.mean([np.diff(filled, axis=axis).mean() for axis in range(filled.ndim)])
    return bool(changes < filled.mean() * (1 - filled.mean()))  # half of what chance gives


def without_constant(
    value: float,
    image: np.ndarray,
    inside: Bools,
    scale: Scale,
    p: Floats,
    space: Space,
    journal: Journal,
) -> Bools:
    """Return the sites to test, given `p` at those `inside` that do not hold `value`."""
    filled = image == value
    is_null = _P_OF_ONE.get(scale.kind) == value
    # What a threshold has left is no family of tests, so its filling must count.
    if is_null and (p.max() < 0.5 or not space.is_grid):
        return inside
    if not space.is_grid:
        raise InputError(
            space.path,
            f"{count(int(filled.sum()), 'site')} hold {value:.8g}; give --missing {value:.8g} if "
            "that is the background, or else a --mask of the sites to test",
        )
    if is_null:
        filled &= ~_enclosed(filled | ~inside)
    journal.leave_out(
        (filled & inside).sum(),
        "voxel",
        f"of the constant background {value:.8g}",
        "if they are tests, give --mask",
    )
    return inside & ~filled


def zeros_to_test(
    image: np.ndarray,
    inside: Bools,
    scale: Scale,
    p: Floats,
    space: Space,
    are_values: bool,
    journal: Journal,
) -> Bools:
    """Return the zeros that are tests and not background, given `p` at the sites `inside`.

    Those within the map are tests if the user says that they `are_values`.
    """
    zeros = image == 0
    if space.is_grid and np.mean(zeros[_faces(zeros.shape)]) > 0.1:
        zeros &= _enclosed(~inside)
    if are_values:
        return zeros
    none = np.zeros_like(zeros)
    if not zeros.any() or scale.kind in ("z", "t"):
        return none
    these = count(int(zeros.sum()), space.site)
    if scale.kind != "p":  # a zero is p = 1, and to count a test too many is safe
        if space.is_grid and is_rounded(p):
            journal.warnings.append(
                f"{these} of zero, enclosed by the map, count as tests with p = 1. If they are "
                "holes in the mask, give --mask."
            )
            return zeros
        return none
    if is_rounded(p) or p.min() < UNDERFLOW or _lie_in_peaks(zeros, image, inside, space):
        if not space.is_grid:
            raise InputError(
                space.path,
                f"{these} of zero could be background or the smallest p-values; give the "
                "analysis's --mask, or --missing 0 if all are background",
            )
        raise InputError(
            space.path,
            f"{these} of zero are enclosed by the map, and could be holes in the mask or the "
            "smallest p-values; give the analysis's --mask, or else --missing none if they are "
            "p-values and --missing 0 if they are holes",
        )
    if space.is_grid:
        journal.warnings.append(
            f"{these} of zero, enclosed by the map, were taken to be holes in the mask. If they "
            "are p-values, give --mask."
        )
    return none


def _faces(shape: tuple[int, ...]) -> Bools:
    faces = np.ones(shape, dtype=bool)
    faces[tuple(slice(1, -1) if length > 1 else slice(None) for length in shape)] = False
    return faces


def _enclosed(outside: Bools) -> Bools:
    """Return the sites of `outside` that no path through it joins to the array's faces."""
    parts, number = ndimage.label(outside)
    is_open = np.zeros(number + 1, dtype=bool)
    is_open[parts[_faces(outside.shape)]] = True
    return outside & ~is_open[parts]


def _lie_in_peaks(zeros: Bools, p: np.ndarray, inside: Bools, space: Space) -> bool:
    """Tell whether some patch of zeros is bordered by small p-values."""
    if not space.is_grid:
        return False
    parts = ndimage.label(zeros)[0]
    cross = ndimage.generate_binary_structure(zeros.ndim, 1)
    beside = ndimage.grey_dilation(parts, footprint=cross)
    border = inside & (beside > 0)
    small = np.bincount(beside[border], p[border] < 0.01)
    return bool((2 * small > np.bincount(beside[border])).any())
