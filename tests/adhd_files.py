"""Small synthetic files in the layout of the ADHD-200 data."""

import nibabel
import numpy as np


def write_subjects(folder, has_adhd):
    folder.mkdir(parents=True)
    rows = [f"{n:03},{'ADHD' if case else 'control'}" for n, case in enumerate(has_adhd)]
    (folder / "subjects.csv").write_text("\n".join(["subject,group", *rows]))


def write_volumes(data_dir, shape=(12, 14, 12)):
    """Write 20 scans of a ball, with a patch in which the groups differ. Return them."""
    folder, has_adhd = data_dir / "adhd200_volumes", np.arange(20) % 2 == 0
    write_subjects(folder, has_adhd)
    (folder / "volumes").mkdir()
    x, y, z = np.meshgrid(*(np.linspace(-1, 1, length) for length in shape), indexing="ij")
    scans = np.random.default_rng(0).normal(5, size=(20, *shape))
    scans[has_adhd] += 2 * ((x - 0.4) ** 2 + y**2 + (z - 0.3) ** 2 < 0.1)
    scans *= x**2 + y**2 + z**2 < 0.9
    for number, scan in enumerate(scans):
        nibabel.Nifti1Image(scan, np.eye(4)).to_filename(folder / f"volumes/{number:03}.nii.gz")
    return scans, has_adhd
