"""The heat map of a what-if grid: a row for each room count, a column for each closing time."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from plotly.graph_objects import Figure

from orsched.analysis.what_if.grid import Cell, Grid
from orsched.charts import style
from orsched.model import InputError
from orsched.model.words import count

_SIDE = 0.94
_FRAME, _LOWEST_ROW, _HIGHEST_ROW = 60, 40, 72


def heat_map(
    grid: Grid,
    values: Mapping[Cell, float],
    text: Callable[[float], str],
    *,
    selected: Cell | None = None,
    recommended: Cell | None = None,
    height: int = 400,
) -> Figure:
    """Darker is worse. The cells are bars, since a click on Plotly's own heat map selects nothing."""
    cells, rows = grid.cells, len(grid.room_counts)
    tags = {grid.today: "today"}
    if recommended:
        tags[recommended] = "today, best" if recommended == grid.today else "best"
    shown = [text(values[cell]) if cell in values else _missing(grid, cell) for cell in cells]
    tiles = {
        "type": "bar",
        "x": [grid.closes.index(cell.close) for cell in cells],
        "base": [grid.room_counts.index(cell.rooms) - _SIDE / 2 for cell in cells],
        "y": [_SIDE] * len(cells),
        "width": _SIDE,
        "customdata": [f"{cell.rooms} {cell.close}" for cell in cells],
        "text": [_label(value, tags.get(cell)) for cell, value in zip(cells, shown, strict=True)],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": [style.ON_FILL if cell in values else style.MUTED for cell in cells], "size": 13},
        "hovertext": [
            f"{grid.name(cell)}<br>{value or 'Not planned yet'}" for cell, value in zip(cells, shown, strict=True)
        ],
        "hoverinfo": "text",
        "marker": {
            "color": _fills(cells, values),
            "line": {"color": style.SELECTED, "width": [4 * (cell == selected) for cell in cells]},
        },
        "unselected": {"marker": {"opacity": 1}},
    }
    layout = style.base_layout(
        _FRAME + rows * min(_HIGHEST_ROW, max(_LOWEST_ROW, (height - _FRAME) // rows)),
        xaxis=_axis([grid.day.time_text(close) for close in grid.closes])
        | {"side": "top", "title": {"text": "Closing time", "standoff": 6}},
        yaxis=_axis([count(rooms, "room") for rooms in grid.room_counts]) | {"range": [rows - 0.5, -0.5]},
        barmode="overlay",
        barcornerradius=4,
        dragmode=False,
        showlegend=False,
    )
    return style.figure([tiles], layout)


def clicked_cell(points: Iterable[Mapping[str, Any]]) -> Cell | None:
    return next((Cell(*map(int, point["customdata"].split())) for point in points), None)


def _missing(grid: Grid, cell: Cell) -> str:
    return "No plan" if isinstance(grid.answers.get((cell, grid.day.objective)), InputError) else ""


def _label(value: str, tag: str | None) -> str:
    return f"<b>{value}</b><br><span style='font-size:11px'>{tag}</span>" if tag else value


def _fills(cells: list[Cell], values: Mapping[Cell, float]) -> list[str]:
    """By rank, so that one very costly corner does not leave all the others alike."""
    levels = sorted(set(values.values()))
    shade = {level: round(at * (len(style.RAMP) - 1) / max(1, len(levels) - 1)) for at, level in enumerate(levels)}
    return [style.RAMP[shade[values[cell]]] if cell in values else style.BAND for cell in cells]


def _axis(labels: list[str]) -> dict[str, Any]:
    ticks = {"tickvals": list(range(len(labels))), "ticktext": labels}
    return ticks | {"range": [-0.5, len(labels) - 0.5], "showgrid": False}
