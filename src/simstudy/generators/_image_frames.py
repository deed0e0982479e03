"""Three images of the same sky, compared pixel by pixel."""

from pathlib import Path

import numpy as np

from simstudy.generators._contract import Data, lattice_coords, provides
from simstudy.numerics.arrays import Bools, Floats
from simstudy.numerics.checks import as_floats
from simstudy.statistics._two_sample import Moments, compare

FRAMES_FILE = "supernova/frames.npy"


@provides("p", "z", "aux", "coords", "frames", "brightening")
def image_frames(rng: np.random.Generator, data_dir: Path | None = None) -> Data:
    """Compare the changes from a first image to a second and to a third.

    The images are ``supernova/frames.npy`` under `data_dir`, of shape (3, rows, columns).
    Without them, a synthetic galaxy with one brightening spot stands in.
    """
    if data_dir is None:
        frames, spot = _stand_in(rng)
        known = {"truth": spot, "note": "Synthetic stand-in for the images of SN 2011fe"}
    else:
        frames, known = _read_frames(Path(data_dir) / FRAMES_FILE), {"truth": None}
    tests = compare(_change(frames, 1), _change(frames, 2))
    return known | {
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "coords": lambda: lattice_coords(tests.z.shape),
        "frames": frames,
        "brightening": lambda: _brightening(frames),
    }


def _brightening(frames: Floats) -> Bools:
    """Mark the pixel around which the last frame is brightest against the first."""
    from scipy.ndimage import gaussian_filter

    change = gaussian_filter(frames[2] - frames[0], sigma=2)
    return change == change.max()


def _change(frames: Floats, later: int) -> Moments:
    """Standardise the change since the first frame, since each night has its own background."""
    change = frames[later] - frames[0]
    sd = change.std()
    if sd <= 1e-12 * np.abs(frames).max():
        raise ValueError(f"frame {later + 1} equals frame 1 up to a constant: nothing to test")
    return Moments((change - np.median(change)) / sd, np.ones(change.shape), 1)


def _read_frames(path: Path) -> Floats:
    try:
        with path.open("rb") as file:
            stored = np.lib.format.read_array(file, allow_pickle=False)
    except ValueError as error:
        raise ValueError(f"{path} is not an array of numbers from numpy.save: {error}") from None
    if stored.ndim != 3 or len(stored) != 3 or stored.size == 0:
        raise ValueError(f"{path} must have shape (3, rows, columns), not {stored.shape}")
    return as_floats(stored, str(path))


def _stand_in(rng: np.random.Generator) -> tuple[Floats, Bools]:
    rows, columns = np.ogrid[:516, :831]
    galaxy = 0.2 + 0.4 * np.exp(-((rows - 258) ** 2 + (columns - 415) ** 2) / (2 * 120**2))
    squared_distance = (rows - 350) ** 2 + (columns - 550) ** 2
    spot = np.exp(-squared_distance / 50) * (squared_distance <= 15**2)
    nights = [galaxy + sky + height * spot for sky, height in ((0, 0), (0.003, 0.15), (0.044, 0.6))]
    return rng.normal(nights, 0.035), spot > 0
