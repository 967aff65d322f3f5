"""The map of a survey: the outcome of the method, the range of the eccentricity, and the lowest perilune."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from poisson import LimitError, PoissonError
from poisson.plugins import optional_module
from poisson.tabulation import Table
from theories.musen.survey.report import COLUMNS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_ROWS = 12
MOST_TICKS = 12
LABELS = {"a0": "$a_0$ (km)", "I0": "$I_0$ (degrees)", "e0": "$e_0$"}
OUTCOMES = {
    "converged": ("converged", "#0072b2"),
    "kozai": ("past the Kozai limit", "#dddddd"),
    "diverged": ("diverged", "#d55e00"),
    "resonance": ("resonance", "#cc79a7"),
    "too-long": ("too many terms", "#f0e442"),
    "singular": ("singular input", "#777777"),
}
MARKS = {
    "series": ("value from the series", "o", "white"),
    "impact": ("strikes the Moon", "X", "black"),
    "escape": ("escapes", "^", "white"),
}


def plot_map(table: Table) -> Figure:
    """Three panels over the two longest axes of the grid, in one row for each value of the third."""
    if not (isinstance(table, Table) and table.columns == COLUMNS and table.rows):
        raise PoissonError("a map needs the table of a survey")
    figures = optional_module("matplotlib.figure", "plot")
    values = {name: sorted(set(table.column(name))) for name in LABELS}
    third = min(reversed(LABELS), key=lambda name: len(values[name]))
    layers = values.pop(third)
    if len(layers) > MOST_ROWS:
        raise LimitError(f"a map shows at most {MOST_ROWS} values of {third}, not {len(layers)}")

    figure = figures.Figure(figsize=(13, 1.2 + 3.8 * len(layers)), layout="constrained")
    for layer, axes in zip(layers, figure.subplots(len(layers), 3, squeeze=False), strict=True):
        cells = _Cells([row for row in table.rows if row[third] == layer], values)
        _draw_outcomes(axes[0], cells)
        _draw_eccentricity(axes[1], cells)
        _draw_perilune(axes[2], cells)
        for ax, title in zip(axes, ("Musen's series", "Eccentricity range", "Lowest perilune"), strict=True):
            ax.set_title(f"{title}, {LABELS[third]} = {layer:g}")
    _add_legends(figure, table)
    return figure


class _Cells:
    """The rows of one layer, placed on a grid of equal cells whatever the spacing of the values."""

    def __init__(self, rows: Sequence[Mapping[str, Any]], axes: Mapping[str, list[float]]) -> None:
        self.rows = rows
        self._axes = axes
        indices = {name: {value: k for k, value in enumerate(values)} for name, values in axes.items()}
        self._places = [tuple(indices[name][row[name]] for name in axes) for row in rows]

    def paint(self, ax: Axes, numbers: Sequence[float | None], **style: Any) -> Any:
        across, up = self._axes.values()
        image = [[float("nan")] * len(across) for _ in up]
        for (x, y), number in zip(self._places, numbers, strict=True):
            if number is not None:
                image[y][x] = number
        for axis, (name, values) in zip((ax.xaxis, ax.yaxis), self._axes.items(), strict=True):
            ticks = range(0, len(values), 1 + (len(values) - 1) // MOST_TICKS)
            axis.set_ticks(ticks, [f"{values[k]:g}" for k in ticks])
            axis.set_label_text(LABELS[name])
        ax.tick_params("x", labelrotation=45)
        return ax.imshow(image, origin="lower", aspect="auto", interpolation="nearest", **style)

    def mark(self, ax: Axes) -> None:
        size = min(6.0, 150 / max(map(len, self._axes.values()))) ** 2
        kinds = [row["source"] if row["fate"] == "survives" else row["fate"] for row in self.rows]
        for kind, (_, marker, colour) in MARKS.items():
            places = [place for place, each in zip(self._places, kinds, strict=True) if each == kind]
            if places:
                x, y = zip(*places, strict=True)
                ax.scatter(x, y, s=size, c=colour, marker=marker, edgecolors="black", linewidths=0.6)


def _draw_outcomes(ax: Axes, cells: _Cells) -> None:
    from matplotlib.colors import ListedColormap

    palette = ListedColormap([colour for _, colour in OUTCOMES.values()])
    numbers = [list(OUTCOMES).index(row["series"]) for row in cells.rows]
    cells.paint(ax, numbers, cmap=palette, vmin=-0.5, vmax=len(OUTCOMES) - 0.5)


def _draw_eccentricity(ax: Axes, cells: _Cells) -> None:
    from matplotlib.colors import LogNorm

    # A range that was rounded to zero takes the palest colour.
    swings = [None if row["e_max"] is None else max(row["e_max"] - row["e_min"], 1e-4) for row in cells.rows]
    image = cells.paint(ax, swings, cmap="YlOrRd", norm=LogNorm(0.01, 1))
    ax.figure.colorbar(image, ax=ax, label=r"$e_\max - e_\min$", extend="min")
    cells.mark(ax)


def _draw_perilune(ax: Axes, cells: _Cells) -> None:
    heights = [row["perilune"] if row["fate"] == "survives" else None for row in cells.rows]
    highest = max(1.0, *(height or 0 for height in heights))
    image = cells.paint(ax, heights, cmap="viridis", vmin=0, vmax=highest)
    ax.figure.colorbar(image, ax=ax, label="height (km)")
    cells.mark(ax)


def _add_legends(figure: Figure, table: Table) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    present = set(table.column("series"))
    outcomes = [
        Patch(color=colour, label=text) for word, (text, colour) in OUTCOMES.items() if word in present
    ]
    marks = [
        Line2D([], [], ls="", marker=marker, mfc=colour, mec="black", mew=0.6, label=text)
        for text, marker, colour in MARKS.values()
    ]
    span = f"{table.parameters['years']:g}-year"
    titles = (
        "The method, not the orbit",
        f"The orbit; all but the dotted cells by a {span} numerical integration",
    )
    for handles, title, side in zip((outcomes, marks), titles, ("left", "right"), strict=True):
        figure.legend(handles=handles, title=title, loc=f"outside lower {side}", ncols=3, frameon=False)
