"""One map, or one for each subject, from an image of any format."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

from simstudy.analysis._errors import (
    MOST_SITES,
    InputError,
    check_size,
    dimensions,
    first_few,
    quote,
    reading,
)
from simstudy.analysis._journal import Journal
from simstudy.analysis.readers import surfaces
from simstudy.analysis.readers.arrays import files_in, has_suffix, open_npy
from simstudy.analysis.readers.numbers import missing_codes, split_codes
from simstudy.analysis.readers.spaces import Image, Space, Stack, Statement
from simstudy.analysis.readers.volumes import open_volumes

_FORMATS = {
    "NIfTI": (".nii", ".nii.gz"),
    "an Analyze pair": (".hdr", ".hdr.gz", ".img", ".img.gz"),
    "MGH": (".mgz", ".mgh"),
    "an AFNI pair": (".head", ".brik", ".brik.gz"),
    "GIFTI": surfaces.GIFTI,
}
# In a folder, a pair of files is listed by its header.
_LISTED = (
    (*_FORMATS["NIfTI"], ".npy"),
    (".hdr", ".hdr.gz"),
    _FORMATS["MGH"],
    (".head",),
    surfaces.GIFTI,
)
_NEEDED = "NIfTI, Analyze, MGH, AFNI, GIFTI, CIFTI or .npy"


@dataclass(frozen=True)
class ImageFormat:
    """What a user can say about images: which volume, their meshes, and codes for missing."""

    volume: int | str | None = None
    surfaces: Sequence[Path | str] | Path | str = ()
    missing: Any = ()

    def open_meshes(self, journal: Journal) -> list[Path]:
        """Record the meshes among the run's inputs."""
        files = [self.surfaces] if isinstance(self.surfaces, Path | str) else self.surfaces
        return [journal.open(file) for file in files]


@dataclass(frozen=True, eq=False)
class Map:
    """One volume, with what its file says of it."""

    space: Space
    values: np.ndarray
    label: str = ""
    statement: Statement | None = None


AS_STORED = ImageFormat()


def is_image(path: Path) -> bool:
    """Tell whether a file is named as an image or an array is."""
    return has_suffix(path, (".npy", *(end for ends in _FORMATS.values() for end in ends)))


def read_map(path: Path, journal: Journal, form: ImageFormat = AS_STORED) -> Map:
    """Read the only volume of a file, or the chosen one."""
    meshes = form.open_meshes(journal)
    image = _open(path, bool(meshes))
    volume = _chosen_volume(image, form.volume, journal)
    _note_orientation(image.space, journal)
    return Map(
        surfaces.with_meshes(image.space, meshes) if meshes else image.space,
        _without_codes(image.read(volume), form),
        image.labels[volume] if volume < len(image.labels) else "",
        image.statements.get(volume),
    )


def read_like(path: Path, like: Space) -> np.ndarray:
    """Read a file of one volume, such as a mask, on the sites of `like` and in their order."""
    image = _open(path, not like.is_grid)
    if image.axes:
        raise InputError(path, f"it has {math.prod(image.axes)} volumes, but one volume is needed")
    turn = like.turn_from(image.space)
    return turn(image.read(0)) if turn else image.read(0)


def open_stack(
    path: Path, journal: Journal, form: ImageFormat = AS_STORED, like: Space | None = None
) -> Stack:
    """Open a folder of images, a file with a volume for each subject, or a .npy array.

    The array has subjects along its first axis. Values come in the order of the sites of `like`,
    or else of the first file.
    """
    meshes = form.open_meshes(journal)
    files = files_in(path, _LISTED, journal) if path.is_dir() else None
    if files:
        images = [_open(file, bool(meshes)) for file in files]
        told = [journal, *[Journal()] * (len(files) - 1)]
        subjects = [
            (image, _chosen_volume(image, form.volume, listener))
            for image, listener in zip(images, told, strict=True)
        ]
    else:
        images = [_open_subjects(path, bool(meshes))]
        subjects = [(images[0], k) for k in _subjects_volumes(images[0], form.volume, journal)]
    space = like or images[0].space
    if meshes and space.adjacency is None:
        space = surfaces.with_meshes(space, meshes)
    _note_orientation(space, journal)
    turns = {image: space.turn_from(image.space) for image in images}
    if turned := [image.space.path.name for image, turn in turns.items() if turn]:
        journal.notes.append(
            f"Turned to the orientation of {space.path.name}, whose voxels they share: "
            f"{first_few(turned)}."
        )

    def read(subject: int) -> np.ndarray:
        image, volume = subjects[subject]
        values, turn = _without_codes(image.read(volume), form), turns[image]
        return turn(values) if turn else values

    return Stack(path, space, len(subjects), read, files)


def _open(path: Path, on_mesh: bool, **options: bool) -> Image:
    if not is_image(path):
        raise InputError(path, f"an image is needed here: {_NEEDED}")
    if has_suffix(path, (".npy",)):
        image = Image(Space(path, open_npy(path, MOST_SITES).shape), (), lambda _: np.load(path))
    else:
        name = next(name for name, endings in _FORMATS.items() if has_suffix(path, endings))
        with reading(path, name):
            loaded = nibabel.load(path, **(options if name == "NIfTI" else {}))
            if isinstance(loaded, nibabel.GiftiImage):
                return surfaces.open_gifti(path, loaded)
            if isinstance(loaded, nibabel.Cifti2Image):
                return surfaces.open_cifti(path, loaded)
            image = open_volumes(path, loaded, name)
    is_overlay = image.space.format == "mgh" and image.space.shape[1:] == (1, 1)
    return surfaces.as_vertices(image) if on_mesh or is_overlay else image


def _open_subjects(path: Path, on_mesh: bool) -> Image:
    if not is_image(path):
        raise InputError(path, f"a folder of images is needed, or one file of them: {_NEEDED}")
    if not has_suffix(path, (".npy",)):
        # An open file is unpacked once, not from its start for every subject.
        return _open(path, on_mesh, keep_file_open=True)
    array = open_npy(path, MOST_SITES * 100)
    if array.ndim < 2:
        raise InputError(path, "it has one axis; subjects along the first and sites along the rest")
    check_size(path, array[0].size, MOST_SITES, "sites")
    image = Image(Space(path, array.shape[1:]), (len(array),), lambda i: np.asarray(array[i]))
    return surfaces.as_vertices(image) if on_mesh else image


def _chosen_volume(image: Image, choice: int | str | None, journal: Journal) -> int:
    """Return the volume that a label, a number from 1, or one for each of two axes picks."""
    path, size = image.space.path, math.prod(image.axes)
    labels = [label for label in image.labels if label]
    choices = f"a number from 1 to {size}"
    if len(image.axes) > 1:
        choices = f"a number from 1 for each of its further axes ({dimensions(image.axes)}), as 1,2"
    if labels:
        choices += f", or one of {first_few(labels, 12)}"
    if choice is None:
        if size > 1:
            cause = f"it has {size} volumes, but one volume is needed; give --volume with {choices}"
            raise InputError(path, cause)
        return 0
    parts, axes = str(choice).split(","), image.axes or (1,)
    numbers = [int(part) - 1 for part in parts if part.strip().isdecimal()]
    if len(numbers) == len(parts) == len(axes) and all(
        0 <= k < n for k, n in zip(numbers, axes, strict=True)
    ):
        volume = int(np.ravel_multi_index(numbers, axes, order="F"))
    elif image.labels[:size].count(str(choice)) == 1:
        volume = image.labels.index(str(choice))
    else:
        raise InputError(path, f"no single volume is {quote(choice)}; --volume takes {choices}")
    label = f", {quote(image.labels[volume])}" if any(image.labels[volume : volume + 1]) else ""
    journal.notes.append(f"Read volume {volume + 1} of {size} (from 1) of {path.name}{label}.")
    return volume


def _subjects_volumes(image: Image, choice: int | str | None, journal: Journal) -> range:
    """Return the volumes that are subjects: those along the fourth axis, at a chosen fifth."""
    path = image.space.path
    if not image.axes:
        shape = dimensions(image.space.shape)
        raise InputError(path, f"its shape is {shape}; give a 4D file or a folder of images")
    subjects = image.axes[0]
    if len(image.axes) == 1:
        if choice is not None:
            raise InputError(path, "its volumes are the subjects, so --volume has none to choose")
        return range(subjects)
    journal.notes.append(f"The {subjects} subjects of {path.name} lie along its fourth axis.")
    start = subjects * _chosen_volume(
        replace(image, axes=image.axes[1:], labels=[]), choice, journal
    )
    return range(start, start + subjects)


def _without_codes(values: np.ndarray, form: ImageFormat) -> np.ndarray:
    """Put NaN where a value is a code for missing, to the precision that images store."""
    for code in split_codes(missing_codes(form.missing))[0]:
        values = np.where(np.isclose(values, code, rtol=2e-7, atol=0), np.nan, values)
    return values


def _note_orientation(space: Space, journal: Journal) -> None:
    if has_suffix(space.path, _FORMATS["an Analyze pair"]) and not space.is_oriented:
        journal.warnings.append(
            f"{space.path.name} does not record which side is left. The results take its first "
            "axis to run from right to left, as SPM does, unless a .mat file beside it says more."
        )
