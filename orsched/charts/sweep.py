"""A sweep's costs with their spread, its times to reach them, and its convergence curves."""

from typing import Any

from plotly.graph_objects import Figure

from orsched.analysis.sweep.design import PARAMETERS
from orsched.analysis.sweep.running import Sweep, Tried
from orsched.charts import style

MOST_CURVES = 12
_FRAME, _ROW = 80, 22
_DASHES = ("solid", "dot")


def spread_chart(sweep: Sweep, height: int = 380) -> Figure:
    """A row for each setting: a dot for each run and a diamond at their mean, then a bar for the time to reach it."""
    names = [sweep.design.name(tried.settings) for tried in sweep.tried]
    runs = [(name, sweep.excess(cost)) for name, tried in zip(names, sweep.tried, strict=True) for cost in tried.costs]
    means = [(name, sweep.excess(tried.mean)) for name, tried in zip(names, sweep.tried, strict=True)]
    seconds = {"type": "bar", "orientation": "h", "name": "Reached at", "xaxis": "x2", "y": names, "showlegend": False}
    traces = [
        _dots("One run", runs, {"color": style.TURNOVER, "size": 8}),
        _dots("Mean", means, {"color": style.ACCENT, "size": 12, "symbol": "diamond"}),
        seconds | {"x": [tried.reached_at for tried in sweep.tried], "width": 0.4, "marker": {"color": style.LINES[1]}},
    ]
    layout = style.base_layout(
        max(height, _FRAME + _ROW * len(names)),
        showlegend=True,
        xaxis=_excess_axis(sweep) | {"domain": [0, 0.68]},
        yaxis={"type": "category", "categoryarray": names, "range": [len(names) - 0.5, -0.5], "dtick": 1},
    )
    layout["xaxis2"] = style.base_layout()["xaxis"] | {
        "domain": [0.78, 1],
        "title": {"text": "Reached at (s)"},
        "hoverformat": ".3f",
        "nticks": 3,
    }
    return style.figure(traces, layout)


def curves_chart(sweep: Sweep, height: int = 380) -> Figure:
    """The best plan so far, averaged over the seeds, for the settings that did best."""
    leaders = sweep.ranked[:MOST_CURVES]
    shown = [tried for tried in sweep.tried if tried in leaders]
    lines = [_curve(sweep, tried, at) for at, tried in enumerate(shown)]
    # Random first plans cost so much more that they would flatten everything after them.
    longest = max(tried.curve[-1][0] for tried in shown)
    top = max(next((cost for at, cost in tried.curve if at >= longest / 20), tried.mean) for tried in shown)
    layout = style.base_layout(
        height,
        showlegend=True,
        legend={
            "font": {"size": 12},
            "title": {"text": " / ".join(map(PARAMETERS.__getitem__, sweep.design.varied)), "side": "top"},
        },
        xaxis={
            "title": {"text": "Seconds" if sweep.design.timed else "Iteration"},
            "showgrid": False,
            "rangemode": "tozero",
        },
        yaxis=_excess_axis(sweep) | {"range": [-0.03 * (sweep.excess(top) or 1), 1.2 * (sweep.excess(top) or 1)]},
    )
    if not sweep.design.timed and longest < 10:
        layout["xaxis"]["dtick"] = 1
    return style.figure(lines, layout)


def _excess_axis(sweep: Sweep) -> dict[str, Any]:
    title = {"text": f"Cost above {sweep.yardstick}"}
    return {"title": title, "ticksuffix": "%" if sweep.bound else "", "hoverformat": ",.2~f", "rangemode": "tozero"}


def _dots(name: str, points: list[tuple[str, float]], marker: dict[str, Any]) -> dict[str, Any]:
    down, across = zip(*points, strict=True)
    drawn = {"mode": "markers", "marker": marker, "cliponaxis": False}
    return {"type": "scatter", "name": name, "x": across, "y": down, **drawn}


def _curve(sweep: Sweep, tried: Tried, at: int) -> dict[str, Any]:
    dash, colour = divmod(at, len(style.LINES))
    return {
        "type": "scatter",
        "name": " / ".join(f"{value:,g}" for value in sweep.design.values(tried.settings).values()),
        "x": [mark for mark, _ in tried.curve],
        "y": [sweep.excess(cost) for _, cost in tried.curve],
        "mode": "lines+markers",
        # Runs that differ only in their iterations share one line, so each is marked where it ends.
        "marker": {"color": style.LINES[colour], "size": [0] * (len(tried.curve) - 1) + [10], "opacity": 1},
        "cliponaxis": False,
        "line": {"color": style.LINES[colour], "dash": _DASHES[dash], "width": 2, "shape": "hv"},
    }
