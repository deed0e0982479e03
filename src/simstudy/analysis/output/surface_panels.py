"""Show which vertices of a mesh are rejected."""

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import SubFigure

from simstudy.analysis._hypotheses import Lattice
from simstudy.analysis.output.findings import Findings
from simstudy.analysis.output.panels import GREYS, Panel, PanelPlan, evidence
from simstudy.numerics.arrays import Bools, Floats
from simstudy.report.figures.style import GREY

INNER = "other structures"  # mostly voxels, so their rejections are drawn over the rest


class SurfacePlan(PanelPlan):
    """Each surface from its two sides, with near vertices drawn over far ones."""

    columns, height = 1, 2.0
    caption = "Darker sites have smaller p-values; rejected ones are marked."

    def __init__(self, findings: Findings, lattice: Lattice, points: Floats) -> None:
        assert lattice.space
        self.points = points[lattice.sites]
        self.shades = GREYS(np.clip(evidence(findings) / 4, 0, 1))
        parts = np.full(lattice.sites.size, lattice.space.hemisphere or "surface", dtype=object)
        if lattice.space.format == "cifti":
            structures = lattice.space.header.name[lattice.sites]
            parts[:] = INNER
            for side in ("left", "right"):
                parts[structures == f"CIFTI_STRUCTURE_CORTEX_{side.upper()}"] = side
        self.parts = {name: np.flatnonzero(parts == name) for name in dict.fromkeys(parts)}
        if len(self.parts) == 1:
            self.columns, self.height = 2, 2.0

    def rejections(self, rejected: Bools, colour: str) -> Panel:
        """Return the panel of one method."""

        def panel(place: SubFigure) -> None:
            colours = np.where(rejected[:, None], to_rgba(colour), self.shades)
            views = [(name, side) for name in self.parts for side in ("left", "right")]
            width = 72 * 9 / self.columns / len(views)  # in points
            for axes, (name, side) in zip(place.subplots(1, len(views)), views, strict=True):
                sites = self.parts[name]
                extent = np.ptp(self.points[sites], axis=0)
                order = [2, 0, 1] if extent[2] < 0.01 * extent.max() else [0, 1, 2]  # a flat map
                depth, across, up = self.points[sites][:, order].T
                if side == "left":
                    depth, across = -depth, -across
                near = np.lexsort((depth, rejected[sites] & (name == INNER)))
                size = np.clip(3 * width**2 / sites.size, 0.5, 40)
                axes.scatter(across[near], up[near], size, colours[sites][near], linewidths=0)
                axes.set(xticks=[], yticks=[], frame_on=False, aspect="equal")
                axes.set_adjustable("datalim")
                axes.set_xlabel(f"{name},\nseen from the {side}", fontsize=7, color=GREY)

        return panel
