"""The cost curve of a run, live or finished, and those of several runs together."""

from collections.abc import Mapping, Sequence
from typing import Any

from plotly.graph_objects import Figure

from orsched.analysis.improvements import Curve
from orsched.charts import style
from orsched.planning.work_file import thinned
from orsched.solvers.result import Progress

_DASHES = ("solid", "dash", "dot")
_SOONEST = 1e-4  # seconds; a log scale has no 0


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


def cost_against_time(
    curves: Mapping[str, Curve],
    bounds: Mapping[str, float],
    cost_name: str,
    ceiling: float,
    height: int = 320,
) -> Figure:
    """Each run's best cost, on a log scale of time, with a dot where it ended. Costs above `ceiling` are cut off."""
    traces: list[dict[str, Any]] = []
    for at, (name, curve) in enumerate(curves.items()):
        turn, place = divmod(at, len(style.LINES))
        colour, dash = style.LINES[place], _DASHES[(at + turn) % len(_DASHES)]
        points = {"x": [max(seconds, _SOONEST) for seconds, _ in curve], "y": [cost for _, cost in curve]}
        line = {"color": colour, "dash": dash, "width": 2.5, "shape": "hv"}
        ending = {"color": colour, "size": [0] * (len(curve) - 1) + [11], "opacity": 1}
        traces.append(
            {"type": "scatter", "name": name, "mode": "lines+markers", "line": line, "marker": ending, **points}
        )
    moments = [seconds for trace in traces for seconds in trace["x"]]
    first, last = min(moments) / 1.3, max(moments) * 1.3
    traces += [level(name, bound, first, last) for name, bound in bounds.items()]
    costs = [cost for trace in traces for cost in trace["y"]]
    bottom, top = min(costs), min(ceiling, max(costs))
    margin = max(1, top - bottom) / 20
    ticks = {
        "dtick": 1 if last > 300 * first else "D2",
        "tickformat": "~g",
        "minorloglabels": "complete",
    }
    layout = style.base_layout(
        height,
        showlegend=True,
        xaxis={"title": {"text": "Seconds"}, "type": "log", "hoverformat": ".4f", **ticks},
        yaxis={
            "title": {"text": cost_name},
            "range": [bottom - margin, top + margin],
            "tickformat": ",~f",
        },
    )
    return style.figure(traces, layout)


def level(name: str, cost: float, start: float, end: float) -> dict[str, Any]:
    """A level line, for a bound or an optimum."""
    line = {"color": style.MUTED, "width": 1.5, "dash": "longdash"}
    return {"type": "scatter", "name": name, "mode": "lines", "x": [start, end], "y": [cost, cost], "line": line}
