"""Ways to show which tests are rejected: their common plan, points and networks."""

from collections.abc import Callable

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import SubFigure

from simstudy.analysis.output.findings import Findings
from simstudy.numerics.arrays import Bools, Floats

Panel = Callable[[SubFigure], None]

EVIDENCE = "−log₁₀ p"
MOST_NAMED_NODES = 30  # of a larger network, every so many
PIXELS = 500  # points that fall on one cell of a grid this fine are drawn once
GREYS = ListedColormap(np.linspace([0.93] * 3, [0.6] * 3, 64))


class PanelPlan:
    """How many panels go in a row, how high a row is in inches, and what the panels show."""

    columns, height, caption = 3, 2.8, ""

    def rejections(self, rejected: Bools, colour: str) -> Panel:
        """Return the panel of one method."""
        raise NotImplementedError

    def further_panels(self) -> list[tuple[str, Panel]]:
        """Return any more panels, with their titles."""
        return []


def evidence(findings: Findings) -> Floats:
    """Return -log10 p, with a p-value of 0 just beyond the smallest other."""
    p = findings.tests.p
    return -np.log10(np.maximum(p, p[p > 0].min(initial=1.0) / 10))


class PointsPlan(PanelPlan):
    """Each test as a point, along its position, its covariate or its order."""

    caption = "Each point is a test; those in grey are not rejected."

    def __init__(self, findings: Findings) -> None:
        tests = findings.tests
        self.y_label, self.y = (EVIDENCE, evidence(findings)) if tests.z is None else ("z", tests.z)
        self.x: np.ndarray
        if tests.lattice or tests.coordinates:
            self.columns, self.height = 1, 1.9
        if tests.coordinates:
            self.x_label, self.x = next(iter(tests.coordinates.items()))
        elif tests.lattice:
            self.x_label = (
                "Position" if tests.grid else "Vertex or parcel, in the order of the file"
            )
            self.x = tests.lattice.sites + 1.0
        elif tests.covariates:
            name, values = next(iter(tests.covariates.items()))
            ranks = np.searchsorted(np.sort(values), values)
            self.x_label, self.x = f"Percentile of {name[:40]}", 100 * ranks / values.size
        else:
            self.x_label, self.x = "Test", np.arange(1.0, tests.p.size + 1)

    def rejections(self, rejected: Bools, colour: str) -> Panel:
        """Return the panel of one method."""

        def panel(place: SubFigure) -> None:
            axes = place.subplots()
            size = 6 if self.x.size < 500 else 2.5
            for chosen, shade in ((~rejected, "0.75"), (rejected, colour)):
                shown = self._distinct(chosen)
                axes.plot(self.x[shown], self.y[shown], "o", ms=size * 0.8, mew=0, color=shade)
            axes.set(xlabel=self.x_label, ylabel=self.y_label)

        return panel

    def _distinct(self, chosen: Bools) -> np.ndarray:
        column, row = (
            ((v[chosen] - v.min()) / (np.ptp(v) or 1) * (PIXELS - 1)).astype(int)
            for v in (self.x, self.y)
        )
        last = np.full(PIXELS * PIXELS, -1)
        last[column * PIXELS + row] = np.flatnonzero(chosen)
        return last[last >= 0]


class NetworkPlan(PanelPlan):
    """The matrix of links."""

    caption = "Darker links have smaller p-values; rejected ones are marked."

    def __init__(self, findings: Findings) -> None:
        self.names = findings.nodes or []
        self.ends = np.triu_indices(len(self.names), 1)
        self.grey = np.full((len(self.names),) * 2, np.nan)
        self.grey[self.ends] = self.grey[self.ends[::-1]] = evidence(findings)
        self.columns, self.height = 2, 3.9

    def rejections(self, rejected: Bools, colour: str) -> Panel:
        """Return the panel of one method."""

        def panel(place: SubFigure) -> None:
            axes, size = place.subplots(), len(self.names)
            extent = (0.5, size + 0.5, size + 0.5, 0.5)
            axes.imshow(self.grey, GREYS, vmin=0, vmax=4, extent=extent)
            first, second = (end[rejected] + 1 for end in self.ends)
            marker = np.clip(220 / size, 1.5, 12)
            axes.plot([*first, *second], [*second, *first], "o", ms=marker, mew=0, color=colour)
            named = range(1, size + 1, -(-size // MOST_NAMED_NODES))
            names = [self.names[node - 1][:20] for node in named]
            axes.set_xticks(named, names, rotation=90, fontsize=6)
            axes.set_yticks(named, names, fontsize=6)
            axes.set(xlabel="Node", ylabel="Node")

        return panel
