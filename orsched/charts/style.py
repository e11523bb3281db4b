"""What all charts share: colours, the base layout, and the escape for users' text.

Every colour here reads on both a light and a dark page. Backgrounds are clear and text has no colour of its own, so
a chart follows the page's theme the moment that it changes.
"""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# Fills that carry dark labels, and stay apart with each kind of colour blindness. Red is kept for overtime.
FILLS = (
    "#77AADD", "#EEDD88", "#44BB99", "#B291B2", "#99DDFF", "#C8F4C8",
    "#D3915A", "#FF91A7", "#8691E9", "#86C87B", "#FFC89C", "#919C70",
)  # fmt: skip
NO_GROUP = "#C9CDD3"
ON_FILL = "#14202B"
# From low to high; all of it carries dark labels.
RAMP = ("#E4F1F7", "#BBDCEE", "#8FC2E6", "#6BA3DB", "#7C84D2")

# Lines and markers, from Okabe and Ito's colour-blind-safe set.
LINES = ("#1F83C9", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
ACCENT = LINES[0]
OVERTIME = "#C9361C"
OVERTIME_STRIPE = "#8A1C09"
OVERTIME_TEXT = "#E0452B"
OVERTIME_EDGE = "#F6C9BE"
ON_OVERTIME = "#FFFFFF"
MUTED = "#7D8590"
GRID = "rgba(125,133,144,0.22)"
BAND = "rgba(125,133,144,0.13)"
TURNOVER = "rgba(125,133,144,0.6)"
EDGE = "rgba(20,32,43,0.45)"
KEPT = "rgba(31,131,201,0.2)"
KEPT_EDGE = "rgba(31,131,201,0.7)"
BLOCKED = "rgba(125,133,144,0.35)"
WAIT = "#E69F00"
WAIT_BAND = "rgba(230,159,0,0.2)"
PREP = "rgba(255,255,255,0.45)"
SELECTED = "#2F6BFF"
CLEAR = "rgba(0,0,0,0)"

# The tool bar has a button that uploads the chart, so it stays hidden.
CONFIG = {"displayModeBar": False, "displaylogo": False, "showSendToCloud": False, "scrollZoom": False}


def escape(text: object) -> str:
    """Users' text as Plotly must get it to show it literally: no tags, formulas or templates."""
    return html.escape(" ".join(str(text).split()), quote=False).replace("$", "&#36;").replace("%", "&#37;")


def base_layout(height: int = 320, **overrides: Any) -> dict[str, Any]:
    """The layout that every chart starts from. An override that is a dict is merged into the base's."""
    axis = {"gridcolor": GRID, "showline": False, "zeroline": False, "automargin": True, "fixedrange": True}
    base: dict[str, Any] = {
        "template": {"layout": {}},
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "colorway": list(LINES),
        "font": {"family": '"Source Sans", Arial, sans-serif', "size": 13},
        "hoverlabel": {"align": "left", "bgcolor": "#232A33", "bordercolor": MUTED, "font": {"color": "#FFFFFF"}},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top", "bgcolor": CLEAR},
        "xaxis": axis,
        "yaxis": dict(axis),
    }
    return base | {
        key: base[key] | value if isinstance(value, dict) and key in base else value for key, value in overrides.items()
    }


def figure(traces: list[dict[str, Any]], layout: dict[str, Any]) -> Figure:
    """A figure from plain dicts, in Plotly's nested form. Skipping its validation is ten times faster."""
    from plotly.graph_objects import Figure

    return Figure({"data": traces, "layout": layout}, _validate=False)
