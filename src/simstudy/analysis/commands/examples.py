"""Simulated data sets, one for each command, saved as a scientist might have them."""

from pathlib import Path

import nibabel
import numpy as np
import pandas as pd

from simstudy.analysis._errors import InputError
from simstudy.analysis.output.writers import check_folder
from simstudy.engine.files import write_csv
from simstudy.statistics._tails import two_sided_p

NAMES = ("sites.csv", "expression.csv", "connectomes.npy", "subjects.csv", "masks", "scores.csv")


def write_examples(folder: Path) -> list[Path]:
    """Write the data sets of docs/analyze.md."""
    check_folder(folder)
    paths = [folder / name for name in NAMES]
    for path in paths:
        if path.exists():
            raise InputError(path, "exists already, so nothing was written")
    rng = np.random.default_rng(0)
    write_sites(paths[0], rng)
    write_expression(paths[1], rng)
    write_connectomes(paths[2], paths[3], rng)
    write_lesions(paths[4], paths[5], rng)
    return paths


def write_sites(path: Path, rng: np.random.Generator, side: int = 80) -> None:
    """Write p-values on a square, with signals of size 2.5 on a disc and on a bar."""
    x, y = np.indices((side, side)).reshape(2, -1) + 1
    disc = np.hypot(x / side - 0.3, y / side - 0.65) < 0.17
    bar = (np.abs(x / side - 0.7) < 0.2) & (np.abs(y / side - 0.25) < 0.07)
    p = two_sided_p(rng.normal(2.5 * (disc | bar)))
    names = [f"site{k + 1}" for k in range(x.size)]
    write_csv(pd.DataFrame({"id": names, "x": x, "y": y, "p": p}), path)


def write_expression(path: Path, rng: np.random.Generator, genes: int = 3000) -> None:
    """Write 20 subjects a group. The first fifth of the genes are active; half of those differ."""
    treated = np.arange(40) >= 20
    gene = np.arange(genes)
    mean = 1.0 * (gene < genes // 5) + np.outer(treated, gene < genes // 10)
    table = pd.DataFrame(rng.normal(mean).round(3), columns=[f"gene{k + 1}" for k in gene])
    table.insert(0, "group", np.where(treated, "treated", "control"))
    table.insert(0, "subject", [f"s{k + 1:02d}" for k in range(40)])
    write_csv(table, path)


def write_connectomes(path: Path, labels: Path, rng: np.random.Generator, nodes: int = 70) -> None:
    """Write 30 correlation matrices a group. Patients' links among the first quarter are weaker."""
    patient = np.arange(60) % 2 == 1
    first, second = np.triu_indices(nodes, 1)
    module = 4 * np.arange(nodes) // nodes
    within = module[first] == module[second]
    mean = 0.4 * within - 0.12 * np.outer(patient, within & (module[first] == 0))
    matrices = np.ones((60, nodes, nodes), dtype=np.float32)
    matrices[:, first, second] = matrices[:, second, first] = np.tanh(rng.normal(mean, 0.15))
    np.save(path, matrices)
    write_csv(pd.DataFrame({"group": np.where(patient, "patient", "control")}), labels)


def write_lesions(folder: Path, scores: Path, rng: np.random.Generator, side: int = 30) -> None:
    """Write 100 ball-shaped lesions. The score falls with the damage to one small region."""
    folder.mkdir(parents=True)
    place = np.moveaxis(np.indices((side,) * 3), 0, -1) / side
    affine = np.diag([*[120 / side] * 3, 1.0])
    affine[:3, 3] = -60
    region = np.linalg.norm(place - [0.4, 0.62, 0.5], axis=-1) < 0.1
    names, load = [f"sub-{k + 1:03d}" for k in range(100)], []
    for name in names:
        lesion = np.linalg.norm(place - rng.normal(0.5, 0.11, 3), axis=-1) < rng.uniform(0.1, 0.28)
        load.append(lesion[region].mean())
        image = nibabel.Nifti1Image(lesion.astype(np.uint8), affine)
        image.to_filename(folder / f"{name}_lesion.nii.gz")
    score = rng.normal(80 - 30 * np.array(load), 10).round(1)
    write_csv(pd.DataFrame({"subject": names, "score": score}), scores)
