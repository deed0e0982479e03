"""Each ``analyze`` command from its files to its output, at a size and at ten times that."""

import atexit
import os
import shutil
import tempfile
from functools import partial
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd

from benchmarks.timing import Case, Unavailable
from simstudy import analysis, methods
from simstudy.analysis.commands import examples


def scratch():
    folder = Path(tempfile.mkdtemp(prefix="simstudy-"))
    atexit.register(shutil.rmtree, folder)
    return folder


def command(function, write, files, size, **options):
    def prepare():
        folder = scratch()
        paths = [folder / file for file in files.values()]
        write(*paths, np.random.default_rng(1), size)
        inputs = dict(zip(files, paths, strict=True))
        return lambda: function(**inputs, **options).save(folder / "out")

    return prepare


def write_map(path, rng, side):
    z = rng.normal(size=(side,) * 3).astype(np.float32)
    z[: side // 3, : side // 3] += 2.5
    nibabel.Nifti1Image(z, np.eye(4)).to_filename(path)


def write_subjects(path, labels, rng, voxels):
    images = rng.standard_normal((voxels // 2500, 50, 50, 200), dtype=np.float32)
    group = np.arange(200) % 2
    images[:4, :20, :20] += 0.4 * group
    nibabel.Nifti1Image(images, np.eye(4)).to_filename(path)
    columns = {"group": group, "age": rng.normal(40, 10, 200), "site": rng.choice([*"abcd"], 200)}
    pd.DataFrame(columns).to_csv(labels, index=False)


def real_lesions():
    folder = Path(os.environ.get("SIMSTUDY_DATA_DIR", "")) / "lesymap_lesions"
    if not folder.is_dir():
        raise Unavailable("needs SIMSTUDY_DATA_DIR")
    return folder / "lesions", folder / "behavior" / "behavior.txt"


def on_real_lesions():
    files, out = real_lesions(), scratch()
    return lambda: analysis.lesions(*files, harm="lower").save(out)


def laws_on_real_lesions():
    table = analysis.lesions(*real_lesions(), harm="lower", methods=["bh"]).table
    p = np.full((181, 217, 181), np.nan)
    p[table["i"], table["j"], table["k"]] = table["p"]
    return partial(methods.laws, p, mask=~np.isnan(p))


table = partial(command, analysis.pvalues, examples.write_sites, {"file": "t.csv"})
volume = partial(command, analysis.pvalues, write_map, {"file": "z.nii.gz"})
groups = partial(command, analysis.groups, examples.write_expression, {"file": "t.csv"})
adjusted = partial(
    command,
    analysis.groups,
    write_subjects,
    {"file": "all.nii", "labels": "l.csv"},
    group="group",
    adjust=["age", "site"],
)
networks = partial(
    command, analysis.networks, examples.write_connectomes, {"file": "m.npy", "labels": "l.csv"}
)
lesions = partial(
    command, analysis.lesions, examples.write_lesions, {"masks": "masks", "scores": "s.csv"}
)

CASES = [
    Case("analyze pvalues, table", "100,489 rows", table(317)),
    Case("analyze pvalues, table", "1,004,004 rows", table(1002)),
    Case("analyze pvalues, NIfTI", "103,823 voxels", volume(47)),
    Case("analyze pvalues, NIfTI", "1,030,301 voxels", volume(101)),
    Case("analyze groups", "40 x 20,000", groups(20_000)),
    Case("analyze groups", "40 x 200,000", groups(200_000)),
    Case("analyze groups --adjust", "200 x 20,000 voxels", adjusted(20_000)),
    Case("analyze groups --adjust", "200 x 200,000 voxels", adjusted(200_000), target_seconds=30),
    Case("analyze networks", "60 x 49,770 links", networks(316)),
    Case("analyze networks", "60 x 499,500 links", networks(1000)),
    Case("analyze lesions", "100 masks of 40³", lesions(40)),
    Case("analyze lesions", "100 masks of 86³", lesions(86)),
    Case("analyze lesions", "131 real masks, 818,614 voxels", on_real_lesions, target_seconds=180),
    Case("LAWS on real lesions", "818,614 voxels", laws_on_real_lesions, target_seconds=10),
]
