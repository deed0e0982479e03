"""Small helpers that write inputs and read outcomes."""

import nibabel
import numpy as np

AFFINE = np.array([[-2.0, 0, 0, 40], [0, 2, 0, -30], [0, 0, 3, -12], [0, 0, 0, 1]])


def write(path, content, encoding="utf-8"):
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def nifti(path, values, affine=AFFINE, intent=None):
    image = nibabel.Nifti1Image(np.asarray(values, dtype=np.float32), affine)
    if intent:
        image.header.set_intent(*intent)
    path.parent.mkdir(exist_ok=True)
    image.to_filename(path)
    return path


def warned(result, words):
    return any(words in warning for warning in result.warnings)
