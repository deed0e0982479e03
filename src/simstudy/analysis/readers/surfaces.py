"""GIFTI and CIFTI files, and the meshes that say which of their vertices are neighbours."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
from scipy import sparse

from simstudy.analysis._errors import MOST_SITES, InputError, check_size, reading
from simstudy.analysis.readers.arrays import check_real, has_suffix
from simstudy.analysis.readers.spaces import Image, Space
from simstudy.analysis.readers.volumes import stated
from simstudy.numerics.arrays import Floats, Ints

GIFTI = (".gii", ".gii.gz")
_NO_STATISTIC = ("none", "shape", "time series", "normal", "estimate")  # what tools write unasked
_SIDES = {"left": r"lh|L|[Ll]eft|CortexLeft", "right": r"rh|R|[Rr]ight|CortexRight"}


@dataclass(frozen=True, eq=False)
class Mesh:
    """The vertices of a surface, and the pairs of them that share a side of a triangle."""

    path: Path
    points: Floats
    edges: Ints
    hemisphere: str | None


def open_gifti(path: Path, image: Any) -> Image:
    """Describe a GIFTI file, in which each array, or each column of one, is a volume."""
    if image.get_arrays_from_intent("triangle") or image.get_arrays_from_intent("pointset"):
        raise InputError(path, "this is a mesh, with no values to test; it goes with --surface")
    if image.get_arrays_from_intent("node index"):
        raise InputError(path, "it lists only some vertices; save it with a value for every vertex")
    columns: list[np.ndarray] = []
    labels, statements = [], {}
    for array in image.darrays:
        check_real(path, array.data.dtype)
        intent = str(nibabel.nifti1.intent_codes.label[array.intent])
        parameters = [float(array.meta.get(f"intent_p{k}", 0)) for k in (1, 2)]
        for column in array.data.reshape(len(array.data), -1).T:
            if intent not in _NO_STATISTIC and (statement := stated(intent, parameters)):
                statements[len(columns)] = statement
            columns.append(column)
            labels.append(array.meta.get("Name", ""))
    if len({column.size for column in columns}) != 1:
        raise InputError(path, "it must hold arrays that all have one value for each vertex")
    side = hemisphere_of(path, image)
    space = Space(
        path, columns[0].shape, image.meta, format="gifti", is_grid=False, hemisphere=side
    )
    return Image(space, _counted(len(columns)), columns.__getitem__, labels, statements)


def open_cifti(path: Path, image: Any) -> Image:
    """Describe a CIFTI file of maps on grayordinates or parcels."""
    maps, sites = (image.header.get_axis(k) for k in (0, 1))
    brain = (nibabel.cifti2.BrainModelAxis, nibabel.cifti2.ParcelsAxis)
    if image.ndim != 2 or isinstance(maps, brain) or not isinstance(sites, brain):
        cause = "it holds connectivity, not maps; parcellated matrices go to `analyze networks`"
        raise InputError(path, cause)
    check_size(path, math.prod(image.shape), 5 * MOST_SITES, "values")

    def read(volume: int) -> np.ndarray:
        with reading(path, "CIFTI"):
            return np.asarray(image.dataobj[volume])

    space = Space(path, (len(sites),), sites, format="cifti", is_grid=False)
    labels = [str(name) for name in getattr(maps, "name", [])]
    return Image(space, _counted(len(maps)), read, labels)


def _counted(volumes: int) -> tuple[int, ...]:
    return (volumes,) if volumes > 1 else ()


def as_vertices(image: Image) -> Image:
    """Read a volume as a list of vertices, which is how FreeSurfer stores a surface's values."""
    old = image.space
    space = replace(
        old,
        shape=(math.prod(old.shape),),
        affine=None,
        is_oriented=False,
        is_grid=False,
        hemisphere=hemisphere_of(old.path),
    )
    return replace(image, space=space, read=lambda volume: image.read(volume).ravel(order="F"))


def hemisphere_of(path: Path, gifti: Any = None) -> str | None:
    """Return the side that a GIFTI file states, or else that a word of the file's name does."""
    holders = [gifti, *gifti.darrays] if gifti else []
    structures = [holder.meta.get("AnatomicalStructurePrimary", "") for holder in holders]
    for words in (structures, re.split(r"[._-]", path.name)):
        sides = [s for s, name in _SIDES.items() if any(re.fullmatch(name, w) for w in words)]
        if len(sides) == 1:
            return sides[0]
    return None


def read_mesh(path: Path) -> Mesh:
    """Read a GIFTI or FreeSurfer surface."""
    gifti: Any = None
    with reading(path, "a GIFTI or FreeSurfer mesh"):
        if has_suffix(path, GIFTI):
            gifti = nibabel.load(path)
            parts = [gifti.get_arrays_from_intent(name) for name in ("pointset", "triangle")]
            if not all(parts):
                raise InputError(path, "it holds no triangles; --surface takes a mesh (.surf.gii)")
            points, triangles = (part[0].data for part in parts)
        else:
            points, triangles = nibabel.freesurfer.read_geometry(path)[:2]
        if triangles.min() < 0 or triangles.max() >= len(points):
            raise InputError(path, "its triangles name vertices that it does not have")
        edges = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).astype(np.int64)
    return Mesh(path, np.asarray(points, dtype=float), edges, hemisphere_of(path, gifti))


def with_meshes(space: Space, paths: Sequence[Path]) -> Space:
    """Give the vertices their neighbours and their places."""
    meshes = [read_mesh(path) for path in paths]
    if space.format == "cifti":
        edges, points = _grayordinates(space, meshes)
    elif len(meshes) > 1:
        raise InputError(space.path, "it holds one surface, so give --surface once")
    else:
        mesh = meshes[0]
        _check_vertices(mesh, space.shape[0], space.path)
        space.check_same(Space(mesh.path, space.shape, hemisphere=mesh.hemisphere))
        edges, points = mesh.edges, mesh.points
    first, second = edges[edges[:, 0] != edges[:, 1]].T
    linked = sparse.coo_array((np.ones(first.size, bool), (first, second)), (len(points),) * 2)
    return replace(space, adjacency=(linked + linked.T).tocsr(), points=points)


def _check_vertices(mesh: Mesh, vertices: int, data: Path) -> None:
    if len(mesh.points) != vertices:
        cause = f"it has {len(mesh.points):,} vertices, but the surface of {data} has {vertices:,}"
        raise InputError(mesh.path, cause)


def _grayordinates(space: Space, meshes: list[Mesh]) -> tuple[Ints, Floats]:
    """Join vertices along their hemisphere's mesh, and voxels within their structure."""
    if not isinstance(space.header, nibabel.cifti2.BrainModelAxis):
        raise InputError(space.path, "it holds parcels, which no mesh joins; drop --surface")
    edges, points = [], np.empty((space.shape[0], 3))
    for name, part, model in space.header.iter_structures():
        sites = np.arange(space.shape[0])[part]
        if model.volume_mask.all():
            points[sites] = nibabel.affines.apply_affine(model.affine, model.voxel)
            site_of = np.full(model.volume_shape, -1)
            site_of[tuple(model.voxel.T)] = sites
            lines = [np.moveaxis(site_of, axis, 0) for axis in range(3)]
            pairs = np.concatenate([np.stack([a[1:], a[:-1]], -1).reshape(-1, 2) for a in lines])
        else:
            mesh = _mesh_of(str(name), meshes, space.path)
            _check_vertices(mesh, model.nvertices[name], space.path)
            points[sites] = mesh.points[model.vertex]
            site_of = np.full(len(mesh.points), -1)
            site_of[model.vertex] = sites
            pairs = site_of[mesh.edges]
        edges.append(pairs[(pairs >= 0).all(axis=1)])
    return np.concatenate(edges), points


def _mesh_of(structure: str, meshes: list[Mesh], data: Path) -> Mesh:
    side = next((side for side in _SIDES if structure.endswith(side.upper())), None)
    fitting = [mesh for mesh in meshes if mesh.hemisphere == side]
    if len(fitting) != 1:
        raise InputError(
            data,
            f"{len(fitting)} of the meshes are of {structure.removeprefix('CIFTI_STRUCTURE_')}; "
            "give --surface once for each hemisphere, with its side in the file or in its name "
            "(lh, rh, L, R)",
        )
    return fitting[0]
