"""How much of the saving against the booking the first few moves bring."""

from collections.abc import Sequence

from plotly.graph_objects import Figure

from orsched.charts import style
from orsched.planning.comparison import Step


def savings_chart(steps: Sequence[Step], height: int = 240) -> Figure:
    """A bar for each limit on moves, with the limit as its customdata."""
    bars = {
        "type": "bar",
        "x": [str(step.limit) for step in steps],
        "y": [step.share for step in steps],
        "customdata": [step.limit for step in steps],
        "text": [f"{step.share:.0%}" for step in steps],
        "textposition": "outside",
        "cliponaxis": False,
        "width": min(0.7, 0.12 * len(steps)) or 0.7,
        "hovertext": [style.escape(step.comparison.sentence) for step in steps],
        "hoverinfo": "text",
        "marker": {"color": style.ACCENT, "cornerradius": 3},
    }
    layout = style.base_layout(
        height,
        xaxis={"title": {"text": "Cases moved, at most"}, "type": "category", "showgrid": False},
        yaxis={"title": {"text": "Share of the saving"}, "range": [0, 1.12], "tickformat": ".0%", "dtick": 0.25},
    )
    return style.figure([bars], layout)
