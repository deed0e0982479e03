"""Binary masks, as tools really save them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from simstudy.analysis._errors import InputError, reading
from simstudy.analysis.readers.arrays import has_suffix
from simstudy.analysis.readers.images import read_like
from simstudy.analysis.readers.spaces import Space, voxel
from simstudy.analysis.readers.surfaces import hemisphere_of
from simstudy.numerics.arrays import Bools, Ints

ROUNDING = 1e-3  # of a mark; resampling and a header's scale factor leave less


def read_mask(path: Path, like: Space) -> Bools:
    """Read which sites of `like` to test."""
    mask = np.zeros(like.shape, dtype=bool)
    if has_suffix(path, (".label",)) and not like.is_grid:
        mask[_labelled_vertices(path, like)] = True
    else:
        values = read_like(path, like)
        mask.flat[marked_voxels(values, lambda cause, place: InputError(path, cause, place))] = True
    if not mask.any():
        raise InputError(path, "the mask is empty")
    return mask


def marked_voxels(mask: np.ndarray, error: Callable[[str, str], InputError]) -> Ints:
    """Return the flat positions at which a mask of 0 and 1, or of 0 and 255, is set.

    NaN counts as 0, and so does what differs from it by rounding alone.
    """
    stored = mask.ravel(order="F")  # as NIfTI keeps it, so nothing is copied
    found = np.flatnonzero(np.abs(stored) > ROUNDING**2 if mask.dtype.kind == "f" else stored != 0)
    values = stored[found].astype(float)
    mark = 255 if abs(values.max(initial=0) / 255 - 1) < ROUNDING else 1
    marked = np.abs(values / mark - 1) < ROUNDING
    odd = ~marked
    if marked.any():
        odd &= np.abs(values / mark) > ROUNDING
    if odd.any():
        first = np.argmax(odd)
        raise error(
            f"not a binary mask: it holds {values[first]:g} as well as 0 and {mark}; threshold it "
            "first",
            voxel(np.unravel_index(found[first], mask.shape, order="F")),
        )
    voxels = np.unravel_index(found[marked], mask.shape, order="F")
    return np.asarray(np.ravel_multi_index(voxels, mask.shape))


def _labelled_vertices(path: Path, like: Space) -> Ints:
    """Read a FreeSurfer label, such as lh.cortex.label."""
    from nibabel.freesurfer import read_label

    like.check_same(Space(path, like.shape, hemisphere=hemisphere_of(path)))
    with reading(path, "a FreeSurfer label"):
        vertices = np.atleast_1d(read_label(path))
    if like.format == "cifti" or ((vertices < 0) | (vertices >= like.shape[0])).any():
        raise InputError(path, f"its vertices are not those of {like.path}")
    return vertices
