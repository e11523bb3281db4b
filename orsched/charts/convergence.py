"""The cost curve of a run, live or finished."""

from collections.abc import Sequence
from typing import Any

from plotly.graph_objects import Figure

from orsched.charts import style
from orsched.planning.work_file import thinned
from orsched.solvers.result import Progress


def convergence(
    history: Sequence[Progress],
    *,
    lower_bound: float = 0,
    cost_name: str = "Weighted cost",
    by_time: bool = False,
    share: bool = False,
    height: int = 280,
) -> Figure:
    """Best and mean cost for each iteration. `share` adds how much of the population has the best cost."""
    steps = thinned(history)
    along = [step.seconds if by_time else step.iteration for step in steps]

    def line(name: str, values: list[float], look: dict[str, Any], **more: Any) -> dict[str, Any]:
        mode = "lines" if len(steps) > 1 else "markers"
        drawn = {"mode": mode, "line": look, "marker": {"color": look["color"], "size": 9}}
        return {"type": "scatter", "name": name, "x": along, "y": values, **drawn, **more}

    traces = [
        line("Best plan", [step.best for step in steps], {"color": style.ACCENT, "width": 2.5, "shape": "hv"}),
        line("Population mean", [step.mean for step in steps], {"color": style.LINES[1], "width": 1.5}),
    ]
    if bound := max([lower_bound, *(step.lower_bound for step in steps)]):
        traces.append(line("Lower bound", [bound] * len(steps), {"color": style.MUTED, "width": 1.5, "dash": "dash"}))
    layout = style.base_layout(
        height,
        hovermode="x unified",
        showlegend=True,
        xaxis={"title": {"text": "Seconds" if by_time else "Iteration"}, "showgrid": False},
        yaxis={"title": {"text": cost_name}, "hoverformat": ",.2~f", "rangemode": "nonnegative"},
    )
    if not by_time and len(steps) < 10:
        layout["xaxis"]["dtick"] = 1
    if share:
        look = {"color": style.LINES[2], "width": 1.5, "dash": "dot"}
        traces.append(line("Convergence", [step.convergence for step in steps], look, yaxis="y2"))
        percent = {"range": [0, 1.02], "tickformat": ".0%", "tickmode": "linear", "dtick": 0.25, "showgrid": False}
        layout["yaxis2"] = style.base_layout()["yaxis"] | percent | {"overlaying": "y", "side": "right"}
    return style.figure(traces, layout)
