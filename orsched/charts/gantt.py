"""The Gantt chart in Plotly, for studies and notebooks: a row for each room, with overtime hatched."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from plotly.graph_objects import Figure

from orsched.charts import gantt_layers as layers
from orsched.charts import style
from orsched.charts.colours import colours_for
from orsched.charts.gantt_layers import Canvas, Whisker
from orsched.charts.labels import fitted, text_width
from orsched.charts.timeline import Row, lane_count, lane_height, rows_by_room, ticks, time_span
from orsched.model import Day, Plan

__all__ = ["Whisker", "clicked_case", "gantt", "time_axis"]

_AXIS_HEIGHT, _LEGEND_LINE, _FOOT = 24, 19, 22
_NAME_SIZE, _LONGEST_NAME = 12, 150


def gantt(
    day: Day,
    plan: Plan,
    *,
    colour_by: str | None = None,
    beside: tuple[Day, Plan] | None = None,
    selected: str | None = None,
    changed: Collection[str] = (),
    whiskers: Mapping[str, Whisker] | None = None,
    width: int = 1000,
    height: int = 480,
    legend: bool = True,
) -> Figure:
    """Draw a plan. It may break rules, as a booking can, but its cases and rooms must be the day's.

    Args:
        colour_by: "specialty", "surgeon" or "weight"; by default the first that tells the cases apart.
        beside: The plan shown next to this one. Both then get the same time axis, rooms and colours.
        selected: The id of a case to ring.
        changed: The ids of cases to mark as moved. Pinned cases are marked anyway.
        whiskers: How late each room might run, by the room's name.
        width: About how many pixels wide it will be shown. Labels are cut to suit, and hide if they still do not fit.
        height: The pixels to aim for. Few rows take less, and many take more rather than become unreadable.
    """
    plans = [(day, plan), *([beside] if beside else [])]
    rows = rows_by_room(day, plan, _room_names(plans))
    colours = colours_for([case for shown, _ in plans for case in shown.cases], colour_by)
    whiskers = whiskers or {}
    start, end = time_span(plans)
    end = max([end, *(round(whisker.end) for whisker in whiskers.values())])
    names = [fitted(row.name, min(_LONGEST_NAME, width / 5), _NAME_SIZE) for row in rows]
    left = round(max((text_width(name, _NAME_SIZE) for name in names), default=0)) + 12
    notes = ["+0 h 00 min", *(whisker.label for whisker in whiskers.values())]
    right = round(max(text_width(note, layers.NOTE_SIZE) for note in notes)) + 12
    kinds = {one.kind for row in rows for one in row.stretches}
    legend_height = _legend_height([*colours.legend, *kinds], width) if legend else 0
    frame = _AXIS_HEIGHT + _FOOT + legend_height
    lanes = max(1, lane_count(rows))
    lane = lane_height(lanes, height - frame)
    canvas = Canvas(day, rows, colours, lane, max(width - left - right, 50) / (end - start))
    traces = [
        *layers.backdrop(canvas),
        *layers.stretches(canvas),
        *layers.cases(canvas, changed),
        *layers.closing_lines(canvas),
        *layers.labels(canvas),
        *layers.marks(canvas, changed, selected),
        *layers.row_ends(canvas, whiskers),
    ]
    margin = 5 / canvas.minute_pixels
    layout = style.base_layout(
        frame + lanes * lane,
        margin={"l": left, "r": right, "t": _AXIS_HEIGHT, "b": _FOOT},
        xaxis=time_axis(day, start - margin, end + margin, (width - left - right) // 65),
        yaxis=_row_axis(rows, names, lanes, canvas.note_size),
        annotations=layers.closing_caption(canvas),
        legend={
            "xref": "container",
            "itemclick": False,
            "itemdoubleclick": False,
            "font": {"size": 12},
            "traceorder": "normal",
        },
        showlegend=legend,
        barmode="overlay",
        barcornerradius=3,
        hovermode="closest",
        dragmode=False,
        uniformtext={"mode": "hide", "minsize": canvas.label_size},
    )
    if beside:
        # Two legends may wrap differently. Underneath, in space of their own, they cannot shift the rows.
        layout["margin"] |= {"b": _FOOT + legend_height, "autoexpand": False}
        layout["legend"] |= {"yref": "paper", "y": -_FOOT / (lanes * lane), "maxheight": max(legend_height, 2)}
    return style.figure(traces, layout)


def clicked_case(points: Iterable[Mapping[str, Any]]) -> str | None:
    """The id of the case among the points of a Plotly selection."""
    return next((str(point["customdata"]) for point in points if point.get("customdata") is not None), None)


def _room_names(plans: Sequence[tuple[Day, Plan]]) -> list[str]:
    """Every room of either day, in an order that is the same whichever of them is being drawn."""
    lists = sorted(([room.name for room in day.rooms] for day, _ in plans), key=lambda names: (-len(names), names))
    return list(dict.fromkeys(name for names in lists for name in names))


def _legend_height(groups: Iterable[str], width: int) -> int:
    """Plotly sets a legend in one line if it can, and otherwise in columns as wide as its longest entry."""
    entries = [*groups, "Overtime", "Turnover", "Closing time", "Pinned", "Moved"]
    widths = [min(text_width(entry, 11), layers.LONGEST_LEGEND_ENTRY) + 45 for entry in entries]
    columns = len(entries) if sum(widths) <= width else max(1, int(width // max(widths)))
    return 10 + _LEGEND_LINE * math.ceil(len(entries) / columns)


def time_axis(day: Day, start: float, end: float, most_ticks: int) -> dict[str, Any]:
    times = ticks(day, start, end, most_ticks)
    return {
        "range": [start, end],
        "side": "top",
        "tickvals": times,
        "ticktext": [day.time_text(time) for time in times],
        "tickangle": 0,
        "ticklabelstandoff": 3,
        "tickfont": {"size": 12},
        "showgrid": True,
    }


def _row_axis(rows: Sequence[Row], names: Sequence[str], lanes: int, size: int) -> dict[str, Any]:
    return {
        "range": [lanes, 0],
        "tickvals": [row.middle for row in rows],
        "ticktext": [style.escape(name) for name in names],
        "tickfont": {"size": size},
        "ticklabelstandoff": 4,
        "showgrid": False,
    }
