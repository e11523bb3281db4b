"""Booked and learnt durations against the actual ones."""

import math

import numpy as np
from plotly.graph_objects import Figure

from orsched.charts import style
from orsched.durations.checking import Check

_MOST_POINTS = 1000


def forecasts_against_actual(check: Check, height: int = 330) -> Figure:
    """Side by side, on the same scales. A case above the line took longer than was thought."""
    shown = slice(None, None, math.ceil(len(check.took) / _MOST_POINTS))
    every = (("Booked", check.booking, style.MUTED), ("Learnt", check.forecast, style.ACCENT))
    panels = [(name, minutes[shown], colour) for name, minutes, colour in every if minutes is not None]
    took = check.took[shown]
    top = 1.04 * max(np.quantile(minutes, 0.998) for minutes in (took, *(panel[1] for panel in panels)))
    traces, axes = [], {}
    for at, (name, minutes, colour) in enumerate(panels):
        suffix = str(at + 1) * bool(at)
        on = {"type": "scatter", "xaxis": f"x{suffix}"}
        points = {"mode": "markers", "marker": {"color": colour, "size": 5, "opacity": 0.55}}
        hover = f"{name} %{{x}} min, took %{{y}}<extra></extra>"
        traces.append(on | points | {"x": minutes.tolist(), "y": took.tolist(), "hovertemplate": hover})
        line = {"mode": "lines", "line": {"color": style.OVERTIME_TEXT, "width": 1}, "hoverinfo": "skip"}
        traces.append(on | line | {"x": [0, top], "y": [0, top]})
        domain = [at / len(panels) + 0.02 * at, (at + 1) / len(panels) - 0.02 * (1 - at)]
        axis = {"title": {"text": f"{name} (min)"}, "range": [0, top], "domain": domain, "anchor": "y"}
        axes[f"xaxis{suffix}"] = style.base_layout()["xaxis"] | axis
    actual = {"title": {"text": "Actual (min)"}, "range": [0, top]}
    return style.figure(traces, style.base_layout(height, showlegend=False, yaxis=actual, **axes))
