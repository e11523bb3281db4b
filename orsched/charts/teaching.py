"""The lesson's charts, in type large enough for a projector."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from plotly.graph_objects import Figure

from orsched.analysis.teaching.generations import Population, Slice
from orsched.charts import style
from orsched.charts.convergence import convergence, level
from orsched.charts.gantt import gantt
from orsched.model import Day, Plan
from orsched.model.words import number
from orsched.solvers import Progress

_PARENT_COLOURS = style.LINES[:2]
_LARGE = 16
_GANTT_HEIGHT = 335


def gene_colour(case: int) -> str:
    """Cases count from 1."""
    return style.FILLS[case - 1]


def gene_gantt(day: Day, plan: Plan, width: int, selected: int | None = None, beside: Plan | None = None) -> Figure:
    """The usual Gantt chart, enlarged, with each case in its gene's colour and its weight under its number."""
    cases = [replace(case, specialty=f"Gene {case.id}", procedure=f"w {number(case.weight)}") for case in day.cases]
    shown, ringed = replace(day, cases=tuple(cases)), None if selected is None else str(selected)
    other = (shown, beside) if beside else None
    drawn = gantt(
        shown, plan, colour_by="specialty", selected=ringed, beside=other, width=width, legend=False
    ).to_dict()
    layout = drawn["layout"]
    layout["height"] = min(_GANTT_HEIGHT, 50 + 95 * len(day.rooms))
    fonts = [trace.get(font, {}) for trace in drawn["data"] for font in ("insidetextfont", "textfont")]
    fonts += [note["font"] for note in layout.get("annotations", ())]
    for font in (*fonts, layout["xaxis"]["tickfont"], layout["yaxis"]["tickfont"]):
        font["size"] = _LARGE
    layout["margin"] |= {"l": 48, "t": 38, "b": 28}
    return style.figure(drawn["data"], layout)


def wheel(slices: Sequence[Slice], pointers: Sequence[float], height: int) -> Figure:
    """Clockwise from the top, with a hand where each spin stopped."""
    drawn = [part for part in slices if part.chance > 0]
    middles = [180 * (part.start + part.end) for part in drawn]
    names = [part.individual.name for part in drawn]
    traces: list[dict[str, Any]] = [
        {
            "type": "barpolar",
            "r": [1] * len(drawn),
            "theta": middles,
            "width": [360 * part.chance for part in drawn],
            "marker": {"color": (style.RAMP[:2] * len(drawn))[: len(drawn)], "line": {"color": style.EDGE, "width": 1}},
            "hovertext": [f"{name}: {part.chance:.1%}" for name, part in zip(names, drawn, strict=True)],
            "hoverinfo": "text",
        },
        _polar([0.8] * len(drawn), middles, mode="text", text=names, textfont={"color": style.ON_FILL, "size": 18}),
    ]
    for pointer, colour in zip(pointers, _PARENT_COLOURS, strict=False):
        look = {"line": {"color": colour, "width": 5}, "marker": {"color": colour, "size": [10, 16]}}
        traces.append(_polar([0, 0.62], [360 * pointer] * 2, mode="lines+markers", **look))
    marks = {"tickvals": [0, 90, 180, 270], "ticktext": ["0", "0.25", "0.5", "0.75"], "tickfont": {"size": _LARGE}}
    polar = {
        "bgcolor": style.CLEAR,
        "radialaxis": {"visible": False, "range": [0, 1]},
        "angularaxis": {"direction": "clockwise", "rotation": 90, "showgrid": False, "showline": False} | marks,
    }
    margin = {"l": 48, "r": 48, "t": 28, "b": 28}
    return style.figure(traces, style.base_layout(height, polar=polar, margin=margin, showlegend=False, dragmode=False))


def _polar(radii: Sequence[float], angles: Sequence[float], **look: Any) -> dict[str, Any]:
    return {"type": "scatterpolar", "r": radii, "theta": angles, "hoverinfo": "skip", **look}


def run_so_far(populations: Sequence[Population], shown: int, height: int, optimum: float | None = None) -> Figure:
    """The cost curve up to generation `shown`, with a dot for each individual. The axes span the whole run."""
    past = list(enumerate(populations[: shown + 1]))
    history = [Progress(at, 0, step.best.cost, step.mean, step.convergence) for at, step in past]
    drawn = convergence(history, share=True, height=height).to_dict()
    dots = {
        "type": "scatter",
        "name": "Individuals",
        "mode": "markers",
        "x": [at for at, step in past for _ in step.members],
        "y": [member.cost for _, step in past for member in step.members],
        "marker": {"color": style.MUTED, "opacity": 0.45, "size": 8},
        "hoverinfo": "skip",
    }
    costs = [member.cost for step in populations for member in step.members]
    if optimum is not None:
        costs.append(optimum)
        drawn["data"].append(level("Proven optimum", optimum, -0.5, len(populations) - 0.5))
    margin, layout = max(1, max(costs) - min(costs)) / 20, drawn["layout"]
    layout["xaxis"] |= {"range": [-0.5, len(populations) - 0.5], "title": {"text": "Generation"}}
    layout["xaxis"]["dtick"] = math.ceil(len(populations) / 12)
    layout["yaxis"]["range"] = [min(costs) - margin, max(costs) + margin]
    return style.figure([dots, *drawn["data"]], layout)
