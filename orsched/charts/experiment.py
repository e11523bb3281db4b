"""Wins, ties and losses in each class of the paper's experiment."""

from collections.abc import Mapping

from plotly.graph_objects import Figure

from orsched.analysis.experiment.design import CLASSES
from orsched.analysis.experiment.tally import Score
from orsched.charts import style
from orsched.solvers import METHODS

_OUTCOMES = (
    ("wins", f"{METHODS['paper']} wins", style.FILLS[0]),
    ("ties", "Tie", style.NO_GROUP),
    ("losses", f"{METHODS['ga']} wins", "#F0B24A"),
)
_FONT = {"size": 16}  # for a projector


def scores_chart(scores: Mapping[tuple[int, int], Score], repeats: int, height: int = 260) -> Figure:
    """`scores` is by cases and rooms."""
    classes = [[f"{cases} cases" for cases, _ in CLASSES], [str(rooms) for _, rooms in CLASSES]]
    traces = []
    for field, name, colour in _OUTCOMES:
        days = [getattr(scores[size], field) if size in scores else 0 for size in CLASSES]
        labels = {"text": [str(count or "") for count in days], "textangle": 0, "textfont": {"color": style.ON_FILL}}
        look = {"marker": {"color": colour}, "textposition": "inside", "insidetextanchor": "middle"}
        traces.append({"type": "bar", "name": name, "x": classes, "y": days, "hoverinfo": "x+y+name", **labels, **look})
    layout = style.base_layout(
        height,
        barmode="stack",
        font=_FONT,
        legend={"traceorder": "normal", "font": _FONT},
        xaxis={
            "title": {"text": "Rooms and cases", "font": _FONT},
            "tickfont": _FONT,
            "type": "multicategory",
            "tickangle": 0,
            "showgrid": False,
        },
        yaxis={
            "title": {"text": "Days", "font": _FONT},
            "tickfont": _FONT,
            "range": [0, repeats],
            "dtick": max(1, repeats // 4),
        },
    )
    return style.figure(traces, layout)
