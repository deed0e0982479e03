"""Write one value for each test as a map in the format of the input."""

import gzip
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

from simstudy.analysis._hypotheses import Lattice
from simstudy.analysis.readers.spaces import Space

_SUFFIXES = {"npy": ".npy", "nifti": ".nii.gz", "mgh": ".mgz", "gifti": ".func.gii"}
_INTENTS = {"p": "p value", "q_bh": "p value", "z": "z score"}


def suffix_of(space: Space) -> str:
    """Return how the names of maps on this space end."""
    if space.format != "cifti":
        return _SUFFIXES[space.format]
    is_dense = isinstance(space.header, nibabel.cifti2.BrainModelAxis)
    return ".dscalar.nii" if is_dense else ".pscalar.nii"


def write_map(lattice: Lattice, values: np.ndarray, column: str, path: Path) -> None:
    """Write the results' `column` on the input's sites."""
    space = lattice.space
    assert space
    if space.format == "npy":
        np.save(path, lattice.spread(values, 0 if values.dtype == bool else np.nan))
        return
    # Viewers take 0 as empty, but a p-value of 0 would be the strongest. Tiny ones need doubles.
    intent = _INTENTS.get(column, "none")
    is_p = intent == "p value"
    stored: Any = np.uint8 if values.dtype == bool else np.float64 if is_p else np.float32
    if is_p and space.format in ("mgh", "gifti"):  # these have no doubles
        stored, values = np.float32, np.maximum(values, np.finfo(np.float32).tiny)
    with np.errstate(over="ignore"):
        array = lattice.spread(values.astype(stored), np.nan if is_p else 0)
    build = {"nifti": _nifti, "mgh": _mgh, "gifti": _gifti, "cifti": _cifti}[space.format]
    data = build(space, array, column, intent).to_bytes()
    is_packed = space.format in ("nifti", "mgh")
    path.write_bytes(gzip.compress(data, compresslevel=1, mtime=0) if is_packed else data)


def _as_stored(space: Space, array: np.ndarray) -> np.ndarray:
    """Undo the reading of a volume as a list of vertices."""
    return array.reshape(space.header.get_data_shape()[:3], order="F")


def _nifti(space: Space, array: np.ndarray, column: str, intent: str) -> Any:
    header = space.header
    kind = nibabel.Nifti2Image if isinstance(header, nibabel.Nifti2Header) else nibabel.Nifti1Image
    image = kind(_as_stored(space, array), None, header, dtype=array.dtype)
    image.header.set_intent(intent)
    image.header.extensions.clear()
    for stale, blank in (("descrip", b""), ("cal_min", 0), ("cal_max", 0)):
        image.header[stale] = blank
    return image


def _mgh(space: Space, array: np.ndarray, column: str, intent: str) -> Any:
    return nibabel.MGHImage(_as_stored(space, array), space.header.get_affine())


def _gifti(space: Space, array: np.ndarray, column: str, intent: str) -> Any:
    gifti = nibabel.gifti
    values = gifti.GiftiDataArray(array.astype(np.float32), intent, meta={"Name": column})
    meta = gifti.GiftiMetaData()
    if space.hemisphere:
        meta["AnatomicalStructurePrimary"] = f"Cortex{space.hemisphere.title()}"
    return gifti.GiftiImage(meta=meta, darrays=[values])


def _cifti(space: Space, array: np.ndarray, column: str, intent: str) -> Any:
    values = array.astype(np.float32) if array.dtype == np.uint8 else array
    image = nibabel.Cifti2Image(values[None], (nibabel.cifti2.ScalarAxis([column]), space.header))
    is_dense = suffix_of(space) == ".dscalar.nii"
    image.nifti_header.set_intent("ConnDenseScalar" if is_dense else "ConnParcelScalr")
    return image
