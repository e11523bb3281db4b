"""The playground's curves: a setting's costs and diversity, with the previous setting's in grey."""

from typing import Any

import numpy as np
from plotly.graph_objects import Figure

from orsched.analysis.playground import SeedRuns
from orsched.charts import style
from orsched.charts.convergence import level

_NOW = "Now", {"color": style.ACCENT, "width": 2.5}, style.KEPT
_BEFORE = "Before", {"color": style.MUTED, "width": 2, "dash": "dot"}, style.BAND


def cost_band(
    now: SeedRuns, before: SeedRuns | None, target: tuple[str, float] | None, cost_name: str, height: int
) -> Figure:
    """The seeds' mean best cost, in a band from the cheapest to the dearest. `target` names a level to draw."""
    traces, trials = [], _shown(now, before)
    for trial, (name, line, fill) in trials:
        costs = np.array([run.best for run in trial.runs])
        edge = {"line": {"width": 0}, "showlegend": False, "hoverinfo": "skip"}
        traces.append(_curve(trial, costs.min(axis=0), **edge))
        traces.append(_curve(trial, costs.max(axis=0), fill="tonexty", fillcolor=fill, **edge))
        traces.append(_curve(trial, costs.mean(axis=0), name=name, line=line))
    last, lowest = max(trial.iterations[-1] for trial, _ in trials), min(trial.costs[0] for trial, _ in trials)
    if target:
        traces.append(level(*target, 0, last) | {"line": {"color": style.LINES[2], "width": 2, "dash": "longdash"}})
        lowest = min(lowest, target[1])
    # Random first plans cost so much that they would flatten everything after them.
    spread = max(1, max(trial.costs[-1] for trial, _ in trials) - lowest)
    axis = {"title": {"text": cost_name}, "range": [lowest - spread / 8, lowest + 2 * spread], "hoverformat": ",.0f"}
    return style.figure(traces, _layout(height, axis))


def diversity_chart(now: SeedRuns, before: SeedRuns | None, height: int) -> Figure:
    traces = [
        _curve(trial, trial.mean_diversity, name=name, line=line) for trial, (name, line, _) in _shown(now, before)
    ]
    axis = {"title": {"text": "Diversity"}, "range": [0, 1], "tickformat": ".0%"}
    return style.figure(traces, _layout(height, axis))


def _shown(now: SeedRuns, before: SeedRuns | None) -> list[tuple[SeedRuns, tuple[str, dict[str, Any], str]]]:
    return [*([(before, _BEFORE)] if before else []), (now, _NOW)]


def _curve(trial: SeedRuns, values: np.ndarray, **look: Any) -> dict[str, Any]:
    return {"type": "scatter", "mode": "lines", "x": trial.iterations, "y": values.tolist(), **look}


def _layout(height: int, axis: dict[str, Any]) -> dict[str, Any]:
    along = {"title": {"text": "Iteration"}, "showgrid": False}
    return style.base_layout(
        height, hovermode="x unified", showlegend=True, legend={"traceorder": "normal"}, xaxis=along, yaxis=axis
    )
