"""Anatomical scans of children with ADHD and controls, which the LAWS and NAPA papers analyse."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import numpy as np

from simstudy.generators._adhd_subjects import read_subjects
from simstudy.generators._contract import Data, lattice_coords, provides
from simstudy.numerics.arrays import Floats
from simstudy.statistics._two_sample import two_sample

FOLDER = "adhd200_volumes"
BLOCKS = (30, 36, 30)
PAPERS_GROUPS = (356, 575)


@provides("p", "z", "aux", "se", "coords", "mask", "anatomy")
def adhd_volumes(
    rng: np.random.Generator,
    data_dir: Path | None = None,
    background: Literal["left_out", "tested"] = "left_out",
) -> Data:
    """Average each scan within 30 × 36 × 30 blocks, and compare ADHD with controls in each.

    As in the papers, p-values come from the normal distribution. They do not say what became of
    the blocks that are constant in a group: those are left out, or tested with p = 1.
    """
    if data_dir is None:
        raise ValueError(f"the scans are needed: set data_dir to a folder with {FOLDER}")
    folder = Path(data_dir) / FOLDER
    has_adhd, subjects = read_subjects(folder / "subjects.csv")
    scans = np.array([block_means(scan) for scan in _read_scans(folder / "volumes", subjects)])
    tests = two_sample(scans[has_adhd], scans[~has_adhd], reference="normal", ddof=0)
    if not tests.tested.any():
        raise ValueError(f"the scans in {folder / 'volumes'} vary within both groups nowhere")
    intensity = np.nan_to_num(scans).mean(axis=0)
    data = {
        "truth": None,
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "se": tests.se,
        "coords": lambda: lattice_coords(tests.p.shape),
        "mask": tests.tested if background == "left_out" else np.ones_like(tests.tested),
        "anatomy": intensity > intensity.mean(),
    }
    sizes = int(has_adhd.sum()), int((~has_adhd).sum())
    if sizes != PAPERS_GROUPS:
        data["note"] = "The groups have {} and {} subjects, and the papers' {} and {}".format(
            *sizes, *PAPERS_GROUPS
        )
    return data


def block_means(scan: Floats) -> Floats:
    """Average within nearly equal blocks, leaving NaN out. A short axis keeps its length."""
    known = np.isfinite(scan)
    total, count = np.where(known, scan, 0.0), known.astype(float)
    for axis, (length, most) in enumerate(zip(scan.shape, BLOCKS, strict=True)):
        blocks = min(length, most)
        starts = np.arange(blocks) * length // blocks
        total, count = np.add.reduceat(total, starts, axis), np.add.reduceat(count, starts, axis)
    return np.divide(total, count, out=np.full(total.shape, np.nan), where=count > 0)


def _read_scans(folder: Path, subjects: list[str]) -> Iterator[Floats]:
    """Yield the scans one at a time, since together they need not fit in memory."""
    import nibabel

    first = None
    for subject in subjects:
        paths = [folder / f"{subject}{suffix}" for suffix in (".nii", ".nii.gz")]
        found = [path for path in paths if path.is_file()]
        if len(found) != 1:
            raise ValueError(f"{folder} must hold just one of {paths[0].name} and {paths[1].name}")
        try:
            image = nibabel.squeeze_image(nibabel.Nifti1Image.from_filename(found[0]))
            scan = image.get_fdata(caching="unchanged")
        except Exception as error:  # nibabel and gzip have many kinds for a damaged file
            raise ValueError(f"{found[0]} cannot be read as a NIfTI-1 image: {error}") from None
        if scan.ndim != 3:
            raise ValueError(f"{found[0]} must hold one volume, but has shape {scan.shape}")
        if first is None:
            first = image
        if scan.shape != first.shape or not np.allclose(image.affine, first.affine, atol=1e-3):
            raise ValueError(
                f"{found[0]} is not on the grid of the scan of {subjects[0]}; "
                "register all scans to one template"
            )
        yield scan
