"""Each resource's use against its capacity through the day."""

from collections.abc import Sequence
from typing import Any

from plotly.graph_objects import Figure

from orsched.charts import style
from orsched.charts.gantt import time_axis
from orsched.charts.labels import fitted, text_width
from orsched.model import Day, Plan
from orsched.model.metrics import Use, resource_use
from orsched.model.words import cases_named

_FRAME, _THINNEST_ROW, _THICKEST_ROW = 64, 44, 130
_FILLED = 0.8  # the share of a row that its highest level takes
_NAME_SIZE, _LABEL_SIZE, _LONGEST_NAME = 12, 11, 150
_LOOKS = {"In use": style.FILLS[0], "All in use": style.WAIT, "Over capacity": style.OVERTIME}


def resource_chart(day: Day, plan: Plan, width: int = 1000, height: int = 480) -> Figure:
    """A row for each resource and for the recovery beds, each on its own scale. The day must have one."""
    rows = resource_use(day, plan)
    names = [fitted(pool.name, min(_LONGEST_NAME, width / 5), _NAME_SIZE) for pool in rows]
    left = round(max(70, *(text_width(name, _NAME_SIZE) for name in names))) + 12
    bars: dict[str, list[tuple[Use, float, float]]] = {look: [] for look in _LOOKS}
    capacity: list[tuple[float | None, float | None]] = []
    labels = []
    for at, (name, uses) in enumerate(zip(names, rows.values(), strict=True)):
        floor, peak = len(rows) - 1 - at, max(len(use.cases) for use in uses)
        unit = _FILLED / max(1, peak, *(use.capacity for use in uses))
        for use in uses:
            capacity += [(time, floor + use.capacity * unit) for time in (use.start, use.end)]
            if use.cases:
                bars[_look(use)].append((use, floor, len(use.cases) * unit))
        capacity.append((None, None))
        labels.append(f"<b>{style.escape(name)}</b><br>peak {peak} of {max(use.capacity for use in uses)}")
    start, end = uses[0].start, uses[-1].end
    minute = (width - left) / (end - start)
    line: dict[str, Any] = {
        "type": "scatter",
        "name": "Capacity",
        "mode": "lines",
        "line": {"color": style.MUTED, "width": 2},
    }
    line |= {"x": [x for x, _ in capacity], "y": [y for _, y in capacity], "hoverinfo": "skip"}
    middles = [len(rows) - 1 - at + _FILLED / 2 for at in range(len(rows))]
    floors = [{"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": at, "y1": at} for at in range(len(rows))]
    layout = style.base_layout(
        _FRAME + len(rows) * min(_THICKEST_ROW, max(_THINNEST_ROW, (height - _FRAME) // len(rows))),
        margin={"l": left, "r": 20, "t": 24, "b": 8},
        xaxis=time_axis(day, start - 5 / minute, end + 5 / minute, (width - left) // 65),
        yaxis={"range": [-0.03, len(rows)], "tickvals": middles, "ticktext": labels, "showgrid": False},
        shapes=[floor | {"line": {"color": style.GRID, "width": 1}} for floor in floors],
        legend={"xref": "container", "itemclick": False, "itemdoubleclick": False, "traceorder": "normal"},
        barmode="overlay",
        hovermode="closest",
        dragmode=False,
    )
    return style.figure([*(_steps(day, look, own, minute) for look, own in bars.items() if own), line], layout)


def _look(use: Use) -> str:
    return "Over capacity" if len(use.cases) > use.capacity else "All in use" if use.full else "In use"


def _label(use: Use, room: float) -> str:
    """How many are in use, or who has the only one."""
    alone = use.capacity == len(use.cases) == 1
    return fitted(use.cases[0] if alone else str(len(use.cases)), room, _LABEL_SIZE, keep_end=True)


def _steps(day: Day, look: str, bars: Sequence[tuple[Use, float, float]], minute: float) -> dict[str, Any]:
    uses = [use for use, _, _ in bars]
    return {
        "type": "bar",
        "name": look,
        "x": [(use.start + use.end) / 2 for use in uses],
        "width": [use.end - use.start for use in uses],
        "base": [floor for _, floor, _ in bars],
        "y": [tall for _, _, tall in bars],
        "marker": {"color": _LOOKS[look], "line": {"width": 0}},
        "text": [style.escape(_label(use, (use.end - use.start) * minute - 6)) for use in uses],
        "textposition": "inside",
        "textangle": 0,
        "insidetextfont": {
            "color": style.ON_OVERTIME if look == "Over capacity" else style.ON_FILL,
            "size": _LABEL_SIZE,
        },
        "hovertext": [
            f"{day.time_text(use.start)}–{day.time_text(use.end)}: {len(use.cases)} of {use.capacity}<br>"
            + style.escape(cases_named(case_id[:40] for case_id in use.cases))
            for use in uses
        ],
        "hoverinfo": "text",
    }
