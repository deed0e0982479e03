"""The endotoxin time course of Calvano et al. (2005)."""

from pathlib import Path

import numpy as np

from simstudy.generators._contract import Data, provides
from simstudy.numerics.arrays import Floats
from simstudy.statistics._two_sample import two_sample

EXPRESSION_FILE = "calvano_endotoxin/endotoxin.rda"
GENES_ON_CHIP = 22_283


@provides("p", "z", "aux", "se", "samples")
def time_course(rng: np.random.Generator, data_dir: Path | None = None) -> Data:
    """Compare each gene's change by hour 4 with its change by hour 24, in the treated subjects.

    The public copy of the data holds 5000 of the 22,283 genes.
    """
    import rdata

    if data_dir is None:
        raise ValueError(f"the time course needs {EXPRESSION_FILE} under data_dir")
    path = Path(data_dir) / EXPRESSION_FILE
    try:
        study = rdata.read_rda(path)["endotoxin"]
        arrays = np.asarray(study["endoexpr"], dtype=float).T
        group, subject, time = (np.asarray(study[key]) for key in ("class", "ind", "time"))
    except (KeyError, NotImplementedError) as error:
        raise ValueError(
            f"{path} must hold the R list endotoxin, with endoexpr, class, ind and time"
        ) from error
    treated = np.unique(subject[group == "endotoxin"])

    def at(hour: int) -> Floats:
        found = [np.flatnonzero((subject == one) & (time == hour)) for one in treated]
        if not found or any(index.size != 1 for index in found):
            raise ValueError(f"{path} must have one array at hour {hour} for each treated subject")
        return arrays[np.concatenate(found)]

    early, late = at(4) - at(0), at(24) - at(0)
    tests = two_sample(early, late)
    return {
        "truth": None,
        "note": f"The data hold {tests.z.size} of the {GENES_ON_CHIP:,} genes, "
        f"in {treated.size} subjects",
        "p": tests.p,
        "z": tests.z,
        "aux": tests.aux,
        "se": tests.se,
        "samples": (early, late),
    }
