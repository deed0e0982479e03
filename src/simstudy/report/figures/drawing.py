"""Lay out a figure's panels, legend and footer, and save it."""

import textwrap
from collections.abc import Hashable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure as Sheet
from matplotlib.layout_engine import ConstrainedLayoutEngine

from simstudy.engine.config.study import Study
from simstudy.engine.errors import UserError, config_error
from simstudy.engine.files import atomic
from simstudy.report.entries import Figure
from simstudy.report.figures import (
    distribution_panels,
    map_panels,
    replicate_panels,
    summary_panels,
    tradeoff_panels,
    volume_panels,
)
from simstudy.report.figures.canvas import PLAIN_NUMBERS, Canvas
from simstudy.report.figures.facets import FROM_SUMMARIES, Cell, cells_of
from simstudy.report.figures.style import GREY, journal_style
from simstudy.report.labels import Labels
from simstudy.report.replays import NoResult

_DRAW = {
    "lines": summary_panels.draw_lines,
    "heatmap": summary_panels.draw_heatmap,
    "tradeoff": tradeoff_panels.draw_tradeoff,
    "distribution": distribution_panels.draw_distribution,
    "boxes": distribution_panels.draw_boxes,
    "profile": replicate_panels.draw_profile,
    "strips": replicate_panels.draw_strips,
    "map": map_panels.draw_map,
    "curves": replicate_panels.draw_curves,
    "volume": volume_panels.draw_volume,
    "histogram": replicate_panels.draw_histogram,
    "scatter": replicate_panels.draw_scatter,
}
_WITH_Y_SCALE = ("lines", "tradeoff", "boxes", "profile", "scatter")
_PAGE_WIDTH = 7.0  # inches

Placed = dict[tuple[int, int], tuple[Cell, Axes]]


def draw_figure(study: Study, figure: Figure, results: Path, stem: Path) -> None:
    """Write ``<stem>.png`` and ``<stem>.pdf``."""
    with journal_style():
        try:
            sheet = compose(study, figure, results)
        except UserError as error:
            raise config_error(study.path, f"figure {figure.name}", str(error)) from error.__cause__
        sheet.draw_without_rendering()
        sheet.set_layout_engine("none")  # laying out is most of the cost; once is enough
        bounds = sheet.get_tightbbox().padded(0.05)
        # No dates, so that the same results give the same files.
        for suffix, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            with atomic(stem.with_name(f"{stem.name}.{suffix}")) as partial:
                sheet.savefig(partial, format=suffix, metadata=metadata, bbox_inches=bounds)


def compose(study: Study, figure: Figure, results: Path) -> Sheet:
    """Return the drawn figure."""
    canvas = Canvas(study, results, Labels(study, figure.labels))
    cells = _cells_to_draw(study, figure)
    rows, columns = (len({getattr(c, side) for c in cells}) for side in ("row", "column"))
    are_maps = all(cell.panel.kind == "map" for cell in cells)
    gap = 0.04 if are_maps else 0.07
    sheet = Sheet(layout=ConstrainedLayoutEngine(compress=are_maps, w_pad=gap, h_pad=0.05))
    grid = sheet.add_gridspec(rows, columns)
    row_at, column_at = (sorted({getattr(c, side) for c in cells}) for side in ("row", "column"))
    placed: Placed = {}
    for cell in cells:
        i, j = row_at.index(cell.row), column_at.index(cell.column)
        placed[i, j] = cell, sheet.add_subplot(grid[i, j])
        _draw_panel(*placed[i, j], canvas)

    if rows == 1 and all(cell.panel.kind == "heatmap" for cell in cells):
        grid.set_width_ratios([np.ptp(axes.get_xlim()) for _, axes in placed.values()])
    _share_y(placed, figure.share_y)
    _drop_repeated_labels(placed)
    sheet.align_ylabels([axes for cell, axes in placed.values() if cell.panel.kind == "lines"])
    _add_titles(placed, each_panel=figure.wrap is not None)
    width, height = _size(placed, figure, rows, columns)
    width += 0.7 * _add_colour_bars(sheet, canvas)
    height += _add_legend(sheet, canvas, width) + _add_footer(sheet, canvas, cells, width)
    sheet.set_size_inches(width, height)
    return sheet


def _cells_to_draw(study: Study, figure: Figure) -> list[Cell]:
    """Thin the panels as the scale thins the grid; one replicate can be drawn of any scenario."""
    is_replayed = all(
        c.panel.kind not in FROM_SUMMARIES for c in cells_of(study, figure, study.grid)
    )
    cells = cells_of(study, figure, study.grid if is_replayed else study.scenarios)
    return [cell for cell in cells if cell.scenarios] or [Cell.blank()]


def _draw_panel(cell: Cell, axes: Axes, canvas: Canvas) -> None:
    panel = cell.panel
    try:
        if not cell.scenarios or (panel.kind in FROM_SUMMARIES and not cell.methods):
            raise NoResult("not run at this scale")
        _DRAW[panel.kind](axes, cell, canvas)
    except NoResult as reason:
        axes.text(0.5, 0.5, str(reason), transform=axes.transAxes, ha="center", color=GREY)
        axes.set_axis_off()
        return
    if panel.limits and panel.kind in _WITH_Y_SCALE:
        low, high = panel.limits
        room = 0 if panel.log_y else 0.025 * (high - low)  # for the markers at either end
        axes.set_ylim(low - room, high + room)
    if panel.x_label is not None:
        axes.set_xlabel(panel.x_label)
    if panel.y_label is not None:
        axes.set_ylabel(panel.y_label)


def _share_y(placed: Placed, scope: str) -> None:
    groups: dict[Hashable, list[Axes]] = {}
    for (row, _), (cell, axes) in placed.items():
        panel = cell.panel
        if scope != "none" and panel.kind in _WITH_Y_SCALE and not panel.limits:
            key = (row if scope == "row" else None, axes.get_ylabel(), panel.log_y)
            groups.setdefault(key, []).extend([axes] if axes.has_data() else [])
    for group in filter(None, groups.values()):
        lows, highs = zip(*(axes.get_ylim() for axes in group), strict=True)
        for axes in group:
            axes.set_ylim(min(lows), max(highs))


def _drop_repeated_labels(placed: Placed) -> None:
    """Leave out an axis's labels where the panel to the left, or below, has the same."""

    def y_axis(axes: Axes) -> Hashable:
        return axes.get_ylim(), tuple(label.get_text() for label in axes.get_yticklabels())

    across = {at: (axes.get_xlabel(), axes.get_xlim()) for at, (_, axes) in placed.items()}
    up = {at: (axes.get_ylabel(), y_axis(axes)) for at, (_, axes) in placed.items()}
    for (i, j), (cell, axes) in placed.items():
        if across.get((i + 1, j)) == across[i, j]:
            axes.set_xlabel("")
            axes.tick_params(labelbottom=cell.panel.kind != "map")
        if (i, j - 1) in up and up[i, j - 1][0] == up[i, j][0]:
            axes.set_ylabel("")
            axes.tick_params(labelleft=up[i, j - 1] != up[i, j])


def _add_titles(placed: Placed, *, each_panel: bool) -> None:
    """Head each column at its top, and each row at one end, or above a lone panel."""
    is_single_column = all(j == 0 for _, j in placed)
    for (i, j), (cell, axes) in placed.items():
        if is_single_column:
            if title := ", ".join(filter(None, [cell.row_title, cell.column_title])):
                axes.set_title(title)
            continue
        if cell.column_title and (each_panel or not any((k, j) in placed for k in range(i))):
            axes.set_title(cell.column_title)
        on_left = cell.panel.kind == "map"  # where its colour bar is not
        beyond = [k for row, k in placed if row == i and (k < j if on_left else k > j)]
        if cell.row_title and not beyond:
            axes.annotate(
                "\n".join(textwrap.wrap(cell.row_title, 26)),
                xy=(0, 0.5) if on_left else (1, 0.5),
                xycoords=axes.yaxis.label if on_left else "axes fraction",
                xytext=(-3 if on_left else 5, 0),
                textcoords="offset points",
                rotation=90 if on_left else -90,
                ha="right" if on_left else "left",
                va="center",
                multialignment="center",
                fontsize=8.5,
            )


def _size(placed: Placed, figure: Figure, rows: int, columns: int) -> tuple[float, float]:
    """Return the inches that the panels take with their labels."""
    if figure.size:
        return max(figure.size[0] * columns, 3), figure.size[1] * rows
    cell, _ = next(iter(placed.values()))
    kind = cell.panel.kind
    if kind == "heatmap":
        width = (
            sum(0.29 * np.ptp(axes.get_xlim()) + 0.1 for _, axes in placed.values()) / rows + 1.7
        )
        return max(width, 4.5), rows * (0.19 * len(cell.methods) + 1.3)
    if kind == "map":
        side = min((_PAGE_WIDTH - 0.6) / columns, 2.6)
        shapes = [a.get_data_ratio() for _, a in placed.values() if a.axison] or [1]
        heads = 0.35 * rows if figure.wrap or columns == 1 else 0.25 + 0.1 * rows
        return side * columns + 0.6, rows * side * min(max(shapes), 2) * 0.95 + heads + 0.2
    if columns == 1:
        return (
            (_PAGE_WIDTH, 1.75 * rows + 0.2) if kind in ("profile", "strips") else (4.6, 2.6 * rows)
        )
    width = max(_PAGE_WIDTH, 1.45 * columns + 0.6)
    return width, rows * min(2.2 if rows < 3 else 1.75, 1.1 * width / columns) + 0.3


def _add_colour_bars(sheet: Sheet, canvas: Canvas) -> bool:
    """Give the panels of each colour scale the same range, and one bar."""
    for members in canvas.colour_scales.values():
        pictures = [picture for picture, _ in members]
        ends = np.array([(p.norm.vmin, p.norm.vmax) for p in pictures], dtype=float)
        if not np.isfinite(ends).any():
            continue
        is_log = isinstance(pictures[0].norm, LogNorm)
        norm = (LogNorm if is_log else Normalize)(np.nanmin(ends), np.nanmax(ends))
        for picture in pictures:
            picture.set_norm(norm)
        bar = sheet.colorbar(
            pictures[0],
            ax=[picture.axes for picture in pictures],
            label=members[-1][1],
            format=PLAIN_NUMBERS,
            pad=0.02,
            aspect=20 * len({p.axes.get_subplotspec().rowspan for p in pictures}) ** 0.7,
        )
        bar.minorticks_off()
        bar.outline.set_linewidth(0.4)
    return bool(canvas.colour_scales)


def _add_legend(sheet: Sheet, canvas: Canvas, width: float) -> float:
    """Put the legend above the panels, in as few even lines as fit. Return its height."""
    names = list(canvas.legend)
    if not names:
        return 0
    inches = np.array([0.55 + 0.065 * len(name) for name in names])
    for lines in range(1, len(names) + 1):
        stacks = np.array_split(inches, -(-len(names) // lines))
        if sum(stack.max() for stack in stacks) <= width:
            break
    sheet.legend(
        list(canvas.legend.values()),
        names,
        loc="outside upper center",
        ncols=len(stacks),
        columnspacing=1.3,
        handlelength=2.4,
        handletextpad=0.5,
    )
    return 0.1 + 0.18 * lines


def _add_footer(sheet: Sheet, canvas: Canvas, cells: list[Cell], width: float) -> float:
    """Say what the figure rests on. Return the height of the text."""
    parts = [canvas.stored.basis(canvas.summarised, canvas.labels)] if canvas.summarised else []
    if any(cell.panel.kind not in FROM_SUMMARIES for cell in cells):
        many = len({cell.scenarios[0] for cell in cells if cell.scenarios}) > 1
        simulated = "One replicate a setting." if many else "One replicate."
        is_real = canvas.study.data is not None
        parts.append("One data set." if is_real else simulated)
    notes = [note if note.endswith(".") else f"{note}." for note in canvas.replays.notes()]
    lines = textwrap.wrap(" ".join([*notes, *parts, *canvas.remarks]), int(width * 17))
    sheet.supxlabel(
        "\n".join(lines), x=0.01, ha="left", fontsize=7, color="#A33F00" if notes else GREY
    )
    return 0.08 + 0.12 * len(lines)
