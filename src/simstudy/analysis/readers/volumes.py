"""NIfTI, Analyze, MGH and AFNI volumes. Each is checked from its header before a value is read."""

import html
import math
import re
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

from simstudy.analysis._errors import MOST_SITES, InputError, check_size, reading
from simstudy.analysis.readers.arrays import check_real
from simstudy.analysis.readers.spaces import Image, Space, Statement

_AFNI_EXTENSION = 4
_DEGREES_OF_FREEDOM = {"t test": 1, "f test": 2, "chi2": 1}


def open_volumes(path: Path, image: Any, format_name: str) -> Image:
    """Describe a file of volumes that nibabel has opened."""
    shape = tuple(map(int, image.shape))
    check_real(path, image.get_data_dtype())
    if min(shape) < 1 or not np.isfinite(image.affine).all():
        raise InputError(path, "the header's shape or affine is damaged")
    check_size(path, math.prod(shape[:3]), MOST_SITES, "voxels")
    space = _space(path, image, shape[:3])

    def read(volume: int) -> np.ndarray:
        index = np.unravel_index(volume, shape[3:], order="F") if shape[3:] else ()
        with reading(path, format_name):
            return np.asarray(image.dataobj[(..., *map(int, index))])

    afni = _afni_attributes(image)
    statements = _afni_statements(afni.get("BRICK_STATAUX", []))
    if not statements and (stated := _statement(image.header)):
        statements = dict.fromkeys(range(math.prod(shape[3:])), stated)
    labels = str(afni["BRICK_LABS"]).split("~") if "BRICK_LABS" in afni else []
    return Image(space, tuple(n for n in shape[3:] if n > 1), read, labels, statements)


def _space(path: Path, image: Any, shape: tuple[int, ...]) -> Space:
    header, affine = image.header, np.asarray(image.affine, dtype=float)
    if isinstance(image, nibabel.MGHImage):
        return Space(path, shape, header, format="mgh", affine=affine, is_oriented=True)
    if isinstance(header, nibabel.Nifti1Header):
        oriented = bool(header["sform_code"] or header["qform_code"])
    else:  # its results are written as NIfTI
        oriented = not isinstance(image, nibabel.AnalyzeImage)
        header = nibabel.Nifti1Header()
        header.set_data_shape(shape)
        header.set_qform(affine, "aligned")
        header.set_sform(affine, "aligned")
    return Space(path, shape, header, format="nifti", affine=affine, is_oriented=oriented)


def _statement(header: Any) -> Statement | None:
    """Return what SPM's description says the values are, or else NIfTI's intent."""
    if not isinstance(header, nibabel.AnalyzeHeader):
        return None
    description = header["descrip"].item().decode("latin-1")
    if spm := re.match(r"SPM\{([TF])_\[(\d+\.?\d*(?:, ?\d+\.?\d*)?)\]\}", description):
        return stated(f"{spm[1].lower()} test", [float(df) for df in spm[2].split(",")])
    if re.match(r"spm_spm:|SPM contrast - |Contrast \d+:", description):
        return Statement("estimate")
    if not isinstance(header, nibabel.Nifti1Header):
        return None
    return stated(*header.get_intent()[:2])


def stated(intent: str, parameters: Any) -> Statement | None:
    """Return a NIfTI intent with its degrees of freedom, if they are all filled in."""
    if intent == "none":
        return None
    needed = _DEGREES_OF_FREEDOM.get(intent, 0)
    df = tuple(float(value) for value in parameters[:needed] if value > 0)
    return Statement(intent, df if len(df) == needed else ())


def _afni_attributes(image: Any) -> dict[str, Any]:
    """Return the attributes of an AFNI header, which a NIfTI file holds in an extension."""
    if hasattr(image.header, "info"):
        return image.header.info
    attributes: dict[str, Any] = {}
    for extension in getattr(image.header, "extensions", []):
        if extension.get_code() == _AFNI_EXTENSION:
            text = extension.content.decode("latin-1")
            for name, value in re.findall(r'atr_name="(BRICK_\w+)"[^>]*>([^<]*)<', text):
                words = html.unescape("".join(re.findall(r'"([^"]*)"', value)))
                attributes[name] = words or value.split()
    return attributes


def _afni_statements(numbers: Any) -> dict[int, Statement]:
    """Read runs of: volume, NIfTI's code of the statistic, how many parameters, and those."""
    left = np.atleast_1d(numbers).astype(float).tolist()
    statements = {}
    while len(left) >= 3:
        volume, code, size = map(int, left[:3])
        intent = str(nibabel.nifti1.intent_codes.label.get(code, "none"))
        if statement := stated(intent, left[3 : 3 + size]):
            statements[volume] = statement
        left = left[3 + max(size, 0) :]
    return statements
