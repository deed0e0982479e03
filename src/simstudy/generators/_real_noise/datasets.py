"""The public data sets whose noise the study uses, each cut to a few thousand tests."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from simstudy.generators._fields import smooth_field
from simstudy.generators._real_noise.source import NoiseSource, noise_of

SIDE, SYNTHETIC_SUBJECTS = 48, 60
LEAST_LESIONED = 0.1  # the share of subjects that lesion studies usually ask of a voxel


@lru_cache(maxsize=1)
def synthetic() -> NoiseSource:
    """Return two groups of images whose noise is rough on the left and smooth on the right.

    Its variance grows from top to bottom, and each subject's whole image is raised or lowered.
    """
    rng = np.random.default_rng(0)
    ramp = np.linspace(0, 1, SIDE)
    images = [
        np.sqrt(1 - ramp) * smooth_field(rng, SIDE, 1.0)
        + np.sqrt(ramp) * smooth_field(rng, SIDE, 6.0)
        + 0.4 * rng.standard_normal()
        for _ in range(SYNTHETIC_SUBJECTS)
    ]
    return _on_lattice(np.array(images) * (1 + 2 * ramp[:, None]), **_halves(len(images)))


def _emotion_fmri(folder: Path) -> NoiseSource:
    sites = np.load(folder / "mask.npy")[::3, ::3, ::3]
    return noise_of(
        np.load(folder / "data.npy")[:, ::3, ::3, ::3][:, sites], "lattice", sites=sites
    )


def _lesymap_lesions(folder: Path) -> NoiseSource:
    import nibabel

    files = sorted((folder / "lesions").glob("*.nii.gz"))
    images: list[Any] = [nibabel.load(file) for file in files]
    lesions = np.array([image.dataobj[:, :, ::6][::6, ::6] > 0 for image in images])
    sites = lesions.mean(axis=0) >= LEAST_LESIONED
    return noise_of(
        lesions[:, sites],
        "lattice",
        sites=sites,
        predictor=-np.loadtxt(folder / "behavior/behavior.txt"),
        adjust=np.log(lesions.sum(axis=(1, 2, 3))),
        one_sided=True,
    )


def _dti_ms(folder: Path) -> NoiseSource:
    first_visits = _table(folder / "DTI.csv.gz").query("case == 1 and visit == 1")
    profiles = first_visits.filter(like="cca").dropna().to_numpy()
    return _on_lattice(profiles, **_halves(len(profiles)))


def _eeg_alcohol(folder: Path) -> NoiseSource:
    return _on_lattice(np.load(folder / "data.npy"), **_groups(_subjects(folder)["group"]))


def _erp_paired(folder: Path) -> NoiseSource:
    curves = np.load(folder / "data.npy")
    return _on_lattice(curves[:, 0] - curves[:, 1])


def _adhd200_nyu(folder: Path) -> NoiseSource:
    links = _first_nodes(np.load(folder / "data.npy")[:80], 80)
    return noise_of(links, "network", **_groups(_subjects(folder)["group"][:80]))


def _adhd200_other_sites(folder: Path) -> NoiseSource:
    links = _first_nodes(np.load(folder / "data.npy")[::4], 60)
    return noise_of(links, "network", **_adjusted(_subjects(folder)[::4]))


def _adhd200_table5(folder: Path) -> NoiseSource:
    links = _first_nodes(np.load(folder / "correlations.npy")[::2], 60)
    return noise_of(links, "network", **_groups(_subjects(folder)["group"][::2]))


def _nbs_schizophrenia(folder: Path) -> NoiseSource:
    from scipy.io import loadmat

    links = _upper_triangles(loadmat(folder / "matrices.mat")["Mat"].T)
    patients = np.loadtxt(folder / "designMatrix.txt")[:, 0]
    return noise_of(np.arctanh(links), "network", **_groups(patients))


def _hcp_binary_networks(folder: Path) -> NoiseSource:
    links = _upper_triangles(_r_objects(folder / "A.rda")["A"].T)
    return noise_of(links, "network", **_groups(_r_objects(folder / "VSPLOT.rda")["VSPLOT"]))


def _kki_binary(folder: Path) -> NoiseSource:
    ages = _table(folder / "kki42_subjectinformation.csv").sort_values("Sub Number")["Age"]
    links = _upper_triangles(np.load(folder / "kki42_binary.npy"))
    return noise_of(links, "network", **_groups(ages < 30))


def _golub(folder: Path) -> NoiseSource:
    objects = _r_objects(folder / "golub.RData")
    return noise_of(np.asarray(objects["golub"]).T, "none", **_groups(objects["golub.cl"]))


def _all_leukemia(folder: Path) -> NoiseSource:
    subjects = _subjects(folder).query("lineage == 'B' and group in ['BCR/ABL', 'NEG']")
    genes = np.load(folder / "data.npy")[subjects.index, ::4]
    return noise_of(genes, "none", **_groups(subjects["group"]))


def _calvano_endotoxin(folder: Path) -> NoiseSource:
    arrays = _r_objects(folder / "endotoxin.rda")["endotoxin"]
    return noise_of(np.asarray(arrays["endoexpr"]).T[:, ::2], "none", **_groups(arrays["class"]))


def _abide_thickness(folder: Path) -> NoiseSource:
    return noise_of(np.load(folder / "data.npy"), "none", **_adjusted(_subjects(folder)))


def _reappraisal(folder: Path) -> NoiseSource:
    sites = np.load(folder / "mask.npy")[1::3, 1::3, 1::3]
    maps = np.load(folder / "data.npy")[:, 1::3, 1::3, 1::3][:, sites]
    success = _subjects(folder)["reappraisal_success"].to_numpy()
    return noise_of(maps, "lattice", sites=sites, predictor=success)


def _corticospinal_tract(folder: Path) -> NoiseSource:
    first_visits = _table(folder / "DTI.csv.gz").query("visit == 1")
    profiles = first_visits.loc[:, "rcst.rcst_13":"rcst.rcst_55"].to_numpy()
    return _on_lattice(profiles, **_groups(first_visits["case"]))


def _last_subjects_and_nodes(folder: Path) -> NoiseSource:
    links = np.load(folder / "data.npy")[-50:, np.triu_indices(116, 1)[0] >= 66]
    return noise_of(links, "network", **_halves(len(links)))


def _leukemia_lineage(folder: Path) -> NoiseSource:
    genes = np.load(folder / "data.npy")[:, 1::8]
    return noise_of(genes, "none", **_groups(_subjects(folder)["lineage"]))


# A name is a folder of the data, and after a slash a second use of it.
READERS: dict[str, Callable[[Path], NoiseSource]] = {
    "emotion_fmri": _emotion_fmri,
    "lesymap_lesions": _lesymap_lesions,
    "dti_ms": _dti_ms,
    "eeg_alcohol": _eeg_alcohol,
    "erp_paired": _erp_paired,
    "adhd200_nyu": _adhd200_nyu,
    "adhd200_other_sites": _adhd200_other_sites,
    "adhd200_table5": _adhd200_table5,
    "nbs_schizophrenia": _nbs_schizophrenia,
    "hcp_binary_networks": _hcp_binary_networks,
    "kki_binary": _kki_binary,
    "golub": _golub,
    "all_leukemia": _all_leukemia,
    "calvano_endotoxin": _calvano_endotoxin,
    "abide_thickness": _abide_thickness,
    "emotion_fmri/reappraisal": _reappraisal,
    # These had no part in choosing the defaults of neighbour_bh.
    "dti_ms/rcst": _corticospinal_tract,
    "adhd200_nyu/last": _last_subjects_and_nodes,
    "all_leukemia/lineage": _leukemia_lineage,
}


def _on_lattice(images: np.ndarray, **design: Any) -> NoiseSource:
    sites = np.ones(images.shape[1:], dtype=bool)
    return noise_of(images[:, sites], "lattice", sites=sites, **design)


def _groups(labels: Any) -> dict[str, Any]:
    labels = np.asarray(labels)
    return {"predictor": labels == labels[0], "robust": True}


def _halves(subjects: int) -> dict[str, Any]:
    return _groups(np.arange(subjects) % 2)


def _adjusted(subjects: Any) -> dict[str, Any]:
    """Return the design of two groups, adjusted for age, sex and site."""
    import pandas as pd

    others = pd.get_dummies(subjects[["age", "sex", "site"]], drop_first=True)
    return {"predictor": subjects["group"] != "control", "adjust": others.to_numpy(dtype=float)}


def _first_nodes(links: np.ndarray, nodes: int) -> np.ndarray:
    """Keep some of the 116 regions of the AAL atlas."""
    return links[:, np.triu_indices(116, 1)[1] < nodes]


def _upper_triangles(matrices: np.ndarray) -> np.ndarray:
    return matrices[:, *np.triu_indices(matrices.shape[1], 1)]


def _subjects(folder: Path) -> Any:
    return _table(folder / "subjects.csv")


def _table(path: Path) -> Any:
    import pandas as pd

    return pd.read_csv(path)


def _r_objects(path: Path) -> Any:
    import rdata

    return rdata.read_rda(path, default_encoding="utf-8")
