"""Write one array in each of the formats that the field's programs use."""

import h5py
import nibabel
import numpy as np
from nibabel import cifti2, gifti
from scipy.spatial import ConvexHull

from tests.analysis.files import AFFINE


def volume(path, values, affine=AFFINE, description=None):
    kinds = {".mgz": nibabel.MGHImage, ".mgh": nibabel.MGHImage, ".img": nibabel.Spm2AnalyzeImage}
    image = kinds.get(path.suffix, nibabel.Nifti1Image)(np.asarray(values, np.float32), affine)
    if description:
        image.header["descrip"] = description
    path.parent.mkdir(exist_ok=True)
    image.to_filename(path)
    return path


def afni_nifti(path, volumes, labels, stataux):
    """AFNI puts a bucket's volumes on the fifth axis, and its attributes in an extension."""
    image = nibabel.Nifti1Image(np.stack(volumes, -1)[..., None, :].astype(np.float32), AFFINE)
    xml = (
        '<AFNI_attributes><AFNI_atr ni_type="String" ni_dimen="1" atr_name="BRICK_LABS" >\n'
        f' "{labels[:4]}"\n "{labels[4:]}"\n</AFNI_atr>\n'
        f'<AFNI_atr ni_type="float" atr_name="BRICK_STATAUX" >\n {stataux}\n</AFNI_atr>'
        "</AFNI_attributes>"
    )
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension(4, xml.encode()))
    image.to_filename(path)
    return path


def afni_pair(path, volumes, labels, stataux):
    attributes = {
        "DATASET_RANK": ("integer", f"3 {len(volumes)}"),
        "DATASET_DIMENSIONS": ("integer", " ".join(map(str, volumes[0].shape))),
        "BRICK_TYPES": ("integer", "3 " * len(volumes)),
        "DELTA": ("float", "2 2 3"),
        "IJK_TO_DICOM_REAL": ("float", "2 0 0 -40 0 -2 0 30 0 0 3 -12"),
        "BRICK_STATAUX": ("float", stataux),
        "BRICK_LABS": ("string", f"'{labels}~"),
        "BYTEORDER_STRING": ("string", "'LSB_FIRST~"),
    }
    path.write_text(
        "".join(
            f"\ntype = {kind}-attribute\nname = {name}\ncount = {len(text.split())}\n{text}\n"
            for name, (kind, text) in attributes.items()
        )
    )
    path.with_suffix(".BRIK").write_bytes(np.stack(volumes, -1).astype("<f4").tobytes(order="F"))
    return path


def sphere(vertices):
    """Return evenly spread points and their triangles."""
    height = np.linspace(-1, 1, vertices + 2)[1:-1]
    angle, radius = np.arange(vertices) * np.pi * (3 - 5**0.5), np.sqrt(1 - height**2)
    points = np.column_stack(
        [30 * radius * np.cos(angle), 80 * radius * np.sin(angle), 50 * height]
    )
    return points.astype(np.float32), ConvexHull(points).simplices.astype(np.int32)


def surface(path, arrays, side=None, intents=None):
    meta = gifti.GiftiMetaData({"AnatomicalStructurePrimary": side} if side else {})
    if intents is None:
        arrays, intents = [np.float32(a) for a in arrays], ["none"] * len(arrays)
    darrays = [gifti.GiftiDataArray(a, intent) for a, intent in zip(arrays, intents, strict=True)]
    path.parent.mkdir(exist_ok=True)
    gifti.GiftiImage(meta=meta, darrays=darrays).to_filename(path)
    return path


def mesh(path, vertices, side=None):
    return surface(path, sphere(vertices), side, ["pointset", "triangle"])


def grayordinates(vertices):
    """Two hemispheres without their first ten vertices, and a cube of eight voxels."""
    model = cifti2.BrainModelAxis
    kept = np.arange(vertices) >= 10
    cube = model.from_mask(np.ones((2, 2, 2)), "ThalamusLeft", AFFINE)
    return model.from_mask(kept, "CortexLeft") + model.from_mask(kept, "CortexRight") + cube


def parcels(number):
    model = cifti2.BrainModelAxis
    parts = [(f"area{k}", model.from_surface([k], number, "CortexLeft")) for k in range(number)]
    return cifti2.ParcelsAxis.from_brain_models(parts)


def cifti(path, maps, axis, rows=None):
    if not isinstance(rows, cifti2.Axis):
        rows = cifti2.ScalarAxis(rows or [f"map{k}" for k in range(len(maps))])
    path.parent.mkdir(exist_ok=True)
    nibabel.Cifti2Image(np.asarray(maps, np.float32), (rows, axis)).to_filename(path)
    return path


def matlab_73(path, **variables):
    """Arrays, text, lists (cell arrays) and dicts (structures), laid out as MATLAB does."""

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for field, inner in value.items():
                put(node, field, inner)
        elif isinstance(value, list):
            cells = [put(store, f"{name}{k}", cell).ref for k, cell in enumerate(value)]
            node, kind = group.create_dataset(name, (len(cells), 1), h5py.ref_dtype), "cell"
            node[:, 0] = cells
        elif isinstance(value, str):
            node, kind = group.create_dataset(name, data=np.uint16([[*map(ord, value)]]).T), "char"
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).T), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        store = file.create_group("#refs#")
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return path
